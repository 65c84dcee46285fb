import type { FrameRange } from '../../engine/options.js';
import type { Charged } from '../direct-work.js';
import type { Job, Pool } from '../pool.js';
import { type ChunkDemand, ChunkPlan } from './chunk-plan.js';
import { Lanes } from './lanes.js';
import { WorkerDemand } from './worker-demand.js';

/** Bytes for a run of frames. They are recycled when the reader asks for the next chunk or stops. */
export interface Chunk {
  range: FrameRange;
  bytes: Uint8Array;
}

/** What a worker returns for a chunk: the bytes, unless it wrote them to the slot. */
export interface ChunkOutput extends Charged {
  bytes?: Uint8Array;
  byteLength: number;
  computeMs: number;
}

export interface ChunkProducer extends ChunkDemand {
  /** Whether `produce` writes to a slot when it is given one. */
  usesSlots: boolean;
  produce(job: Job, range: FrameRange, estimatedMs: number, slot?: SharedArrayBuffer): Promise<ChunkOutput>;
}

interface Pending {
  chunk: Promise<Chunk & { computeMs: number }>;
  frames: number;
  heavy: boolean;
  release(): void;
}

/** Beyond this, one reader's own thread is the bottleneck. */
const MOST_WORKERS = 8;
/** After a chunk this short the next will hardly be sliced, and its thread should not have to wait for it. */
const SHORT_CHUNK_MS = 6;

/**
 * Computes a range on several workers and yields it in order. Work is submitted only as the reader takes chunks, so a
 * slow reader slows the workers.
 */
export async function* orderedChunks(
  pool: Pool,
  range: FrameRange,
  producer: ChunkProducer,
  signal?: AbortSignal,
): AsyncGenerator<Chunk, void> {
  signal?.throwIfAborted();
  const stop = new AbortController();
  const forwardAbort = () => stop.abort(signal?.reason);
  signal?.addEventListener('abort', forwardAbort);
  const lanes = new Lanes(pool, stop.signal, producer.sharingFrames ?? 1);
  const plan = new ChunkPlan(range, producer);
  const queue: Pending[] = [];
  const demand = new WorkerDemand(pool.workers);
  let latestMs = Infinity;

  function submit(): void {
    const { range, estimatedMs } = plan.next(pool.memory.scarce);
    const heavy = pool.isHeavy(estimatedMs);
    const { slot, release } = pool.memory.reserve(range.count * producer.frameBytes, producer.usesSlots);
    const workers = heavy ? pool.workers : Math.min(demand.workers, MOST_WORKERS);
    const waits = heavy || (producer.sharingFrames !== undefined && latestMs > SHORT_CHUNK_MS);
    const output = lanes.submit(range, { workers, waits }, (job) => producer.produce(job, range, estimatedMs, slot));
    const chunk = output.then(({ bytes, byteLength, computeMs }) => {
      latestMs = computeMs;
      plan.measured(range.count, computeMs);
      return { range, bytes: bytes ?? new Uint8Array(slot as SharedArrayBuffer, 0, byteLength), computeMs };
    });
    // A failure is thrown in its turn.
    chunk.catch(() => {});
    queue.push({ chunk, frames: range.count, heavy, release });
  }

  function fill(): void {
    while (!plan.done && !stop.signal.aborted && queue.length < lead()) submit();
  }

  /** Chunks that may be ahead of the reader: a run for each worker. */
  function lead(): number {
    if (pool.memory.scarce) return 1;
    if (queue.at(-1)?.heavy) return pool.workers * ((producer.sharingFrames ?? 1) > queue[0].frames ? 2 : 1);
    return demand.workers === 1 ? 2 : 2 * Math.min(demand.workers, MOST_WORKERS) + 1;
  }

  try {
    fill();
    // A reader that keeps time starts its clock at the first chunk, and needs a lead by then.
    if (producer.steadyFrames) await Promise.all(queue.map(({ chunk }) => chunk));
    while (queue.length > 0) {
      const chunk = await queue[0].chunk;
      const { release } = queue.shift() as Pending;
      try {
        fill();
        stop.signal.throwIfAborted();
        const yieldedMs = performance.now();
        yield chunk;
        demand.record(chunk.computeMs, performance.now() - yieldedMs);
      } finally {
        release();
      }
    }
    if (!plan.done) stop.signal.throwIfAborted();
  } finally {
    signal?.removeEventListener('abort', forwardAbort);
    if (queue.length > 0) stop.abort();
    for (const { chunk, release } of queue) chunk.then(release, release);
  }
}
