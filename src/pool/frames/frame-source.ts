/** The one source of frames behind the REST route, the stream and the command line. */
import { LRUCache } from 'lru-cache';
import { type JointOptions, type ResolvedJoint, resolveJoint, resolveJointRange } from '../../engine/joint-options.js';
import type { FrameRange } from '../../engine/options.js';
import { type FrameShape, floatsPerFrame } from '../../engine/shape.js';
import type { FrameFormat } from '../../formats/frame-formats.js';
import { type FrameHeader, HEADER_BYTES } from '../../formats/wire.js';
import { frameTimeS } from '../../scenario/frames.js';
import { linksOf } from '../../scenario/joint-ends.js';
import { directInstantMs, type FrameCost, frameCost, instantCost, jsonMs, shapeMs } from '../cost.js';
import { charge, type DirectWork, type WorkLimits } from '../direct-work.js';
import type { Pool } from '../pool.js';
import { type Outline, type SharedScenario, scenarioOf } from '../scenarios/shared-scenario.js';
import { workerTask } from '../threads/task.js';
import { fittingBatch, powerOfTwoBelow } from './chunk-plan.js';
import { writeInRuns } from './frame-file.js';
import type * as tasks from './frame-task.js';
import { type Chunk, type ChunkOutput, type ChunkProducer, orderedChunks } from './ordered-chunks.js';

const describeFrames = workerTask<typeof tasks.describeFrames>('frame-task', 'describeFrames');
const renderFrames = workerTask<typeof tasks.renderFrames>('frame-task', 'renderFrames');
const writeFrames = workerTask<typeof tasks.writeFrames>('frame-task', 'writeFrames');
const renderJson = workerTask<typeof tasks.renderJson>('frame-task', 'renderJson');

/** A float32 as text, with its share of brackets and commas. */
export const JSON_BYTES_PER_FLOAT = 17;
/** A paced stream's chunk lasts this long, and two wait behind it to bridge a busy moment. */
const STEADY_CHUNK_S = 0.025;

/** The longest block of the `dpss` engine. Longer runs than this were measured to save little more. */
const BLOCK_FRAMES = 256;

/** A shape takes a worker to find. Remembering it halves the round trips of a request for one frame. */
const shapes = new LRUCache<string, FrameShape>({ max: 4096 });

export interface MessageLayout {
  /** Frames in a message. Each chunk begins a new one. */
  batch: number;
  header: boolean;
  /** Left free before each header, for the reader's own use. A multiple of four. */
  gapBytes?: number;
  /** For a reader that keeps time. */
  steady: boolean;
}

/** Checks a request for frames, and throws an `InputError` if it is wrong. No frame is computed yet. */
export async function openFrames(
  pool: Pool,
  shared: SharedScenario,
  engineOptions: JointOptions,
  wanted: Partial<FrameRange>,
  { signal, limits }: { signal?: AbortSignal; limits?: WorkLimits } = {},
): Promise<FrameSource> {
  const scenario = scenarioOf(shared);
  const options = resolveJoint(scenario, engineOptions);
  const range = resolveJointRange(scenario, options, wanted);
  const key = `${shared.id} ${JSON.stringify(options)}`;
  const estimatedMs = shapeMs(scenario, options.domain) + (linksOf(options).length - 1) * instantCost(scenario).frameMs;
  const shape =
    shapes.get(key) ?? (await pool.job(signal).run(describeFrames, { scenario: shared, options }, estimatedMs));
  shapes.set(key, shape);
  return new FrameSource(pool, { scenario: shared, options }, shape, range, signal, limits);
}

export class FrameSource {
  readonly scenario: Outline;
  readonly options: ResolvedJoint;
  readonly frameBytes: number;
  readonly cost: FrameCost;
  readonly #pool: Pool;
  readonly #link: tasks.LinkInput & { shape: FrameShape; work: DirectWork };
  readonly #signal?: AbortSignal;

  constructor(
    pool: Pool,
    link: tasks.LinkInput,
    readonly shape: FrameShape,
    readonly range: FrameRange,
    signal?: AbortSignal,
    limits?: WorkLimits,
  ) {
    this.scenario = scenarioOf(link.scenario);
    this.options = link.options;
    this.frameBytes = floatsPerFrame(shape) * 4;
    this.cost = frameCost(this.scenario, link.options, shape, range.stride);
    this.#pool = pool;
    // Each link counts its own instants.
    const instantMs = directInstantMs(this.scenario, link.options.components, shape) / linksOf(link.options).length;
    this.#link = { ...link, shape, work: { ...limits, of: 'frames', instantMs, instants: 0 } };
    this.#signal = signal;
  }

  /** The direct sums that the request may spend. */
  get work(): DirectWork {
    return this.#link.work;
  }

  /** What these frames cost in a format, from their own engine or another. */
  costAs(format: FrameFormat, engine = this.options.engine): FrameCost {
    const { frameMs, loneFrameMs } = frameCost(
      this.scenario,
      { ...this.options, engine },
      this.shape,
      this.range.stride,
    );
    const textMs = format === 'json' ? jsonMs(floatsPerFrame(this.shape)) : 0;
    return { frameMs: frameMs + textMs, loneFrameMs: loneFrameMs + textMs };
  }

  header({ start, count, stride }: FrameRange): FrameHeader {
    return { timeS: frameTimeS(this.scenario, start), firstFrame: start, frames: count, stride, shape: this.shape };
  }

  fittingBatch(wanted: number): number {
    return fittingBatch(wanted, this.frameBytes + HEADER_BYTES, this.cost);
  }

  /** The source's range, as bare samples. */
  samples(): AsyncGenerator<Chunk, void> {
    return this.messages(this.range, { batch: 1, header: false, steady: false }, this.#signal);
  }

  /** Has the workers write the source's range, as bare samples, into a file that is open for writing at any position. */
  writeSamples(fd: number, position: number, onFrames?: (frames: number) => void): Promise<void> {
    const job = this.#pool.job(this.#signal);
    return writeInRuns(this.range, { workers: this.#pool.workers, cost: this.cost }, async (range, framesBefore) => {
      const input = { ...this.#link, range, fd, position: position + framesBefore * this.frameBytes };
      await job.run(writeFrames, input, range.count * this.cost.frameMs);
      onFrames?.(range.count);
    });
  }

  /** Any range of the same stride, as binary messages that lie end to end. */
  messages(frames: FrameRange, { batch, header, gapBytes = 0, steady }: MessageLayout, signal?: AbortSignal) {
    const messageFrames = header ? batch : undefined;
    const producer: ChunkProducer = {
      cost: this.cost,
      frameBytes: this.frameBytes + (header ? gapBytes + HEADER_BYTES : 0),
      batch,
      steadyFrames: steady ? STEADY_CHUNK_S / (frames.stride * this.scenario.radio.framePeriodS) : undefined,
      sharingFrames: this.options.engine === 'dpss' ? powerOfTwoBelow(BLOCK_FRAMES / frames.stride) : undefined,
      usesSlots: true,
      produce: async (job, range, estimatedMs, slot) => {
        const slices: ChunkOutput[] = [];
        for (let done = 0; done < range.count; ) {
          const input = { ...this.#link, range, messageFrames, gapBytes, slot, done };
          const slice = await job.run(renderFrames, input, estimatedMs);
          slices.push(charge(this.#link.work, slice));
          done = slice.done;
        }
        return joined(slices);
      },
    };
    return orderedChunks(this.#pool, frames, producer, signal);
  }

  /** The source's range, as the body of the `json` format. Workers write the text, which costs more than the frames. */
  json(): AsyncGenerator<Chunk, void> {
    const { start, stride } = this.range;
    const producer: ChunkProducer = {
      cost: this.costAs('json'),
      frameBytes: floatsPerFrame(this.shape) * JSON_BYTES_PER_FLOAT,
      batch: 1,
      usesSlots: false,
      produce: async (job, range, estimatedMs) => {
        const input = { ...this.#link, range, framesBefore: (range.start - start) / stride };
        return charge(this.#link.work, await job.run(renderJson, input, estimatedMs));
      },
    };
    return orderedChunks(this.#pool, this.range, producer, this.#signal);
  }
}

function joined(slices: ChunkOutput[]): ChunkOutput {
  if (slices.length === 1) return slices[0];
  return {
    bytes: slices[0].bytes && Buffer.concat(slices.flatMap(({ bytes }) => bytes ?? [])),
    byteLength: slices.reduce((sum, { byteLength }) => sum + byteLength, 0),
    computeMs: slices.reduce((sum, { computeMs }) => sum + computeMs, 0),
  };
}
