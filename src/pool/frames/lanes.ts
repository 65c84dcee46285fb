import type { FrameRange } from '../../engine/options.js';
import type { Job, Pool } from '../pool.js';
import type { Affinity } from '../threads/balancer.js';

/** One worker's share of a reader's chunks. */
interface Lane {
  affinity: Affinity;
  job: Job;
  /** Settles once its latest chunk is done. */
  last?: Promise<unknown>;
}

/**
 * Deals a reader's chunks to workers so that none computes a block of the engine twice, and no two compute the same.
 * Dealt one by one, chunks of 128 frames took half as much processor time again.
 */
export class Lanes {
  readonly #lanes: Lane[] = [];
  #at = -1;
  #run = -1;
  #chunksOfRun = 0;

  constructor(
    private readonly pool: Pool,
    private readonly signal: AbortSignal,
    /** Aligned runs of this many of the reader's frames share their set-up. */
    private readonly sharingFrames: number,
  ) {}

  /**
   * Has `compute` called for the next chunk, on one of `workers`. A thread takes turns between the slices of its tasks,
   * so a chunk that `waits` is held back until its lane's last one is done, whose block it would displace.
   */
  submit<Output>(
    { start, stride }: FrameRange,
    { workers, waits }: { workers: number; waits: boolean },
    compute: (job: Job) => Promise<Output>,
  ): Promise<Output> {
    const run = Math.floor(start / stride / this.sharingFrames);
    // A longer run would leave the other workers idle, or need more memory to put it in order.
    if (run !== this.#run || this.#chunksOfRun === 2) this.#beginRun(run, workers);
    this.#chunksOfRun++;
    const lane = this.#lanes[this.#at];
    const output = waits && lane.last ? lane.last.then(() => compute(lane.job)) : compute(lane.job);
    lane.last = output;
    return output;
  }

  #beginRun(run: number, workers: number): void {
    [this.#run, this.#chunksOfRun] = [run, 0];
    this.#at = (this.#at + 1) % workers;
    if (this.#at === this.#lanes.length) {
      const affinity = { sticky: true };
      this.#lanes.push({ affinity, job: this.pool.job(this.signal, affinity, this) });
    }
    // Lanes that have met on one thread part again.
    const { affinity } = this.#lanes[this.#at];
    if (this.#lanes.some((other, k) => k < this.#at && other.affinity.threadId === affinity.threadId)) {
      affinity.threadId = undefined;
    }
  }
}
