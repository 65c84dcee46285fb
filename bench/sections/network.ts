import type { LiveStep } from '../../src/client/index.js';
import { type Fleet, highwayFleet, townFleet } from '../fleets.js';
import { milliseconds, table, times, whole } from '../markdown.js';
import type { Run, Section } from '../section.js';
import { type Server, WORKERS, withServer } from '../server.js';
import { median, secondsFor } from '../timing.js';
import { megabytes, peakResidentBytes } from './memory.js';

const STEP_S = 0.1;
const RANGE_M = 500;
const PER_KM = 50;
const DAY_S = 86_400;

interface Case {
  name: string;
  fleet: Fleet;
  fading?: boolean;
  /** Its links' own paths take too long to check them against. */
  isUnchecked?: boolean;
}

const peakBytes = ({ pid }: Server) => (process.platform === 'linux' ? peakResidentBytes(pid) : Number.NaN);

function nodesAt({ nodes }: Fleet, timeS: number): LiveStep['nodes'] {
  return nodes.map(({ positionM, ...node }) => ({
    ...node,
    positionM: positionM.map((placeM, axis) => placeM + node.velocityMps[axis] * timeS),
  }));
}

function timeSteps({ fleet, fading, isUnchecked }: Case, run: Run) {
  return withServer(async (server) => {
    const { client } = server;
    const { id } = await client.createScenario(fleet);
    const live = await client.live(id);
    const stepAt = (timeS: number) =>
      live.step({ timeS, nodes: nodesAt(fleet, timeS), links: { rangeM: RANGE_M, fading } });
    const { links } = await stepAt(0);
    for (const { tx, rx, rxPowerDbm } of isUnchecked
      ? []
      : [1, 2, 3].map((k) => links[Math.floor((k * links.length) / 4)])) {
      const [exact] = await client.statistics(id, { tx, rx });
      const offDb = Math.abs(Number(exact.rxPowerDbm) - Number(rxPowerDbm));
      if (!(offDb <= 0.1)) throw new Error(`The link from ${tx} to ${rx} is ${offDb} dB off its paths.`);
    }
    const steps = 6 * (1 + run.repeats);
    const takenS = [];
    for (let step = 1; step <= steps; step++) takenS.push(await secondsFor(() => stepAt(step * STEP_S)));
    live.close();
    // The first half pays for compiling.
    return { links: links.length, stepS: median(takenS.slice(steps >> 1)), peak: peakBytes(server) };
  });
}

/** The peak after each quarter of a day, in which four vehicles drive 2,000 km. Each step has links and a frame. */
function dayPeaks(steps: number): Promise<number[]> {
  return withServer(async (server) => {
    const fleet = { ...highwayFleet(8, PER_KM, DAY_S), radio: { symbolsPerFrame: 2, framePeriodS: DAY_S / steps } };
    fleet.nodes = fleet.nodes
      .filter(({ velocityMps }) => velocityMps[0] > 0)
      .map((node) => ({ ...node, velocityMps: [24, 0] }));
    const live = await server.client.live((await server.client.createScenario(fleet)).id);
    const peaks = [];
    for (let step = 1; step <= steps; step++) {
      const timeS = (step * DAY_S) / steps;
      await live.step({ timeS, nodes: nodesAt(fleet, timeS), links: true, frames: [{ tx: 'v0', rx: 'v4' }] });
      if (step % (steps / 4) === 0) peaks.push(peakBytes(server));
    }
    live.close();
    return peaks;
  });
}

export const network: Section = async (run) => {
  const cases: Case[] = [
    { name: '200 vehicles on the highway', fleet: highwayFleet(200, PER_KM) },
    { name: '1,000 vehicles on the highway', fleet: highwayFleet(1000, PER_KM) },
    { name: '50 vehicles in a town of 36 blocks', fleet: townFleet(50, 'blocks') },
    { name: '200 on the highway, twice as dense', fleet: highwayFleet(200, 2 * PER_KM) },
    { name: '200 on the highway, with `fading`', fleet: highwayFleet(200, PER_KM), fading: true },
    { name: '10 in that town, built of 720 houses', fleet: townFleet(10, 'terraces'), isUnchecked: true },
  ];
  const results = [];
  for (const each of cases) results.push({ name: each.name, ...(await timeSteps(each, run)) });
  const [few, many, town] = results;
  const daySteps = run.quick ? 200 : 1000;
  const peaks = await dayPeaks(daySteps);
  return {
    title: 'Networks',
    blocks: [
      `A live connection from the TypeScript client to a new server with ${WORKERS} workers: all links within ${RANGE_M} m as JSON, in steps of ${STEP_S} s. The highway has ${PER_KM} vehicles a kilometre.`,
      table(
        ['scene', 'links', 'a step', 'over real time', 'peak memory'],
        results.map(({ name, links, stepS, peak }) => [
          name,
          whole(links),
          milliseconds(stepS),
          times(STEP_S / stepS),
          megabytes(peak),
        ]),
      ),
      `Over a day's drive in ${whole(daySteps)} steps with links and frames, the peak after each quarter: ${peaks.map(megabytes).join(', ')}.`,
    ],
    goals: [
      ...[few, town].map(({ name, stepS }) => ({
        name: `${name}, over real time`,
        value: STEP_S / stepS,
        format: times,
        bound: 'at least' as const,
        reach: 1,
      })),
      { name: '1,000 vehicles over 200', value: many.stepS / few.stepS, format: times, bound: 'at most', reach: 6 },
      { name: 'server memory with 1,000 vehicles', value: many.peak, format: megabytes, bound: 'at most', reach: 1e9 },
    ],
  };
};
