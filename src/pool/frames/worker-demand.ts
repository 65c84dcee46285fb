/** Each chunk's times weigh this much less than the next one's. */
const DECAY = 0.9;
/** Workers are added before they are fully needed, since the engine's cost comes in bursts. */
const HEADROOM = 1.2;
/**
 * The last worker shares its core with the reader, so it helps only where the others take this many times as long as
 * the reader does. On two cores the paper's drive streams 12% faster without it.
 */
const LAST_WORKER_RATIO = 2;
/** It also repeats some of their fits, and has its own code optimised: a fifth more work on the paper's drive. */
const LAST_WORKER_MARGIN = 1;

/**
 * How many workers one reader can keep busy. No more should serve it: each one repeats the set-up that the engine
 * shares along a run of frames, which in a large scene is most of the work.
 */
export class WorkerDemand {
  readonly #most: number;
  #chunks = 0;
  #computeMs = 0;
  #readMs = 0;

  constructor(most: number) {
    this.#most = most;
  }

  get workers(): number {
    if (this.#computeMs === 0) return 1;
    const ratio = this.#computeMs / this.#readMs;
    const others = this.#most - 1;
    return ratio > LAST_WORKER_RATIO * others + LAST_WORKER_MARGIN
      ? this.#most
      : Math.max(1, Math.min(others, Math.ceil(HEADROOM * ratio)));
  }

  /** Takes the time that a worker, and then the reader, spent on one chunk. */
  record(computeMs: number, readMs: number): void {
    // The first pays for a cold cache.
    if (this.#chunks++ === 0) return;
    this.#computeMs = DECAY * this.#computeMs + computeMs;
    this.#readMs = DECAY * this.#readMs + readMs;
  }
}
