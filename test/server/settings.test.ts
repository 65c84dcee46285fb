import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { misspeltSettings, readSettings, SETTINGS } from '../../src/server/settings.js';

test('the defaults are local, and an empty variable is unset', () => {
  const defaults = { host: '127.0.0.1', port: 8080, logLevel: 'info', apiKeys: [], redisUrl: undefined };
  expect(readSettings({})).toMatchObject(defaults);
  expect(readSettings({ HOST: '', PORT: ' ', PROLATE_API_KEYS: '', PROLATE_REDIS_URL: '' })).toMatchObject(defaults);
});

test.each([
  ['PORT', '0', { port: 0 }],
  ['PORT', ' 9000\r', { port: 9000 }],
  ['HOST', '[::1]', { host: '::1' }],
  ['LOG_LEVEL', 'DEBUG', { logLevel: 'debug' }],
  ['PROLATE_API_KEYS', 'one, tw0+/=,', { apiKeys: ['one', 'tw0+/='] }],
  ['PROLATE_ALLOW_ANONYMOUS', 'True', { allowAnonymous: true }],
  ['PROLATE_ALLOW_ANONYMOUS', '0', { allowAnonymous: false }],
  ['PROLATE_ALLOWED_ORIGINS', 'https://Lab.example:443/', { allowedOrigins: ['https://lab.example'] }],
  ['PROLATE_ALLOWED_HOSTS', 'Lab.example,sim_1', { allowedHosts: ['lab.example', 'sim_1'] }],
  ['PROLATE_REDIS_URL', 'rediss://:secret@redis:6380/2', { redisUrl: 'rediss://:secret@redis:6380/2' }],
  ['PROLATE_REDIS_URL', 'redis://me%40lab:100%@redis', { redisUrl: 'redis://me%40lab:100%25@redis' }],
  ['PROLATE_REDIS_URL', 'redis://:100%25@[::1]?family=6', { redisUrl: 'redis://:100%25@[::1]?family=6' }],
  ['PROLATE_MAX_UPLOAD_BYTES', '2e9', { maxUploadBytes: 2_000_000_000 }],
  ['PROLATE_HEARTBEAT_S', '0.25', { heartbeatS: 0.25 }],
])('%s=%j is read', (variable, text, expected) => {
  expect(readSettings({ [variable]: text })).toMatchObject(expected);
});

test.each([
  ['PORT', '65536'],
  ['PORT', '80a'],
  ['PORT', '0x50'],
  ['HOST', 'localhost:8080'],
  ['LOG_LEVEL', 'loud'],
  ['PROLATE_WORKERS', '0'],
  ['PROLATE_WORKERS', '1.5'],
  ['PROLATE_MAX_BODY_BYTES', '64MB'],
  ['PROLATE_ALLOW_ANONYMOUS', 'maybe'],
  ['PROLATE_API_KEYS', ','],
  ['PROLATE_ALLOWED_ORIGINS', '*'],
  ['PROLATE_ALLOWED_ORIGINS', 'https://*.lab.example'],
  ['PROLATE_ALLOWED_ORIGINS', 'lab.example:80'],
  ['PROLATE_ALLOWED_ORIGINS', 'https://lab.example/app'],
  ['PROLATE_ALLOWED_HOSTS', 'https://lab.example'],
  ['PROLATE_REDIS_URL', 'redis:6379'],
  ['PROLATE_REDIS_URL', 'redis://:a/b@redis'],
  ['PROLATE_REDIS_URL', 'redis://me:123#4@redis'],
  ['PROLATE_DRAIN_S', '-1'],
])('%s=%j is refused by name', (variable, text) => {
  expect(() => readSettings({ [variable]: text })).toThrow(new RegExp(`^${variable} must be `));
});

test('every fault is reported at once, and no secret with it', () => {
  const env = { PORT: 'x', PROLATE_API_KEYS: 'top secret', PROLATE_REDIS_URL: 'http://:secret@redis' };
  expect(() => readSettings(env)).toThrow(/^PORT .*\nPROLATE_REDIS_URL .*\nPROLATE_API_KEYS .*$/);
  expect(() => readSettings(env)).not.toThrow('secret');
});

test.each(['0.0.0.0', '::', '192.0.2.7', 'lab.example', '127.0.0.1.example'])('%s needs keys or consent', (HOST) => {
  expect(() => readSettings({ HOST })).toThrow('Set PROLATE_API_KEYS');
  expect(readSettings({ HOST, PROLATE_API_KEYS: 'key' }).host).toBe(HOST);
  expect(readSettings({ HOST, PROLATE_ALLOW_ANONYMOUS: 'true' }).host).toBe(HOST);
});

test.each(['localhost', '127.0.0.2', '::1'])('%s is loopback', (HOST) => {
  expect(readSettings({ HOST }).host).toBe(HOST);
});

test('a near miss of a name is pointed out', () => {
  const env = { PROLATE_API_KEY: 'secret', PROLATE_WORKERS: '2', PROLATE_SERVICE_HOST: 'x', POST: '1' };
  expect(misspeltSettings(env)).toEqual([
    'PROLATE_API_KEY is not a setting of the server, and is ignored. Did you mean PROLATE_API_KEYS?',
  ]);
});

test('the manual lists every setting, and each default that is a plain value', () => {
  const rows = [...readFileSync('docs/deployment.md', 'utf8').matchAll(/^\| `([A-Z_]+)` \| (.*?) \|/gm)];
  const inBytes = (text: string) => text.replace(/(\d+) MiB/, (_, count) => String(count * 2 ** 20));
  const documented = Object.fromEntries(rows.map(([, variable, fallback]) => [variable, inBytes(fallback)]));
  const { workers, dataDir, ...fixed } = SETTINGS;
  const expected = Object.values(fixed).map(({ variable, fallback }) => [variable, String(fallback ?? '') || 'none']);
  expect(documented).toEqual({
    ...Object.fromEntries(expected),
    [workers.variable]: expect.any(String),
    [dataDir.variable]: expect.any(String),
  });
});
