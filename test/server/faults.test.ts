import { once } from 'node:events';
import { readdir, rename, writeFile } from 'node:fs/promises';
import { get } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { connect, eventually, getBytes, metric, problem, SMALL, WIDE, WIDE_FRAME_BYTES } from './client.js';
import { startServer } from './start-server.js';

async function serverWith(env: Record<string, string> = {}) {
  const server = await startServer({ PROLATE_WORKERS: '1', ...env });
  onTestFinished(() => server.close());
  return server;
}

test('a drain tells a stream where to resume, and another server goes on with the same bytes', async () => {
  const second = await serverWith({ PROLATE_WORKERS: '2' });
  const first = await startServer({ PROLATE_WORKERS: '1', PROLATE_DATA_DIR: second.dataDir });
  const path = (await first.create(WIDE)).slice(first.url.length);
  const before = await connect(`${first.url}${path}/stream?start=1&stride=2&count=600&batch=7&credit=500`);
  await eventually(() => expect(before.frameCount()).toBeGreaterThan(0));
  await first.close();

  expect(await before.closed).toBe(1001);
  const resumeFrame = 1 + 2 * before.frameCount();
  expect(before.log.at(-1)).toMatchObject({ type: 'error', code: 'shutting-down', resumeFrame, retryAfterS: 1 });
  const after = await connect(
    `${second.url}${path}/stream?start=${resumeFrame}&stride=2&count=${600 - before.frameCount()}`,
  );
  await after.closed;
  const expected = await getBytes(`${second.url}${path}/frames?start=1&stride=2&count=600&format=raw`);
  expect(Buffer.concat([before.samples(), after.samples()]).equals(expected)).toBe(true);
});

test('a drain lets a download finish', async () => {
  const server = await startServer({ PROLATE_WORKERS: '1', PROLATE_DRAIN_S: '600' });
  const [download] = await once(get(`${await server.create(WIDE)}/frames?count=1500&format=raw`), 'response');
  const closing = server.close();
  expect(Buffer.concat(await download.toArray())).toHaveLength(1500 * WIDE_FRAME_BYTES);
  await closing;
});

test('a drain cuts the clients that do not read', async () => {
  const server = await startServer({ PROLATE_WORKERS: '1', PROLATE_DRAIN_S: '0.2', PROLATE_HEARTBEAT_S: '600' });
  const url = await server.create(WIDE);
  const [download] = await once(get(`${url}/frames?count=20000`), 'response');
  const stream = await connect(`${url}/stream`);
  stream.socket.pause();
  await server.close();
  await expect(download.toArray()).rejects.toThrow('aborted');
  stream.socket.terminate();
});

test('workers that die in the middle of a stream are replaced, and no byte changes', async () => {
  const server = await serverWith({ PROLATE_WORKERS: '2' });
  const { pool } = server.app.services;
  const url = await server.create(WIDE);
  const expected = await getBytes(`${url}/frames?count=1500&format=raw`);
  const stream = await connect(`${url}/stream?count=1500&batch=16&credit=0`);
  const killed = pool.threads;
  for (const thread of killed) thread.terminate();
  // Before the pool has heard of the deaths, so that these tasks go to the dying threads.
  const answer = server.app.inject(`${url.slice(server.url.length)}/frames?count=1500&format=raw`);
  stream.send({ type: 'credit', frames: 1500 });

  expect(await stream.closed).toBe(1000);
  expect(stream.samples().equals(expected)).toBe(true);
  expect((await answer).rawPayload.equals(expected)).toBe(true);
  expect(pool.threads.filter((thread) => !killed.includes(thread)).length).toBeGreaterThanOrEqual(2);
  await eventually(async () => expect(await metric(server.url, 'prolate_worker_deaths_total')).toBe(2));
});

test('an open stream needs no store', async () => {
  const server = await serverWith();
  const url = await server.create(SMALL);
  const expected = await getBytes(`${url}/frames?start=500&count=500&format=raw`);
  const stream = await connect(`${url}/stream?credit=0`);
  await rename(server.dataDir, `${server.dataDir}-away`);
  try {
    await Promise.all(server.app.services.pool.threads.map((thread) => thread.terminate()));
    stream.send({ type: 'seek', frame: 500 });
    stream.send({ type: 'credit', frames: 500 });
    expect(await stream.closed).toBe(1000);
    expect(stream.samples().equals(expected)).toBe(true);
  } finally {
    await rename(`${server.dataDir}-away`, server.dataDir);
  }
});

test('a damaged file is named as such, harms no other scenario, and is mended by posting again', async () => {
  const server = await serverWith();
  const [damaged, other] = [await server.create(SMALL), await server.create({ ...SMALL, seed: 2 })];
  const files = await readdir(server.dataDir, { recursive: true });
  await writeFile(
    join(
      server.dataDir,
      files.find((file) => file.includes(damaged.slice(-32))),
    ),
    '{"form',
  );
  await problem(fetch(damaged), 500, 'damaged-scenario');
  // The server that took the post still has it in memory, and another must read the file.
  const remembered = await getBytes(`${damaged}/frames`);
  const restarted = await serverWith({ PROLATE_DATA_DIR: server.dataDir });
  await problem(fetch(`${damaged.replace(server.url, restarted.url)}/frames`), 500, 'damaged-scenario');
  await getBytes(`${other.replace(server.url, restarted.url)}/frames`);
  expect(await getBytes(`${await restarted.create(SMALL)}/frames`)).toEqual(remembered);
});
