import { expect, test } from 'vitest';
import { WorkerDemand } from '../../../src/pool/frames/worker-demand.js';

test('a reader gets as many workers as it keeps busy, and a cold start adds none', () => {
  const demand = new WorkerDemand(8);
  const sizeAfter = (chunks: number, computeMs: number, readMs: number) => {
    for (let chunk = 0; chunk < chunks; chunk++) demand.record(computeMs, readMs);
    return demand.workers;
  };
  expect(sizeAfter(1, 300, 1)).toBe(1);
  expect(sizeAfter(1, 0.5, 1)).toBe(1);
  expect(sizeAfter(100, 3, 1)).toBe(4);
  expect(sizeAfter(100, 3, 0)).toBe(8);
  expect(sizeAfter(100, 0.5, 1)).toBe(1);
});

test.each([
  [1, 0.5, 1],
  [1, 100, 1],
  [2, 2.5, 1],
  [2, 3.5, 2],
  [4, 5, 3],
  [4, 8, 4],
])('of %d workers, a reader that is %d times as fast as one gets %d', (workers, ratio, size) => {
  const demand = new WorkerDemand(workers);
  for (let chunk = 0; chunk < 3; chunk++) demand.record(ratio, 1);
  expect(demand.workers).toBe(size);
});
