import type { NodeInput, Pattern, ScenarioInput } from '../../src/scenario/schema.js';
import { compareCases } from '../cases.js';
import { BUFFER_FLOATS, engineTrial, middleHalf, worldOf } from '../drive.js';
import type { Goal } from '../goals.js';
import { writingTrial } from '../limits.js';
import { decibels, milliseconds, table, times } from '../markdown.js';
import { createEngine, floatsPerFrame, resolveScenario } from '../product.js';
import { Reference } from '../reference.js';
import type { Run, Section } from '../section.js';
import { interleavedMedians } from '../timing.js';

type Antennas = NonNullable<NodeInput['antennas']>;

interface Highway {
  name: string;
  base: ScenarioInput;
  /** With a hundredth of the diffuse scatterers, which `geometry` can sum for a large array. */
  thinned: ScenarioInput['environment'];
}

const HIGHWAYS: Highway[] = [
  { name: '`highway-v2i`', base: { preset: 'highway-v2i', seed: 1 }, thinned: { diffuse: { count: 40 } } },
  {
    name: '`physical-overtaking`',
    base: { preset: 'physical-overtaking', seed: 1 },
    thinned: { roadside: { scatterersPerM: 0.01 } },
  },
];
const HALF_WAVELENGTH_M = 0.0254;
const WIDE_FRAMES = 256;
const cost = { format: times, bound: 'at most' } as const;

/** In place of each node's own antenna, and about its place. */
function withAntennas(base: ScenarioInput, ...ends: Antennas[]): ScenarioInput {
  const nodes = resolveScenario(base).nodes.map((node, end) => {
    const placed = ({ offsetM = [], ...rest }: Antennas[number]) => ({
      ...rest,
      offsetM: node.antennas[0].offsetM.map((m, axis) => m + (offsetM[axis] ?? 0)),
    });
    return end < ends.length ? { ...node, antennas: ends[end].map(placed) } : node;
  });
  return { ...base, nodes };
}

function row(elements: number): Antennas {
  return Array.from({ length: elements }, (_, k) => ({ offsetM: [0, (k - (elements - 1) / 2) * HALF_WAVELENGTH_M] }));
}

/** A sample a degree, as in an MSI file: a broad lobe with the ripple of a car's roof. */
function sampledPattern(): Pattern {
  const angleDeg = Array.from({ length: 360 }, (_, degree) => degree);
  const cut = (lossDb: (rad: number) => number) => ({
    angleDeg,
    lossDb: angleDeg.map((degree) => lossDb((degree * Math.PI) / 180)),
  });
  return {
    peakGainDbi: 5,
    horizontal: cut((rad) => 6 * Math.sin(rad / 2) ** 2 + 2 * Math.sin(4 * rad) ** 2),
    vertical: cut((rad) => 6 * Math.sin(rad / 2) ** 2 + 15 * Math.sin(rad) ** 2),
  };
}

async function narrow({ name, base }: Highway, run: Run): Promise<{ markdown: string; goals: Goal[] }> {
  const sampled = [{ pattern: sampledPattern() }];
  const { seconds, markdown } = await compareCases(
    [
      { name: `${name}: one isotropic pair`, scenario: base },
      { name: '4 × 4 elements', scenario: withAntennas(base, row(4), row(4)) },
      { name: 'sampled patterns', scenario: withAntennas(base, sampled, sampled) },
      { name: 'dipole to sector', scenario: withAntennas(base, [{ pattern: 'dipole' }], [{ pattern: 'sector' }]) },
    ],
    run,
    middleHalf,
  );
  const [pairS, arrayS, sampledS] = seconds;
  return {
    markdown,
    goals: [
      { ...cost, name: `4 × 4 elements over one pair, ${name}`, value: arrayS / pairS, reach: 6, aim: 4 },
      { ...cost, name: `sampled patterns over isotropic, ${name}`, value: sampledS / pairS, reach: 2, aim: 1.3 },
    ],
  };
}

async function wide({ name, base, thinned }: Highway, run: Run): Promise<{ cells: string[]; goal: Goal }> {
  const scenario = { ...withAntennas(base, row(8), row(8)), radio: { preset: 'nr-sidelink-15khz' } } as const;
  const error = new Reference(worldOf({ ...scenario, environment: thinned }), {}, true).promisedError(name);
  const world = worldOf(scenario);
  const range = { ...middleHalf(world), count: WIDE_FRAMES };
  const trials = [
    engineTrial(world, {}, range),
    writingTrial(floatsPerFrame(createEngine(world).shape), BUFFER_FLOATS),
  ];
  const [frameS, writingS] = await interleavedMedians(trials, run.longRepeats);
  return {
    cells: [name, milliseconds(frameS), times(frameS / writingS), decibels(error)],
    goal: {
      name: `a frame of 8 × 8 elements and 1272 subcarriers, ${name}`,
      value: frameS,
      format: milliseconds,
      bound: 'at most',
      reach: 47e-3,
      aim: writingS,
    },
  };
}

export const antennas: Section = async (run) => {
  const [narrows, wides] = [[], []] as [Awaited<ReturnType<typeof narrow>>[], Awaited<ReturnType<typeof wide>>[]];
  for (const highway of HIGHWAYS) narrows.push(await narrow(highway, run));
  for (const highway of HIGHWAYS) wides.push(await wide(highway, run));
  return {
    title: 'Arrays and patterns',
    blocks: [
      '`dpss` on one thread, over the middle 3.6 s of each drive.',
      ...narrows.map(({ markdown }) => markdown),
      `8 × 8 elements on 1272 subcarriers × 14 symbols, over ${WIDE_FRAMES} frames of 9.1 MB. The error is that of ` +
        'one frame with a hundredth of the diffuse scatterers.',
      table(
        ['scene', 'per frame', 'over writing it', 'error to eq. (1)'],
        wides.map(({ cells }) => cells),
      ),
    ],
    goals: [...narrows.flatMap(({ goals }) => goals), ...wides.map(({ goal }) => goal)],
  };
};
