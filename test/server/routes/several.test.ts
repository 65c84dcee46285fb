/** Several nodes, and another seed: every way in gives the library's bytes. */
import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ProlateClient } from '../../../src/client/index.js';
import { createChannelFilter, createEngine, createWorld, floatsPerFrame, resolveScenario } from '../../../src/index.js';
import { bytesOf, randomSignal } from '../../engine/apply/signals.js';
import { columns, FOUR } from '../../several.js';
import { connect, getBytes, problem } from '../client.js';
import { startServer, type TestServer } from '../start-server.js';

const ENDS = { tx: ['b', 'a,1'], rx: ['d', 'c'] };
const QUERY = 'tx=b&tx=a,1&rx=d&rx=c&seed=7';
const FLAGS = '--tx b --and-tx a,1 --rx d --and-rx c --seed 7 --workers 1';
const world = createWorld(resolveScenario({ ...FOUR, seed: 7 }));
const folder = mkdtempSync(join(tmpdir(), 'prolate-several-'));
const read = (name) => readFileSync(join(folder, name));
const write = (name, content) => writeFileSync(join(folder, name), content);
const prolate = (words) =>
  promisify(execFile)(process.execPath, [resolve('dist/cli/main.js'), ...words.split(' ')], { cwd: folder });

let server: TestServer;
let client: ProlateClient;
let url: string;
let id: string;

beforeAll(async () => {
  server = await startServer();
  client = new ProlateClient(server);
  url = await server.create(FOUR);
  id = url.slice(-32);
  write('scene.json', JSON.stringify(FOUR));
});
afterAll(async () => {
  rmSync(folder, { recursive: true });
  await server.close();
});

test('frames', async () => {
  const engine = createEngine(world, { ...ENDS, domain: 'taps' });
  const expected = new Float32Array(20 * floatsPerFrame(engine.shape));
  engine.render({ start: 0, count: 20, stride: 1 }, expected);
  const stream = await connect(`${url}/stream?${QUERY}&domain=taps&count=20&batch=3`);
  await Promise.all([stream.closed, prolate(`generate scene.json ${FLAGS} --domain taps --count 20 -o h.raw`)]);
  const answers = [
    await getBytes(`${url}/frames?${QUERY}&domain=taps&count=20&format=raw`),
    stream.samples(),
    read('h.raw'),
    bytesOf((await client.frames(id, { ...ENDS, seed: 7, domain: 'taps', count: 20 })).samples),
  ];
  expect(answers.map((bytes) => bytes.equals(bytesOf(expected)))).toEqual([true, true, true, true]);
  expect(stream.log[0].shape).toEqual(engine.shape);
});

test('signals with late starts, however they are cut', async () => {
  // The second transmitter falls silent, so that some windows skip its links.
  const signal = randomSignal(60_000, 3).map((value, at) => (at % 6 >= 4 && at >= 6 * 9000 ? 0 : value));
  const options = { timeS: 0.01, startSample: [17, 45_000], noisePowerDb: -80 };
  const expected = bytesOf(createChannelFilter(world, { ...ENDS, maxDelayS: 1e-6 }).apply(signal, options));
  const asked = { ...ENDS, ...options, seed: 7, maxDelayS: 1e-6 };
  const pieces = [0, 1, 2, 3].map((k) => signal.subarray(k * 90_001, (k + 1) * 90_001));
  const streamed = [];
  for await (const chunk of client.applyStream(id, pieces, asked)) streamed.push(bytesOf(chunk));

  write('all.cf32', bytesOf(signal));
  write('b.cf32', bytesOf(columns(signal, 3, 0, 2)));
  write('a.cf32', bytesOf(columns(signal, 3, 2, 1).subarray(0, 2 * 9000)));
  const flags = `${FLAGS} --time-s 0.01 --start-sample 17,45000 --noise-power-db -80 --max-delay-s 1e-6`;
  await prolate(`apply scene.json all.cf32 ${flags} -o all.out`);
  await prolate(`apply scene.json b.cf32 a.cf32 ${flags} -o each.sigmf-meta`);

  const answers = [bytesOf(await client.apply(id, signal, asked)), Buffer.concat(streamed), read('all.out')];
  expect(answers.map((bytes) => bytes.equals(expected))).toEqual([true, true, true]);
  expect(read('each.sigmf-data').equals(expected.subarray(0, 8 * 4 * 60_017))).toBe(true);
  expect(JSON.parse(read('each.sigmf-meta')).global['prolate:parameters']).toMatchObject({ ...ENDS, ...options });
});

test('a repeated flag overrides, as it always has', async () => {
  const { stderr } = await prolate(
    'generate scene.json --tx b --tx a,1 --rx d --count 2 --seed 7 --workers 1 -o a.raw',
  );
  const alone = await getBytes(`${url}/frames?tx=a,1&rx=d&seed=7&count=2&format=raw`);
  expect(read('a.raw').equals(alone)).toBe(true);
  expect(stderr).toContain('use --and-tx');
});

test('a fault in one of several files names that file', async () => {
  write('good.cf32', bytesOf(randomSignal(10, 2)));
  write('odd.cf32', bytesOf(randomSignal(11)));
  write('nan.cf32', bytesOf(randomSignal(10).fill(Number.NaN, 14)));
  const refused = (words, message) => expect(prolate(`apply scene.json ${words} -o no.cf32`)).rejects.toThrow(message);
  await refused(`good.cf32 nan.cf32 ${FLAGS} --start-sample 0,3`, '"nan.cf32": Sample 7 holds NaN');
  await refused(`odd.cf32 good.cf32 ${FLAGS}`, '"odd.cf32": The signal\'s 88 bytes are not whole samples');
  await refused('good.cf32 odd.cf32 --tx b', 'Name a node for each');
  await refused('good.cf32 --and-tx b', '--and-tx needs --tx');
});

test('another seed gives the answers of the scenario with that seed, and leaves its own as they were', async () => {
  const other = await server.create({ ...FOUR, seed: 7 });
  for (const route of [
    'frames?count=2',
    'paths?timeS=0.01',
    'statistics?count=2',
    'scatterers?',
    'links?fading=true',
  ]) {
    const own = await getBytes(`${url}/${route}`);
    const reseeded = await getBytes(`${url}/${route}&seed=7`);
    expect([reseeded.equals(await getBytes(`${other}/${route}`)), reseeded.equals(own)], route).toEqual([true, false]);
    expect((await getBytes(`${url}/${route}&seed=1`)).equals(own), route).toBe(true);
  }
});

test('faulty lists and seeds are refused', async () => {
  for (const route of ['frames?tx=b&tx=b', 'frames?tx=b&tx=', 'paths?tx=b&tx=c', 'frames?seed=-1', 'stream?seed=0.5']) {
    await problem(fetch(`${url}/${route}`), 400, 'invalid-parameter');
  }
  await expect(client.frames(id, { tx: [] })).rejects.toThrow('at least one node');
});
