import { expect, onTestFinished, test } from 'vitest';
import { Lanes } from '../../../src/pool/frames/lanes.js';
import { Pool } from '../../../src/pool/pool.js';

function lanesOf(sharingFrames) {
  const pool = new Pool({ workers: 1 });
  onTestFinished(() => pool.close());
  return new Lanes(pool, new AbortController().signal, sharingFrames);
}

test.each([
  [256, [128, 256, 384, 512, 640, 768], [0, 1, 1, 0, 0, 1]],
  [256, [0, 64, 128, 192, 256], [0, 0, 1, 1, 0]],
  [1, [0, 128, 256], [0, 1, 0]],
])('where %d frames share a block, chunks from %j go to the workers %j', async (sharingFrames, starts, expected) => {
  const lanes = lanesOf(sharingFrames);
  const jobs = await Promise.all(
    starts.map((start) =>
      lanes.submit({ start, count: 64, stride: 1 }, { workers: 2, waits: false }, async (job) => job),
    ),
  );
  expect(jobs.map((job) => [...new Set(jobs)].indexOf(job))).toEqual(expected);
});

test('a chunk that waits begins after the last of its own worker, and regardless of the others', async () => {
  const lanes = lanesOf(256);
  const finish = new Map();
  const outputs = [0, 128, 256].map((start) =>
    lanes.submit({ start, count: 128, stride: 1 }, { workers: 2, waits: true }, () => {
      return new Promise((resolve) => finish.set(start, resolve));
    }),
  );
  await new Promise(setImmediate);
  expect([...finish.keys()]).toEqual([0, 256]);
  finish.get(0)();
  await outputs[0];
  expect([...finish.keys()]).toEqual([0, 256, 128]);
});
