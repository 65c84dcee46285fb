/** What the server estimates for a request, and the time of one core that the same work takes. */
import { resolveJoint } from '../../src/engine/joint-options.js';
import type { FrameShape } from '../../src/engine/shape.js';
import { frameCost, instantCost, parseMs, worldMs } from '../../src/pool/cost.js';
import { packScenario } from '../../src/pool/scenarios/shared-scenario.js';
import {
  createEngine,
  createWorld,
  floatsPerFrame,
  frameCount,
  resolveScenario,
  scenarioWarnings,
} from '../product.js';
import { cpuMs } from '../timing.js';
import type { Request } from './requests.js';

/** In milliseconds. `run` is the first frame and those after it. */
export interface Work {
  post: number;
  first: number;
  run: number;
}

export interface Measured extends Work {
  frames: number;
}

/** A run ends after this long, or with the drive. */
const RUN_MS = 100;
/** No task takes less on its way through the pool. */
const TASK_MS = 1;

/** `undefined` if the product refuses the request. */
export function shapeOf({ scenario, options }: Request): FrameShape | undefined {
  try {
    return createEngine(createWorld(resolveScenario(scenario)), options).shape;
  } catch (error) {
    if ((error as Error).name === 'InputError') return undefined;
    throw error;
  }
}

export function measure({ scenario: input, options, stride, place }: Request): Measured {
  const text = JSON.stringify(input);
  const startMs = cpuMs();
  const scenario = resolveScenario(JSON.parse(text));
  scenarioWarnings(createWorld(scenario));
  const postedMs = cpuMs();
  const engine = createEngine(createWorld(scenario), options);
  const out = new Float32Array(floatsPerFrame(engine.shape));
  const start = Math.floor(place * frameCount(scenario));
  const most = Math.ceil((frameCount(scenario) - start) / stride);
  const render = (done: number) => engine.render({ start: start + done * stride, count: 1, stride: 1 }, out);
  render(0);
  const firstMs = cpuMs();
  let frames = 1;
  // Reading the clock costs as much as a quick frame.
  while (frames < most && ((frames > 64 && frames % 16 !== 0) || cpuMs() - firstMs < RUN_MS)) render(frames++);
  return { post: postedMs - startMs, first: firstMs - postedMs, run: cpuMs() - postedMs, frames };
}

export function estimate({ scenario: input, options, stride }: Request, shape: FrameShape, frames: number): Work {
  const { outline } = packScenario(resolveScenario(input));
  const { frameMs, loneFrameMs } = frameCost(outline, resolveJoint(outline, options), shape, stride);
  // Finding the shape is a task of its own.
  const first = TASK_MS + instantCost(outline).loneFrameMs + loneFrameMs;
  const post = TASK_MS + parseMs(outline.jsonBytes) + 2 * worldMs(outline);
  return { post, first, run: first + (frames - 1) * frameMs };
}
