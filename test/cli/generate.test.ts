import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { buffer, text } from 'node:stream/consumers';
import { afterAll, afterEach, beforeAll, beforeEach, expect, test, vi } from 'vitest';
import { ProlateClient } from '../../src/client/index.js';
import { SPREAD } from '../server/client.js';
import { startServer, type TestServer } from '../server/start-server.js';

const SCENARIO = { preset: 'highway-v2i', seed: 1, durationS: 0.1, environment: { diffuse: { count: 50 } } };

let server: TestServer;
let client: ProlateClient;
let folder: string;

beforeAll(async () => {
  server = await startServer();
  client = new ProlateClient(server);
});
afterAll(() => server.close());
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'prolate-'));
  writeFileSync(join(folder, 'scene.json'), JSON.stringify(SCENARIO));
});
afterEach(() => rmSync(folder, { recursive: true }));

const start = (words) =>
  spawn(process.execPath, [resolve('dist/cli/main.js'), 'generate', ...words.split(' ')], { cwd: folder });

async function generate(words, input = '') {
  const child = start(words);
  child.stdin.end(input);
  const [stdout, stderr, [status]] = await Promise.all([
    buffer(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  return { stdout, stderr, status };
}

async function expectServed(bytes, scenario, options) {
  const { id } = await client.createScenario(scenario);
  expect(bytes.equals(Buffer.from(await (await client.download(id, options)).arrayBuffer()))).toBe(true);
}

test.each([
  ['h.NPY --workers 1', { format: 'npy', count: 337 }],
  ['h.bin --workers 3', { format: 'binary', count: 337 }],
  ['h.json --count 2', { format: 'json', count: 2 }],
  ['h.npy --format raw --start 330', { format: 'raw', start: 330, count: 7 }],
])('-o %s holds the bytes that the server gives', async (words, options) => {
  expect(await generate(`scene.json -o ${words}`)).toMatchObject({ status: 0, stderr: '' });
  await expectServed(readFileSync(join(folder, words.split(' ')[0])), SCENARIO, options);
});

test('every frame parameter is a flag, and - is standard input and output', async () => {
  const flags =
    '--start 5 --count 3 --stride 7 --tx rsu --rx car --engine dpss-frame --tolerance 1e-3 --prune-db 20 ' +
    '--components los,diffuse --normalize power --domain taps --max-delay-s 1e-6';
  const { stdout } = await generate(`- -o - --seed 8 ${flags}`, JSON.stringify(SCENARIO));
  const options = {
    ...{ start: 5, count: 3, stride: 7, tx: 'rsu', rx: 'car', engine: 'dpss-frame', tolerance: 1e-3, pruneDb: 20 },
    ...{ components: ['los', 'diffuse'], normalize: 'power', domain: 'taps', maxDelayS: 1e-6 },
  };
  await expectServed(stdout, { ...SCENARIO, seed: 8 }, options);
});

test('a preset without a seed tells the one that was drawn', async () => {
  const { stdout, stderr } = await generate('paper -o - --count 1');
  await expectServed(stdout, { preset: 'paper', seed: Number(/--seed (\d+)/.exec(stderr)[1]) }, {});
});

test("reads the server's answer, saved as UTF-16, and prints the same warnings", async () => {
  const record = await client.createScenario({ ...SCENARIO, durationS: 60 });
  writeFileSync(join(folder, 'saved.json'), `\ufeff${JSON.stringify(record)}`, 'utf16le');
  const { stdout, stderr } = await generate('saved.json -o - --count 1');
  await expectServed(stdout, record.scenario, {});
  expect(stderr).toContain(record.warnings[0].message);
});

test.each([
  ['papr -o kept', /neither a file nor a preset.*paper/],
  ['scene.json -o kept --start 337', /--start.*336/],
  ['scene.json -o kept --prune-db 20', /--prune-db.*soce/],
  ['scene.json -o kept --count many', /--count.*Give a number/],
  ['scene.json -o kept --workers 0', /--workers.*whole number/],
  ['scene.json -o kept --seed 1.5', /--seed.*whole number/],
  ['scene.json -o h.mat', /not written as \.mat files/],
  ['kept -o other', /"kept".*line 1/],
  ['scene.json -o scene.json', /also an input/],
  ['scene.json -o absent/h.npy', /"absent\/h.npy": no such file or directory/],
])('%s fails in one line and changes nothing', async (words, reason) => {
  writeFileSync(join(folder, 'kept'), 'old');
  const { status, stderr } = await generate(words);
  expect([status, stderr.trimEnd().split('\n')]).toEqual([1, [expect.stringMatching(reason)]]);
  expect([readdirSync(folder), readFileSync(join(folder, 'kept'), 'utf8')]).toEqual([['kept', 'scene.json'], 'old']);
});

test('refuses at once a drive that the disk cannot hold', async () => {
  const endless = { ...SCENARIO, durationS: 1e5, radio: { subcarriers: 4096 } };
  const { status, stderr } = await generate('- -o h.npy', JSON.stringify(endless));
  expect(stderr).toMatch(/takes 410000 GB, and its disk has [\d.]+ GB free/);
  expect([status, readdirSync(folder)]).toEqual([1, ['scene.json']]);
});

test('an interrupt leaves the old file and nothing else', async () => {
  writeFileSync(join(folder, 'kept'), 'old');
  const child = start('paper --seed 1 --engine geometry -o kept');
  await vi.waitUntil(() => readdirSync(folder).length === 3, 60_000);
  child.kill('SIGINT');
  expect(await once(child, 'close')).toEqual([null, 'SIGINT']);
  expect([readdirSync(folder), readFileSync(join(folder, 'kept'), 'utf8')]).toEqual([['kept', 'scene.json'], 'old']);
});

test('stops quietly when the reader of its pipe leaves', async () => {
  const child = start('scene.json -o -');
  child.stdout.once('data', () => child.stdout.destroy());
  expect(await Promise.all([text(child.stderr), once(child, 'close')])).toEqual(['', [141, null]]);
});

test('says how many frames fell back on the direct sum', async () => {
  for (const output of ['h.npy', '-']) {
    const { stderr } = await generate(
      `- -o ${output} --count 3 --domain taps --max-delay-s 2e-4`,
      JSON.stringify(SPREAD),
    );
    expect(stderr).toContain('note: 3 of 3 frames fell back: the engine summed every path directly at 12 instants');
  }
  expect((await generate('scene.json -o h.npy')).stderr).not.toContain('directly');
});

test('leads to the sparse engine where many frames stand alone, unless one is named', async () => {
  const radio = { framePeriodS: 0.01, symbolsPerFrame: 1, subcarriers: 2 };
  const input = JSON.stringify({ ...SCENARIO, durationS: 6, radio });
  const [unnamed, few, named] = await Promise.all(
    ['a.bin', 'b.bin --count 20', 'c.npy --engine sparse'].map((words) => generate(`- --workers 1 -o ${words}`, input)),
  );
  expect(unnamed.stderr).toContain('--engine sparse');
  expect(few.stderr + named.stderr).not.toContain('sparse');
  const served = { engine: 'sparse', format: 'npy', count: 600 };
  await expectServed(readFileSync(join(folder, 'c.npy')), JSON.parse(input), served);
});
