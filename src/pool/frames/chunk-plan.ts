import type { FrameRange } from '../../engine/options.js';
import type { FrameCost } from '../cost.js';
import { SLOT_BYTES } from '../threads/chunk-memory.js';

/** Long enough to hide a task's overhead, short enough that other streams get their turn soon. */
const TARGET_MS = 8;
/** The first chunk, and every chunk while memory is scarce. */
const SMALL_CHUNK_BYTES = 320 * 2 ** 10;
const LONGEST_STEADY_MS = 50;
const LONGEST_SHARING_MS = 100;
const LONGEST_BATCH_MS = 1000;

export interface ChunkDemand {
  cost: FrameCost;
  /** Of one frame, as it is delivered. */
  frameBytes: number;
  /** Chunks hold whole batches of this many frames. */
  batch: number;
  /** For a reader that keeps time: even chunks of about this many frames. */
  steadyFrames?: number;
  /** Aligned runs of so many frames share their set-up. Only for tasks that come in slices, as chunks are then longer. */
  sharingFrames?: number;
}

export interface PlannedChunk {
  range: FrameRange;
  /** The longest that it may keep a thread, which is about one frame: a task of several can stop between them. */
  estimatedMs: number;
}

/** The most frames in a batch that keep it within a slot and within about a second of work. */
export function fittingBatch(wanted: number, frameBytes: number, cost: FrameCost): number {
  const most = Math.min(SLOT_BYTES / frameBytes, LONGEST_BATCH_MS / cost.frameMs);
  return wanted <= most ? wanted : powerOfTwoBelow(most);
}

/**
 * Cuts a range into chunks whose ends fall on the engine's blocks. Their size follows the estimate alone: measured
 * times would shrink them on a busy machine, and the overhead would then make it busier.
 */
export class ChunkPlan {
  readonly #demand: ChunkDemand;
  #rest: FrameRange;
  #first = true;
  #recentFrameMs: number[];

  constructor(range: FrameRange, demand: ChunkDemand) {
    this.#rest = range;
    this.#demand = demand;
    this.#recentFrameMs = [demand.cost.frameMs];
  }

  get done(): boolean {
    return this.#rest.count === 0;
  }

  next(memoryIsScarce: boolean): PlannedChunk {
    const { cost, frameBytes, steadyFrames, sharingFrames = 1 } = this.#demand;
    const { start, count: left, stride } = this.#rest;
    const { frameMs } = cost;
    const small = memoryIsScarce || (this.#first && !steadyFrames);
    const fitting = Math.max(1, Math.floor((small ? SMALL_CHUNK_BYTES : SLOT_BYTES) / frameBytes));
    const timely = steadyFrames
      ? Math.min(steadyFrames, LONGEST_STEADY_MS / frameMs)
      : Math.max(TARGET_MS / frameMs, Math.min(sharingFrames, LONGEST_SHARING_MS / frameMs));
    const size = powerOfTwoBelow(Math.min(fitting, timely));

    const batch = memoryIsScarce ? Math.min(this.#demand.batch, size) : this.#demand.batch;
    const wanted = Math.ceil(toBoundary(start, stride, size) / batch);
    const count = Math.min(left, Math.min(wanted, Math.max(1, Math.floor(fitting / batch))) * batch);
    this.#rest = { start: start + count * stride, count: left - count, stride };
    this.#first = false;
    // The least of a few, since a cold cache or a busy machine makes single tasks slow.
    const estimatedMs = Math.max(cost.loneFrameMs, Math.min(...this.#recentFrameMs));
    return { range: { start, count, stride }, estimatedMs };
  }

  measured(frames: number, computeMs: number): void {
    this.#recentFrameMs = [...this.#recentFrameMs.slice(-3), computeMs / frames];
  }
}

/** Frames from `start` to the end of its aligned run of `size` frames. */
export function toBoundary(start: number, stride: number, size: number): number {
  return size - (Math.floor(start / stride) % size);
}

export function powerOfTwoBelow(value: number): number {
  return 2 ** Math.max(0, Math.floor(Math.log2(value)));
}
