/** What the server estimates for a request, and the time of one core that the same work takes. */
import { checkMs, type FrameCost, parseMs } from '../../src/pool/cost.js';
import { type Outline, packScenario } from '../../src/pool/scenarios/shared-scenario.js';
import { createWorld, resolveScenario, scenarioWarnings } from '../product.js';
import { cpuMs } from '../timing.js';
import type { Request } from './requests.js';
import { OPEN } from './runs.js';

/** In milliseconds. `run` is the first step and those after it. */
export interface Work {
  post: number;
  first: number;
  run: number;
}

export interface Measured extends Work {
  steps: number;
}

export interface Accepted {
  outline: Outline;
  cost: FrameCost;
}

/** A run ends after this long, or with the drive. */
const RUN_MS = 100;
/** No task takes less on its way through the pool. */
const TASK_MS = 1;

/** `undefined` if the product refuses the request. */
export function accept(request: Request): Accepted | undefined {
  try {
    const scenario = resolveScenario(request.scenario);
    const { outline } = packScenario(scenario);
    return { outline, cost: OPEN[request.kind](request, createWorld(scenario), outline).cost };
  } catch (error) {
    if ((error as Error).name === 'InputError') return undefined;
    throw error;
  }
}

export function measure(request: Request, { outline }: Accepted): Measured {
  const text = JSON.stringify(request.scenario);
  const startMs = cpuMs();
  const scenario = resolveScenario(JSON.parse(text));
  scenarioWarnings(createWorld(scenario));
  const postedMs = cpuMs();
  const { count, take } = OPEN[request.kind](request, createWorld(scenario), outline);
  take(0);
  const firstMs = cpuMs();
  let steps = 1;
  // Reading the clock costs as much as a quick frame.
  while (steps < count && ((steps > 64 && steps % 16 !== 0) || cpuMs() - firstMs < RUN_MS)) take(steps++);
  return { post: postedMs - startMs, first: firstMs - postedMs, run: cpuMs() - postedMs, steps };
}

export function estimate({ outline, cost }: Accepted, steps: number): Work {
  const first = TASK_MS + cost.loneFrameMs;
  const post = TASK_MS + parseMs(outline.jsonBytes) + checkMs(outline);
  return { post, first, run: first + (steps - 1) * cost.frameMs };
}
