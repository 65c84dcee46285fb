/** Signals through the channel on the pool: what the HTTP route, the WebSocket and the command line share. */
import { planLevels } from '../../engine/apply/levels.js';
import { type ApplyOptions, resolveJointFilterOptions, validateSignalOptions } from '../../engine/apply/options.js';
import { checkSignalTime, planSignal, type SignalPlan } from '../../engine/apply/signal.js';
import { withStarts } from '../../engine/apply/starts.js';
import { elementsOf, linksOf } from '../../scenario/joint-ends.js';
import { directInstantMs, instantCost, shapeMs } from '../cost.js';
import { charge, type DirectWork, type WorkLimits } from '../direct-work.js';
import type { Pool } from '../pool.js';
import { type SharedScenario, scenarioOf } from '../scenarios/shared-scenario.js';
import { workerTask } from '../threads/task.js';
import { type SignalCost, samplesInWindow, signalCost } from './signal-cost.js';
import { SignalRun } from './signal-run.js';
import type { describeFilter, filterWindow } from './signal-task.js';
import { inSlots } from './window-slots.js';

const DESCRIBE = workerTask<typeof describeFilter>('signal-task', 'describeFilter');
const FILTER = workerTask<typeof filterWindow>('signal-task', 'filterWindow');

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
  const describeMs = Math.max(
    shapeMs(scenarioOf(scenario), 'taps', options.components),
    links.length * instantCost(scenarioOf(scenario), options.components).loneFrameMs,
  );
  const description = await job.run(DESCRIBE, { scenario, options }, describeMs);
  const plan = withStarts(
    planSignal(description.layout, timeS),
    elementsOf(scenarioOf(scenario), options.tx),
    startSample,
  );
  const cost = signalCost(scenarioOf(scenario), options, description.links);
  const windowSamples = samplesInWindow(cost, plan);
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
