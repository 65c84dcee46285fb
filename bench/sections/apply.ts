import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';
import type { SignalOptions } from '../../src/engine/apply/options.js';
import type { World } from '../../src/model/world.js';
import type { ScenarioInput } from '../../src/scenario/schema.js';
import { PAPER, worldOf } from '../drive.js';
import { worstError } from '../errors.js';
import { decibels, figure, table, times } from '../markdown.js';
import { createChannelFilter, createLink, createTracer, DEFAULT_TOLERANCE } from '../product.js';
import { withinTolerance } from '../reference.js';
import type { Section } from '../section.js';
import { interleavedMedians, secondsFor, type Trial } from '../timing.js';

const SAMPLE_RATE_HZ = 10e6;
const BURST_SAMPLES = 100_000;
/** `geometry` takes about a millisecond for each sample. */
const CHECKED_SAMPLES = 512;

const LONG_DRIVE_S = 600;

interface Case {
  name: string;
  scenario: ScenarioInput;
  levels?: SignalOptions;
  /** The share of the section's stretch that a slow case is timed over. */
  share?: number;
}

const LONG_PHYSICAL: Case = {
  name: '`physical-convoy` for ten minutes',
  scenario: { preset: 'physical-convoy', seed: 1, durationS: LONG_DRIVE_S },
};

const CASES: Case[] = [
  { name: '`paper`', scenario: PAPER },
  { name: '`paper`, with noise', scenario: PAPER, levels: { noisePowerDb: -20 } },
  { name: '`highway-v2i`', scenario: { preset: 'highway-v2i', seed: 1 } },
  {
    name: '`physical-convoy`, with the link budget',
    scenario: { preset: 'physical-convoy', seed: 1 },
    levels: { linkBudget: true },
  },
  LONG_PHYSICAL,
  {
    name: "`highway-convoy` for ten minutes, on Karedal's road",
    scenario: { preset: 'highway-convoy', seed: 1, durationS: LONG_DRIVE_S },
    share: 0.1,
  },
  {
    name: '`highwayNlos`',
    scenario: { seed: 1, durationS: 7.2, environment: { model: 'tdl', profile: 'highwayNlos' } },
  },
];

const random = xoroshiro128plus(1);
/** QPSK of unit power. */
const BURST = Float32Array.from(
  { length: 2 * BURST_SAMPLES },
  () => (uniformFloat64(random) < 0.5 ? -1 : 1) * Math.SQRT1_2,
);

const middleS = ({ scenario }: World) => scenario.startS + scenario.durationS / 2;

/** Measures samples per second, for bursts back to back around the middle of the drive. */
function applyTrial(world: World, durationS: number, levels?: SignalOptions): Trial {
  const burstS = BURST_SAMPLES / SAMPLE_RATE_HZ;
  const bursts = Math.round(durationS / burstS);
  const applyAll = () => {
    const filter = createChannelFilter(world);
    for (let burst = 0; burst < bursts; burst++) {
      filter.apply(BURST, { timeS: middleS(world) + (burst - bursts / 2) * burstS, ...levels });
    }
  };
  return async () => (bursts * BURST_SAMPLES) / (await secondsFor(applyAll));
}

/** The worst tap's error over L. With impulses one filter length apart, each output sample is a single tap. */
function tapError(name: string, world: World): number {
  const filters = (['dpss', 'geometry'] as const).map((engine) => createChannelFilter(world, { engine }));
  const impulses = new Float32Array(2 * CHECKED_SAMPLES).map((_, at) => (at % (2 * filters[0].layout.taps) ? 0 : 1));
  const [fast, exact] = filters.map((filter) => filter.apply(impulses, { timeS: middleS(world) }));
  const level = Math.sqrt(createTracer(createLink(world)).trace(middleS(world)).totalPower());
  const oneRow = { rx: 1, tx: 1, symbols: 1, bins: CHECKED_SAMPLES };
  return withinTolerance(name, worstError(fast, exact, Float64Array.of(level), oneRow), DEFAULT_TOLERANCE);
}

export const apply: Section = async (run) => {
  const durationS = run.quick ? 0.2 : 1;
  const worlds = CASES.map(({ scenario }) => worldOf(scenario));
  const ratesHz = await interleavedMedians(
    CASES.map(({ levels, share = 1 }, i) => applyTrial(worlds[i], share * durationS, levels)),
    run.longRepeats,
  );
  const rows = CASES.map(({ name, levels }, i) => [
    name,
    String(createChannelFilter(worlds[i]).layout.taps),
    figure(ratesHz[i] / 1e6),
    times(ratesHz[i] / SAMPLE_RATE_HZ),
    levels === undefined ? decibels(tapError(name, worlds[i])) : '',
  ]);
  const goal = (name: string, rateHz: number) =>
    ({ name, value: rateHz / SAMPLE_RATE_HZ, format: times, bound: 'at least' }) as const;
  return {
    title: 'Applying the channel',
    blocks: [
      `One link on one thread: the middle ${durationS} s of the drive at 10 MS/s, or a tenth of that on Karedal's long road, taps and geometry included. The ` +
        `error is the worst tap of ${CHECKED_SAMPLES} samples against \`geometry\`, over L.`,
      table(['channel', 'taps', 'MS/s', 'speed over real time', 'error'], rows),
    ],
    goals: [
      { ...goal('`apply` at 10 MS/s on one core, over real time', ratesHz[0]), reach: 1 },
      {
        ...goal(
          '`apply` at 10 MS/s, ten minutes on the physical highway, over real time',
          ratesHz[CASES.indexOf(LONG_PHYSICAL)],
        ),
        reach: 2,
        aim: 5,
      },
    ],
  };
};
