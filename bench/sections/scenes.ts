import type { ScenarioInput } from '../../src/scenario/schema.js';
import { compareCases } from '../cases.js';
import { middleHalf } from '../drive.js';
import { times } from '../markdown.js';
import { resolveScenario } from '../product.js';
import type { Section } from '../section.js';

const BASE = { preset: 'highway-v2i', seed: 1 } satisfies ScenarioInput;
/** "About the same" as on 500 m. */
const LONG_ROAD_FACTOR = 1.5;

const { nodes, durationS } = resolveScenario(BASE);

/** The same drive through a bend of 300 m radius, braking from 120 to 80 km/h, with a point every 0.1 s. */
function throughBend(): ScenarioInput {
  const radiusM = 300;
  const onArc = (alongM: number, leftM: number) => [
    (radiusM - leftM) * Math.sin(alongM / radiusM),
    radiusM - (radiusM - leftM) * Math.cos(alongM / radiusM),
  ];
  const timeS = Array.from({ length: Math.round(durationS * 10) + 1 }, (_, i) => i / 10);
  const positionM = timeS.map((t) => onArc(-100 + ((120 - (20 * t) / durationS) / 3.6) * t, -2.25));
  const centerlineM = Array.from({ length: 51 }, (_, i) => onArc(10 * i - 250, 0));
  return {
    ...BASE,
    nodes: [{ id: 'car', track: { timeS, positionM } }, nodes[1]],
    environment: { road: { centerlineM } },
  };
}

/** Forty times the road and its diffuse scatterers, and `factor` times the signs and vehicles. */
function longRoad(factor: number): ScenarioInput {
  const environment = {
    road: { centerlineM: [-10_000, 10_000].map((xM) => [xM, 0]) },
    static: { count: 6 * factor },
    mobile: { count: 5 * factor },
    diffuse: { count: 160_000 },
  };
  return { ...BASE, environment };
}

export const scenes: Section = async (run) => {
  const { seconds, markdown } = await compareCases(
    [
      { name: '500 m of straight road', scenario: BASE },
      { name: '20 km of road, at the same densities: 440 signs and vehicles', scenario: longRoad(40) },
      { name: '20 km of road, with only 11 signs and vehicles', scenario: longRoad(1) },
      { name: 'a track that brakes through a bend', scenario: throughBend() },
    ],
    run,
    middleHalf,
  );
  const [pairS, busyRoadS, longRoadS] = seconds;
  const cost = { format: times, bound: 'at most' } as const;
  return {
    title: 'Tracks and long roads',
    blocks: ['`dpss` on one thread, over the middle 3.6 s of the `highway-v2i` drive, with one change each.', markdown],
    goals: [
      {
        ...cost,
        name: 'a 20 km road over 500 m, 11 signs and vehicles',
        value: longRoadS / pairS,
        reach: LONG_ROAD_FACTOR,
      },
      { ...cost, name: 'the same with 440 signs and vehicles', value: busyRoadS / pairS, reach: LONG_ROAD_FACTOR },
    ],
  };
};
