/** What a map shows, for the routes and the commands alike. Each function throws an `InputError` for a wrong request. */
import { type Static, Type } from '@sinclair/typebox';
import { CoverageGridSchema } from '../../engine/network/coverage.js';
import { checkPlaced } from '../../engine/network/options.js';
import { EngineOptionsSchema, resolveOptions, TIME_PARAMETER } from '../../engine/options.js';
import { checkLinkTimes, linkEnds } from '../../scenario/link-ends.js';
import { resolveComponents } from '../../scenario/models/index.js';
import { fieldError } from '../../scenario/validate.js';
import { instantCost, seconds, worldMs } from '../cost.js';
import type { Job } from '../pool.js';
import { workerTask } from '../threads/task.js';
import type * as tasks from './place-task.js';
import { type SharedScenario, scenarioOf } from './shared-scenario.js';

const roadsJson = workerTask<typeof tasks.roadsJson>('place-task', 'roadsJson');
const trafficJson = workerTask<typeof tasks.trafficJson>('place-task', 'trafficJson');
const coverageJson = workerTask<typeof tasks.coverageJson>('place-task', 'coverageJson');

/** Each place is a new link, whose paths must be found before they are traced. */
const TRACES_A_PLACE = 4;

const { tx, rx, components } = EngineOptionsSchema.properties;
export const TrafficQuerySchema = Type.Object({ ...TIME_PARAMETER, tx, rx });
export const CoverageQuerySchema = Type.Object({ ...CoverageGridSchema.properties, ...TIME_PARAMETER, tx, components });

/** Makes the answer's JSON, in pieces. */
export type PlaceList = (job: Job) => Promise<Uint8Array[]>;

export function openRoads(shared: SharedScenario): PlaceList {
  return (job) => job.run(roadsJson, shared, worldMs(scenarioOf(shared)));
}

export function openTraffic(shared: SharedScenario, query: Static<typeof TrafficQuerySchema>): PlaceList {
  const scenario = scenarioOf(shared);
  const { timeS = scenario.startS } = query;
  const { tx, rx } = resolveOptions(scenario, { tx: query.tx, rx: query.rx });
  checkLinkTimes(scenario, { tx, rx }, timeS);
  return (job) => job.run(trafficJson, { scenario: shared, timeS, tx, rx }, instantCost(scenario).loneFrameMs);
}

export function openCoverage(
  shared: SharedScenario,
  { tx, components: asked, ...grid }: Static<typeof CoverageQuerySchema>,
  maxWorkS = Number.POSITIVE_INFINITY,
): PlaceList {
  const scenario = scenarioOf(shared);
  checkPlaced(scenario);
  const [sender = scenario.nodes[0]] = linkEnds(scenario, tx);
  const node = scenario.nodes.indexOf(sender);
  const { timeS = scenario.startS, columns, rows } = grid;
  // Only the transmitter has to exist.
  const alone = { ...scenario, nodes: [sender] };
  checkLinkTimes(alone, {}, timeS);
  const components = resolveComponents(scenario.environment, asked);
  const placeMs = TRACES_A_PLACE * instantCost(scenario, components).frameMs;
  const most = Math.max(1, Math.floor((maxWorkS * 1000) / placeMs));
  if (columns * rows > most) {
    const message =
      `${columns * rows} places would take about ${seconds(columns * rows * placeMs)} s, past the limit of ` +
      `${maxWorkS} s; ask for at most ${most} at a time, or raise PROLATE_MAX_FRAME_WORK_S`;
    throw fieldError('limit-exceeded', '/rows', message);
  }
  const input = { scenario: shared, query: { ...grid, timeS, node, components } };
  return (job) => job.run(coverageJson, input, worldMs(scenario) + columns * rows * placeMs);
}
