/** Seeded random requests: a preset of any model, with a few things changed as users change them. */
import type { LinkChoice } from '../../src/engine/network/options.js';
import type { EngineOptions } from '../../src/engine/options.js';
import { type Random, randomStream } from '../../src/model/random.js';
import type { NodeInput } from '../../src/scenario/node-schema.js';
import { PRESETS } from '../../src/scenario/presets.js';
import type { ScenarioInput } from '../../src/scenario/schema.js';

/** `sparse` is frames too, from that engine and far apart. */
export const KINDS = ['frames', 'sparse', 'apply', 'links'] as const;
export type Kind = (typeof KINDS)[number];

export interface Request {
  kind: Kind;
  /** The preset, and the changes. */
  words: string[];
  scenario: ScenarioInput & { nodes: NodeInput[]; environment: Record<string, unknown> };
  options: EngineOptions;
  choice: LinkChoice;
  stride: number;
  /** Where in the drive it starts, from 0 to 1. */
  place: number;
}

const DURATION_S = 7.2;
const MOST_CHANGES = 4;

class Draw {
  constructor(readonly random: Random) {}

  of<Value>(...values: Value[]): Value {
    return values[Math.floor(this.random.uniform() * values.length)];
  }

  /** Evenly over the decades, to two digits. */
  between(least: number, most: number): number {
    return Number((least * (most / least) ** this.random.uniform()).toPrecision(2));
  }

  whole(least: number, most: number): number {
    return Math.round(this.between(least, most));
  }
}

/** Changes a request, and says how. */
type Change = (request: Request, draw: Draw) => object;

const radio = ({ scenario }: Request, change: object) => {
  scenario.radio = { ...scenario.radio, ...change };
  return change;
};
const option = ({ options }: Request, change: EngineOptions) => Object.assign(options, change) && change;
const anEnd = ({ scenario }: Request, draw: Draw) => draw.of(...scenario.nodes.slice(0, 2));

function equip(node: NodeInput, change: NodeInput['array'] & object) {
  node.array = { ...node.array, ...change };
  node.antennas = undefined;
  return { [node.id]: change };
}

/** Replaces a node's motion by points about where it was. */
function onTrack(node: NodeInput, rateHz: number, offsetM: (timeS: number) => number[]): void {
  const [xM, yM, zM = 0] = node.positionM ?? node.track?.positionM[0] ?? [0, 0];
  const timeS = Array.from({ length: Math.ceil(DURATION_S * rateHz) + 1 }, (_, k) => k / rateHz);
  const positionM = timeS.map(offsetM).map(([east, north]) => [xM + east, yM + north, zM]);
  Object.assign(node, { track: { timeS, positionM }, positionM: undefined, velocityMps: undefined });
}

const listedPlace = (draw: Draw) => [400 * draw.random.uniform() - 200, draw.of(-1, 1) * draw.between(4, 60), 1];

const ENVIRONMENTS: Record<string, (draw: Draw) => object[]> = {
  highway: (draw) => [
    { diffuse: { count: draw.whole(20, 100_000), law: draw.of('path-length', 'distance-product') } },
    { static: { count: draw.whole(10, 5000) }, mobile: { count: draw.whole(10, 5000) } },
    { road: { centerlineM: [-1, 1].map((side) => [side * draw.between(300, 20_000), 0]) } },
    {
      scatterers: Array.from({ length: draw.whole(10, 3000) }, () => ({
        positionM: listedPlace(draw),
        exponent: draw.between(1, 4),
      })),
    },
  ],
  physical: (draw) => [
    { roadside: { scatterersPerM: draw.between(0.1, 20) } },
    { traffic: { perKm: draw.whole(5, 120) } },
    { signs: { perKm: draw.whole(5, 1000) } },
    { reachM: draw.between(100, 3000) },
    { reflections: draw.of(0, 1, 2, 3) },
    { scatterers: Array.from({ length: draw.whole(10, 1000) }, () => ({ positionM: listedPlace(draw) })) },
  ],
  cdl: (draw) => [{ updateS: draw.between(1e-3, 1) }, { delaySpreadS: draw.between(1e-8, 3e-6) }],
  tr37885: (draw) => [{ updateS: draw.between(1e-3, 1) }],
  tdl: (draw) => [{ maxDopplerHz: draw.between(10, 50_000) }, { correlation: 'high' }],
  paths: (draw) => [ownPaths(draw)],
};
ENVIRONMENTS.rural = ENVIRONMENTS.highway;

function ownPaths(draw: Draw) {
  const [latestS, fastestHz] = [draw.between(1e-7, 1e-5), draw.between(10, 20_000)];
  const path = () => ({
    delayS: latestS * draw.random.uniform(),
    dopplerHz: fastestHz * (2 * draw.random.uniform() - 1),
    gain: [draw.random.gaussian(), draw.random.gaussian()],
  });
  return { paths: Array.from({ length: draw.whole(5, 5000) }, path) };
}

const environment: Change = ({ scenario }, draw) => {
  const change = draw.of(...ENVIRONMENTS[scenario.environment.model as string](draw));
  Object.assign(scenario.environment, change);
  return change;
};

const SCENE_CHANGES: Change[] = [
  environment,
  environment,
  (request, draw) => radio(request, { carrierHz: draw.of(700e6, 28e9, 60e9, 77e9) }),
  (request, draw) => {
    const subcarriers = draw.whole(12, 3300);
    return radio(request, { subcarriers, subcarrierSpacingHz: Math.round(draw.between(1e6, 3e9) / subcarriers) });
  },
  (request, draw) => {
    const [symbolsPerFrame, symbolPeriodS] = [draw.whole(1, 300), draw.between(2e-6, 1e-4)];
    return radio(request, { symbolsPerFrame, symbolPeriodS, framePeriodS: symbolsPerFrame * symbolPeriodS });
  },
  (request, draw) => radio(request, { framePeriodS: draw.between(0.03, 0.3) }),
  (request, draw) => equip(anEnd(request, draw), { rows: draw.of(1, 2, 4), columns: draw.of(2, 4, 8) }),
  (request, draw) => equip(anEnd(request, draw), { columns: 4, spacingWavelengths: draw.between(1, 60) }),
  (request, draw) => equip(anEnd(request, draw), { pattern: draw.of('dipole', 'sector'), tiltDeg: draw.of(0, 0, 10) }),
  (request, draw) => {
    const [node, speedMps] = [anEnd(request, draw), draw.between(1, 140)];
    Object.assign(node, { positionM: node.positionM ?? node.track?.positionM[0], track: undefined });
    node.velocityMps = [speedMps, 0];
    return { [node.id]: { speedMps } };
  },
  (request, draw) => {
    const [node, radiusM, speedMps] = [anEnd(request, draw), draw.between(8, 500), draw.between(3, 15)];
    const rateHz = draw.between(1, 1000);
    onTrack(node, rateHz, (timeS) => {
      const angleRad = (speedMps * timeS) / radiusM;
      return [radiusM * Math.sin(angleRad), radiusM * (1 - Math.cos(angleRad))];
    });
    return { [node.id]: { radiusM, speedMps, rateHz } };
  },
  (request, draw) => {
    const [node, jitterM, rateHz] = [anEnd(request, draw), draw.between(1e-3, 0.3), draw.of(1, 10, 10, 100)];
    const speedMps = draw.of(0, 0, 20);
    const noiseM = () => jitterM * draw.random.gaussian();
    onTrack(node, rateHz, (timeS) => [speedMps * timeS + noiseM(), noiseM()]);
    return { [node.id]: { jitterM, rateHz, speedMps } };
  },
];

const FILTER_CHANGES: Change[] = [
  (request, draw) => option(request, { tolerance: draw.of(1e-5, 1e-3) }),
  (request) => option(request, { normalize: 'power' }),
  (request, draw) => option(request, { components: [draw.of('diffuse', 'los')] }),
];

const taps: Change = (request) => option(request, { domain: 'taps' });
const stride: Change = (request, draw) =>
  Object.assign(request, { stride: draw.whole(2, 500) }) && { stride: request.stride };
const engine =
  (...names: EngineOptions['engine'][]): Change =>
  (request, draw) =>
    option(request, { engine: draw.of(...names) });

/** Adds vehicles in both directions about the first node, and chooses among their links. */
const network: Change = (request, draw) => {
  const { nodes } = request.scenario;
  const [vehicles, lengthM] = [draw.whole(1, 300), draw.between(300, 5000)];
  const [xM, yM] = nodes[0].positionM ?? nodes[0].track?.positionM[0] ?? [0, 0];
  for (let k = 0; k < vehicles; k++) {
    const positionM = [xM + lengthM * (draw.random.uniform() - 0.5), yM + 3.5 * (k % 2)];
    nodes.push({ id: `vehicle ${k}`, positionM, velocityMps: [k % 2 ? -20 : 20, 0] });
  }
  const among = draw.of<LinkChoice>({}, { rangeM: draw.between(50, 1000) }, { tx: nodes[0].id });
  request.choice = { ...among, fading: draw.of(true, false), format: draw.of('json', 'npy') };
  return { vehicles, lengthM, ...request.choice };
};

/** What every request of a kind has, and what it may have. */
const CHANGES: Record<Kind, { always: Change[]; some: Change[] }> = {
  frames: {
    always: [],
    some: [...SCENE_CHANGES, ...FILTER_CHANGES, taps, stride, engine('dpss-frame', 'soce', 'geometry')],
  },
  sparse: { always: [engine('sparse'), stride], some: [...SCENE_CHANGES, ...FILTER_CHANGES, taps] },
  apply: { always: [], some: [...SCENE_CHANGES, ...FILTER_CHANGES, engine('geometry')] },
  links: { always: [network], some: SCENE_CHANGES },
};

/** The models that have no preset. */
function delayLine(draw: Draw): ScenarioInput {
  const profile = draw.of('highwayNlos', 'TDL-A', 'TDL-D');
  const environment = draw.of<object>({ model: 'tdl', profile }, { model: 'paths', ...ownPaths(draw) });
  return { durationS: DURATION_S, nodes: [{ id: 'a' }, { id: 'b' }], environment };
}

const brief = (change: object) =>
  JSON.stringify(change, (_, value) => (Array.isArray(value) && value.length > 4 ? value.length : value))
    .replace(/"/g, '')
    .slice(1, -1);

/** It may be one that the product refuses. */
export function randomRequest(seed: number, kind: Kind, index: number): Request {
  const draw = new Draw(randomStream(seed, kind, index));
  const name = draw.of(...Object.keys(PRESETS), '', '');
  const base = name ? structuredClone(PRESETS[name].scenario) : delayLine(draw);
  const request: Request = {
    kind,
    words: [name || brief(base.environment ?? {})],
    scenario: { ...base, seed: index } as Request['scenario'],
    options: {},
    choice: {},
    stride: 1,
    place: 0.8 * draw.random.uniform(),
  };
  const { always, some } = CHANGES[kind];
  for (let left = draw.whole(1, MOST_CHANGES); left > 0; left--)
    request.words.push(brief(draw.of(...some)(request, draw)));
  for (const change of always) request.words.push(brief(change(request, draw)));
  return request;
}
