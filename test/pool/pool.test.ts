import { closeSync, openSync, readFileSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { encodeFrames } from '../../src/pool/frames/frame-output.js';
import { openFrames } from '../../src/pool/frames/frame-source.js';
import { Pool, type PoolOptions, WorkerError } from '../../src/pool/pool.js';
import { shareScenario } from '../../src/pool/scenarios/shared-scenario.js';
import { workerTask } from '../../src/pool/threads/task.js';
import { InputError } from '../../src/scenario/errors.js';
import { resolveScenario } from '../../src/scenario/resolve.js';
import { eventually, readMessage, SMALL, WIDE, WIDE_FRAME_BYTES } from '../server/client.js';

const readScenario = workerTask('scenario-task', 'readScenario');
const checkScenario = workerTask('scenario-task', 'checkScenario');
const body = Buffer.from(JSON.stringify(SMALL));
const share = (input: object) => shareScenario(resolveScenario(input));

function poolWith(options: Partial<PoolOptions> = {}): Pool {
  const pool = new Pool({ workers: 1, ...options });
  onTestFinished(() => pool.close());
  return pool;
}

async function allBytes(pool: Pool, input: object, options: object, count: number): Promise<Buffer> {
  const pieces: Buffer[] = [];
  const source = await openFrames(pool, share(input), options, { count });
  await encodeFrames(source, 'raw').writeTo(async (bytes) => void pieces.push(Buffer.from(bytes)));
  return Buffer.concat(pieces);
}

test("a task's errors arrive as what they are, and cost no worker", async () => {
  const pool = poolWith();
  const [thread] = pool.threads;
  const refusal = await pool
    .job()
    .run(readScenario, Buffer.from('{"sead":1}'))
    .catch((error) => error);
  expect(refusal).toBeInstanceOf(InputError);
  expect(refusal).toMatchObject({ code: 'invalid-scenario', errors: [{ pointer: '/sead' }] });
  await expect(pool.job().run(checkScenario, undefined)).rejects.toThrow(TypeError);
  expect(pool.threads[0]).toBe(thread);
});

test('a fault empties the cache of its worker, and a refusal does not', async () => {
  let misses = 0;
  const job = poolWith({ onTaskDone: ({ cacheMisses }) => (misses += cacheMisses) }).job();
  const scenario = share(SMALL);
  await job.run(checkScenario, scenario);
  await expect(job.run(readScenario, Buffer.from('{'))).rejects.toThrow(InputError);
  await job.run(checkScenario, scenario);
  expect(misses).toBe(1);
  await expect(job.run(checkScenario, undefined)).rejects.toThrow(TypeError);
  await job.run(checkScenario, scenario);
  expect(misses).toBe(2);
});

test('a job that comes late does not wait for all the tasks of an earlier one', async () => {
  const pool = poolWith();
  const finished: string[] = [];
  const submit = (name: string, tasks: number) => {
    const job = pool.job();
    return Array.from({ length: tasks }, () => job.run(readScenario, body).then(() => finished.push(name)));
  };
  await Promise.all([...submit('early', 30), ...submit('late', 1)]);
  expect(finished.indexOf('late')).toBe(2);
});

test('cancelling a job drops its waiting tasks', async () => {
  let done = 0;
  const pool = poolWith({ onTaskDone: () => done++ });
  const cancel = new AbortController();
  const job = pool.job(cancel.signal);
  const tasks = Array.from({ length: 30 }, () => job.run(readScenario, body));
  expect(pool.queueDepth).toBe(28);
  cancel.abort();
  expect(pool.queueDepth).toBe(0);
  await Promise.allSettled(tasks);
  expect(done).toBeLessThanOrEqual(2);
  await pool.job().run(readScenario, body);
});

test('a cancelled task that was taken for a quick one is stopped, and the task behind it still runs', async () => {
  let deaths = 0;
  const pool = poolWith({ onWorkerDied: () => deaths++ });
  const expected = await pool.job().run(readScenario, body);
  const [thread] = pool.threads;
  // One frame of this takes minutes.
  const radio = { subcarriers: 1024, symbolsPerFrame: 1000 };
  const scenario = share({ preset: 'paper', seed: 1, radio, environment: { diffuse: { count: 50_000 } } });
  const { options, shape, range, work } = await openFrames(pool, scenario, { engine: 'geometry' }, { count: 1 });
  const cancel = new AbortController();
  const input = { scenario, options, shape, range, work, done: 0 };
  const endless = pool.job(cancel.signal).run(workerTask('frame-task', 'renderFrames'), input, 1);
  const behind = pool.job().run(readScenario, body);
  await new Promise(setImmediate);
  cancel.abort(new Error('gone'));
  await expect(endless).rejects.toThrow('gone');
  expect(await behind).toEqual(expected);
  expect(pool.threads).not.toContain(thread);
  expect(await pool.job().run(readScenario, body)).toEqual(expected);
  expect(deaths).toBe(0);
});

test('a task whose worker dies runs again on a new one', async () => {
  let deaths = 0;
  const pool = poolWith({ onWorkerDied: () => deaths++ });
  const expected = await pool.job().run(readScenario, body);
  pool.threads[0].terminate();
  expect(await pool.job().run(readScenario, body)).toEqual(expected);
  await eventually(() => expect(deaths).toBe(1));
});

test('a task whose worker dies every time fails, and the pool goes on', async () => {
  let deaths = 0;
  const pool = poolWith({ onWorkerDied: () => deaths++ });
  const [resident] = pool.threads;
  const failure = pool
    .job()
    .run(checkScenario, share(SMALL), 1000)
    .catch((error) => error);
  // Each new thread is stopped while it starts, before it can take the task.
  const seen = new Set([resident]);
  const killer = setInterval(() => {
    for (const thread of pool.threads) if (!seen.has(thread) && seen.add(thread)) thread.terminate();
  });
  expect(await failure.finally(() => clearInterval(killer))).toBeInstanceOf(WorkerError);
  expect(deaths).toBe(3);
  expect(await pool.job().run(checkScenario, share(SMALL), 1000)).toEqual([]);
});

test('a worker builds a world once, unless its cache is too small to keep it', async () => {
  const missesWith = async (cacheBytes: number) => {
    let misses = 0;
    const pool = poolWith({ cacheBytes, onTaskDone: (report) => (misses += report.cacheMisses) });
    for (const seed of [1, 2, 3, 1, 2, 3]) await pool.job().run(checkScenario, share({ preset: 'paper', seed }));
    return misses;
  };
  expect([await missesWith(2 ** 28), await missesWith(2 ** 20)]).toEqual([3, 6]);
});

test('neither the number of workers nor a shortage of memory changes a byte', async () => {
  const expected = await allBytes(poolWith(), WIDE, {}, 700);
  const pool = poolWith({ workers: 3 });
  expect((await allBytes(pool, WIDE, {}, 700)).equals(expected)).toBe(true);
  for (let i = 0; i < 50; i++) pool.memory.reserve(2 ** 21, true);
  expect(pool.memory.scarce).toBe(true);
  expect((await allBytes(pool, WIDE, {}, 700)).equals(expected)).toBe(true);
});

test('a write that fails stops the work and frees its memory', async () => {
  const pool = poolWith();
  const output = encodeFrames(await openFrames(pool, share(WIDE), {}, {}), 'raw');
  await expect(output.writeTo(() => Promise.reject(new Error('disk full')))).rejects.toThrow('disk full');
  await eventually(() => expect([pool.queueDepth, pool.memory.heldBytes]).toEqual([0, 0]));
});

test('frames that are far slower than their estimate come in slices, which join to the same messages', async () => {
  let tasks = 0;
  const pool = poolWith({ exclusive: true, onTaskDone: () => tasks++ });
  const scenario = { ...WIDE, environment: { diffuse: { count: 2000 } } };
  const expected = await allBytes(pool, scenario, { engine: 'geometry' }, 9);
  const source = await openFrames(pool, share(scenario), { engine: 'geometry' }, { count: 9 });
  source.cost.frameMs = 1e-3;
  // A chunk of three frames is too small for shared memory, and one of nine is not.
  for (const count of [3, 9]) {
    tasks = 0;
    const chunks: Buffer[] = [];
    const layout = { batch: 2, header: true, steady: false };
    for await (const { bytes } of source.messages({ ...source.range, count }, layout)) chunks.push(Buffer.from(bytes));
    expect(chunks).toHaveLength(1);
    for (let frame = 0, rest = chunks[0]; frame < count; frame += 2) {
      const frames = Math.min(2, count - frame);
      const samples = expected.subarray(frame * WIDE_FRAME_BYTES, (frame + frames) * WIDE_FRAME_BYTES);
      const message = readMessage(rest.subarray(0, 48 + samples.length));
      expect([message.firstFrame, message.frames, message.samples.equals(samples)]).toEqual([frame, frames, true]);
      rest = rest.subarray(48 + samples.length);
    }
  }
  expect(tasks).toBeGreaterThan(1);
});

test('workers write a file with the bytes of the ordered output, and report a write that fails', async () => {
  const folder = await mkdtemp(join(tmpdir(), 'prolate-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  const pool = poolWith({ workers: 2, exclusive: true });
  const output = encodeFrames(await openFrames(pool, share(WIDE), {}, { start: 5, count: 301, stride: 3 }), 'npy');
  const pieces: Buffer[] = [];
  await output.writeTo(async (bytes) => void pieces.push(Buffer.from(bytes)));

  let reported = 0;
  const path = join(folder, 'frames.npy');
  const fd = openSync(path, 'w');
  await output.writeToFile(fd, (frames) => (reported += frames)).finally(() => closeSync(fd));
  expect([reported, readFileSync(path).equals(Buffer.concat(pieces))]).toEqual([301, true]);

  const readOnly = openSync(path, 'r');
  const source = await openFrames(pool, share(WIDE), {}, {});
  const writing = source.writeSamples(readOnly, 0).finally(() => closeSync(readOnly));
  await expect(writing).rejects.toMatchObject({ syscall: 'write', errno: expect.any(Number) });
});
