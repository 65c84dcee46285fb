/** Worker side: frames and their statistics. The main thread has checked the options and the ranges. */
import { jointEngineFor } from '../../engine/create.js';
import type { Engine } from '../../engine/engine.js';
import { jointShape } from '../../engine/joint.js';
import type { ResolvedJoint } from '../../engine/joint-options.js';
import type { FrameRange, ResolvedOptions } from '../../engine/options.js';
import { type FrameShape, floatsPerFrame } from '../../engine/shape.js';
import { frameStatistics } from '../../engine/statistics.js';
import { frameEncoder } from '../../formats/frame-formats.js';
import { asBytes, encodeHeader, type FrameHeader, HEADER_BYTES } from '../../formats/wire.js';
import { frameTimeS } from '../../scenario/frames.js';
import { linksOf } from '../../scenario/joint-ends.js';
import type { DirectWork } from '../direct-work.js';
import type { SharedScenario } from '../scenarios/shared-scenario.js';
import { cached, cachedWorld } from '../threads/worker-cache.js';
import { detours, TaskDetours } from '../threads/worker-detours.js';
import { writeAt } from './frame-file.js';
import type { ChunkOutput } from './ordered-chunks.js';

/** A task gives its thread back after this long and one block, however far off the estimate of its frames was. */
const SLICE_MS = 10;
/** Frames are written while they are still in the core's own cache. */
const WRITE_BYTES = 400 * 2 ** 10;
const MIB = 2 ** 20;

export interface LinkInput {
  scenario: SharedScenario;
  options: ResolvedJoint;
}

interface RangeInput extends LinkInput {
  shape: FrameShape;
  range: FrameRange;
  work: DirectWork;
}

interface SliceInput extends RangeInput {
  /**
   * Makes the bytes finished messages of this many frames, each behind its header: a socket can then send each as it
   * lies, in one piece, which also spares the client a copy.
   */
  messageFrames?: number;
  /** Left free before each header. */
  gapBytes?: number;
  slot?: SharedArrayBuffer;
  /** Frames of the range that earlier slices have rendered. */
  done: number;
}

export function describeFrames({ scenario, options }: LinkInput): FrameShape {
  return jointShape(cachedWorld(scenario), options);
}

/** Renders more of a chunk: at its place in the slot, or else into `bytes` of its own. */
export function renderFrames(input: SliceInput): ChunkOutput & { done: number } {
  const { range, messageFrames, gapBytes = 0, slot } = input;
  const { engine, header } = cachedEngine(input);
  const task = new TaskDetours(input.work);
  const startedMs = performance.now();
  const floats = floatsPerFrame(input.shape);
  const bytesOf = (frames: number) =>
    4 * floats * frames + (messageFrames ? (gapBytes + HEADER_BYTES) * Math.ceil(frames / messageFrames) : 0);
  const from = bytesOf(input.done);
  const bytes = slot ? new Uint8Array(slot, from) : new Uint8Array(bytesOf(range.count) - from);

  let { done } = input;
  let at = 0;
  let computeMs = 0;
  // `dpss` pays for a block with its first frame. Were the slice to end there, the reader's next chunk would displace
  // the block, and every frame would pay for it again.
  const fitsBlocks = input.options.engine === 'dpss' || input.options.engine === 'sparse';
  let blockMs = 0;
  for (; done < range.count && computeMs - blockMs < SLICE_MS; done++) {
    const start = range.start + done * range.stride;
    if (messageFrames && done % messageFrames === 0) {
      bytes.set(encodeHeader(header(start, Math.min(messageFrames, range.count - done))), at + gapBytes);
      at += gapBytes + HEADER_BYTES;
    }
    task.step(() =>
      engine.render({ start, count: 1, stride: 1 }, new Float32Array(bytes.buffer, bytes.byteOffset + at, floats)),
    );
    at += 4 * floats;
    const frameMs = performance.now() - startedMs - computeMs;
    computeMs += frameMs;
    if (fitsBlocks) blockMs = Math.max(blockMs, frameMs);
  }
  const own = slot ? undefined : at < bytes.length ? bytes.slice(0, at) : bytes;
  return { bytes: own, byteLength: at, computeMs, done, directInstants: task.instants };
}

/** Writes the samples into an open file, from `position` on. */
export function writeFrames(input: RangeInput & { fd: number; position: number }): void {
  const { range, fd, position } = input;
  const { engine } = cachedEngine(input);
  const floats = floatsPerFrame(input.shape);
  const step = Math.min(range.count, Math.ceil(WRITE_BYTES / (4 * floats)));
  const samples = new Float32Array(step * floats);
  for (let done = 0; done < range.count; done += step) {
    const count = Math.min(step, range.count - done);
    engine.render({ start: range.start + done * range.stride, count, stride: range.stride }, samples);
    writeAt(fd, asBytes(samples.subarray(0, count * floats)), position + done * floats * 4);
  }
}

/** The part of the `json` format that holds these frames. */
export function renderJson(input: RangeInput & { framesBefore: number }): ChunkOutput {
  const { range, shape, framesBefore } = input;
  const { engine, header } = cachedEngine(input);
  const task = new TaskDetours(input.work);
  const startedMs = performance.now();
  const floats = floatsPerFrame(shape);
  const samples = new Float32Array(range.count * floats);
  for (let done = 0; done < range.count; done++) {
    task.step(() =>
      engine.render({ start: range.start + done * range.stride, count: 1, stride: 1 }, samples.subarray(done * floats)),
    );
  }
  const bytes = frameEncoder('json', header(range.start, range.count)).encode(samples, framesBefore);
  const computeMs = performance.now() - startedMs;
  return { bytes, byteLength: bytes.byteLength, computeMs, directInstants: task.instants };
}

/** Items of a JSON array, after a comma unless they are its first. */
export function renderStatistics(input: {
  scenario: SharedScenario;
  options: ResolvedOptions;
  range: FrameRange;
  first: boolean;
}): ChunkOutput {
  const world = cachedWorld(input.scenario);
  const startedMs = performance.now();
  const items = JSON.stringify(frameStatistics(world, input.options, input.range)).slice(1, -1);
  const bytes = new TextEncoder().encode(input.first ? items : `,${items}`);
  return { bytes, byteLength: bytes.byteLength, computeMs: performance.now() - startedMs };
}

function cachedEngine({ scenario, options, shape, range: { stride } }: RangeInput) {
  const world = cachedWorld(scenario);
  const engine: Engine = cached(
    `engine ${scenario.id} ${JSON.stringify(options)}`,
    () => jointEngineFor(world, options, shape, detours),
    () => engineBytes(shape) + (linksOf(options).length - 1) * 2 * MIB + world.bytes,
  );
  const header = (firstFrame: number, frames: number): FrameHeader => {
    return { timeS: frameTimeS(world.scenario, firstFrame), firstFrame, frames, stride, shape };
  };
  return { engine, header };
}

/** What it holds beside the kernel's memory, which a thread's engines share. */
function engineBytes(shape: FrameShape): number {
  return Math.min(1 + (shape.rx * shape.tx) / 8, 16) * MIB + floatsPerFrame(shape) * 16;
}
