import type { EngineOptions, FrameRange } from '../src/engine/options.js';
import type { World } from '../src/model/world.js';
import type { ScenarioInput } from '../src/scenario/schema.js';
import { createEngine, createWorld, floatsPerFrame, frameCount, resolveScenario } from './product.js';
import { secondsFor, type Trial } from './timing.js';

export const PAPER = { preset: 'paper', seed: 1 } satisfies ScenarioInput;
/** Karedal's highway as the paper has it, and the physical one. */
export const HIGHWAYS = [PAPER, { preset: 'physical-convoy', seed: 1 }] satisfies ScenarioInput[];
export type Highway = (typeof HIGHWAYS)[number];

/** A caller's buffer holds this much, or one frame: 64 frames of the paper's grid, and as many bytes of any other. */
export const BUFFER_FLOATS = 64 * 37 * 64 * 2;

export function worldOf(input: ScenarioInput): World {
  return createWorld(resolveScenario(input));
}

export function wholeDrive(world: World): FrameRange {
  return { start: 0, count: frameCount(world.scenario), stride: 1 };
}

/** From a quarter of the drive to three quarters, with the nodes' passing in its middle. */
export function middleHalf(world: World): FrameRange {
  const count = Math.floor(frameCount(world.scenario) / 2);
  return { start: Math.floor(count / 2), count, stride: 1 };
}

/** The middles of equal parts of the drive. An odd count includes the drive's middle, where the nodes pass. */
export function spreadOverDrive(world: World, most: number): FrameRange {
  const frames = frameCount(world.scenario);
  const count = Math.min(most, frames);
  const stride = Math.floor(frames / count);
  return { start: Math.floor((frames - (count - 1) * stride) / 2), count, stride };
}

export function render(world: World, options: EngineOptions, range: FrameRange): Float32Array {
  const engine = createEngine(world, options);
  const samples = new Float32Array(range.count * floatsPerFrame(engine.shape));
  engine.render(range, samples);
  return samples;
}

/** Measures seconds per frame, geometry included. Each trial pays for a new engine, and none for its buffer. */
export function engineTrial(world: World, options: EngineOptions, range = wholeDrive(world)): Trial {
  const floats = floatsPerFrame(createEngine(world, options).shape);
  const chunkFrames = Math.max(1, Math.floor(BUFFER_FLOATS / floats));
  const buffer = new Float32Array(chunkFrames * floats);
  const { start, count, stride } = range;
  const renderAll = () => {
    const engine = createEngine(world, options);
    for (let done = 0; done < count; done += chunkFrames) {
      engine.render({ start: start + done * stride, count: Math.min(chunkFrames, count - done), stride }, buffer);
    }
  };
  return async () => (await secondsFor(renderAll)) / count;
}
