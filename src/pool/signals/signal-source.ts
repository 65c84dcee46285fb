/** Signals through the channel on the pool: what the HTTP route, the WebSocket and the command line share. */
import { planLevels } from '../../engine/apply/levels.js';
import { type ApplyOptions, resolveJointFilterOptions, validateSignalOptions } from '../../engine/apply/options.js';
import { checkSignalTime, planSignal, type SignalPlan } from '../../engine/apply/signal.js';
import { withStarts } from '../../engine/apply/starts.js';
import { elementsOf, linksOf, sum } from '../../scenario/joint-ends.js';
import { directInstantMs, instantCost } from '../cost.js';
import { charge, type DirectWork, type WorkLimits } from '../direct-work.js';
import { knotMs } from '../fit-cost.js';
import type { Pool } from '../pool.js';
import { type SharedScenario, scenarioOf } from '../scenarios/shared-scenario.js';
import { workerTask } from '../threads/task.js';
import { SignalRun } from './signal-run.js';
import type { describeFilter, filterWindow } from './signal-task.js';
import { inSlots } from './window-slots.js';

const DESCRIBE = workerTask<typeof describeFilter>('signal-task', 'describeFilter');
const FILTER = workerTask<typeof filterWindow>('signal-task', 'filterWindow');

/** A window holds about this much work, and at most this many bytes on its larger side. */
const WINDOW_MS = 8;
const WINDOW_BYTES = 2 ** 20;

/** Estimates, in the manner of cost.ts. */
export interface SignalCost {
  /** No window takes less on a worker that has nothing cached. */
  startMs: number;
  sampleMs: number;
}

export interface SignalSource {
  plan: SignalPlan;
  /** With every default filled in. */
  options: ApplyOptions;
  cost: SignalCost;
  run: SignalRun;
}

/** Checks the options, and prepares for one signal. */
export async function openSignal(
  pool: Pool,
  scenario: SharedScenario,
  { timeS, startSample, linkBudget, noisePowerDb, noiseSeed, ...given }: ApplyOptions,
  signal?: AbortSignal,
  limits?: WorkLimits,
): Promise<SignalSource> {
  const signalOptions = validateSignalOptions({ timeS, startSample, linkBudget, noisePowerDb, noiseSeed });
  const options = resolveJointFilterOptions(scenarioOf(scenario), given);
  checkSignalTime(scenarioOf(scenario), options, timeS);
  // Refuses before any sample is read.
  const links = linksOf(options);
  planLevels(scenarioOf(scenario), links[0], signalOptions);

  const job = pool.job(signal);
  const instant = instantCost(scenarioOf(scenario), options.components);
  const description = await job.run(DESCRIBE, { scenario, options }, links.length * instant.loneFrameMs);
  const plan = withStarts(
    planSignal(description.layout, timeS),
    elementsOf(scenarioOf(scenario), options.tx),
    startSample,
  );
  const costs = description.links.map((link) =>
    signalCost(link, instant.frameMs, (apartS) => knotMs(scenarioOf(scenario), options, link.layout, apartS)),
  );
  const cost = {
    startMs: sum(costs.map(({ startMs }) => startMs)),
    sampleMs: sum(costs.map(({ sampleMs }) => sampleMs)),
  };

  // A window must be worth what it costs to start.
  const timely = Math.max(WINDOW_MS, cost.startMs) / cost.sampleMs;
  const windowSamples = Math.ceil(Math.min(timely, WINDOW_BYTES / (8 * Math.max(plan.tx, plan.rx))));
  // Each link counts its own instants.
  const instantMs =
    directInstantMs(scenarioOf(scenario), options.components, { ...plan, bins: plan.taps }) / links.length;
  const work: DirectWork = { ...limits, of: 'signal', instantMs, instants: 0 };
  const { filter, release } = inSlots(pool.memory, plan.rx, async (window, into) => {
    const input = { scenario, options, window, into, signalOptions, work };
    return charge(work, await job.run(FILTER, input, cost.startMs + window.samples * cost.sampleMs)).output;
  });
  const run = new SignalRun({ plan, filter, release, windowSamples, windowsAtOnce: pool.workers + 1, signal });
  return { plan, options: { ...options, ...signalOptions, timeS: plan.timeS }, cost, run };
}

/** `pathsMs` is the cost of the paths of one element pair at one instant, and `fitMs` the engine's for one knot. */
function signalCost(
  { layout, knotsPerSample }: ReturnType<typeof describeFilter>['links'][number],
  pathsMs: number,
  fitMs: (apartS: number) => number,
): SignalCost {
  const pairs = layout.tx * layout.rx;
  const convolveMs = pairs * layout.taps * 1e-6;
  if (knotsPerSample === undefined) {
    const sampleMs = pairs * pathsMs * (1 + layout.taps / 30) + 10 * convolveMs;
    return { startMs: sampleMs, sampleMs };
  }
  const eachKnotMs = fitMs(1 / (knotsPerSample * layout.sampleRateHz)) + 5 * convolveMs;
  return { startMs: 3 * pairs * pathsMs + 64 * eachKnotMs, sampleMs: convolveMs + knotsPerSample * eachKnotMs };
}
