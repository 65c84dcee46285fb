import { writeSync } from 'node:fs';
import type { FrameRange } from '../../engine/options.js';
import type { FrameCost } from '../cost.js';
import { powerOfTwoBelow, toBoundary } from './chunk-plan.js';

/** How much work a run holds, at most: the step of a progress bar. */
const RUN_MS = 200;
/** Towards the end runs shrink to this share, so that the workers finish together. */
const LAST_RUN_SHARE = 1 / 16;

/**
 * Has `writeRun` called for every part of a range, on all workers at once. A file needs no order, so each worker takes
 * a long run, and no two of them repeat the set-up that the engine shares along it. Settles once none is writing.
 */
export async function writeInRuns(
  { start, count, stride }: FrameRange,
  { workers, cost }: { workers: number; cost: FrameCost },
  writeRun: (run: FrameRange, framesBefore: number) => Promise<void>,
): Promise<void> {
  const longest = Math.min(RUN_MS / cost.frameMs, count / (2 * workers));
  let taken = 0;

  async function takeRuns(): Promise<void> {
    while (taken < count) {
      const framesBefore = taken;
      const first = start + taken * stride;
      const size = powerOfTwoBelow(
        Math.max(LAST_RUN_SHARE * longest, Math.min(longest, (count - taken) / (2 * workers))),
      );
      const run = { start: first, count: Math.min(count - taken, toBoundary(first, stride, size)), stride };
      taken += run.count;
      await writeRun(run, framesBefore).catch((error) => {
        taken = count;
        throw error;
      });
    }
  }

  const outcomes = await Promise.allSettled(Array.from({ length: workers }, takeRuns));
  for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
}

export function writeAt(fd: number, bytes: Uint8Array, position: number): void {
  for (let at = 0; at < bytes.length; ) at += writeSync(fd, bytes, at, bytes.length - at, position + at);
}
