import { fileURLToPath } from 'node:url';
import type { ScenarioInput } from '../../src/scenario/schema.js';
import { compareCases } from '../cases.js';
import { BUFFER_FLOATS, engineTrial, worldOf } from '../drive.js';
import { multiplyingTrial, writingTrial } from '../limits.js';
import { decibels, microseconds, milliseconds, table, times } from '../markdown.js';
import { createEngine, createWorld, floatsPerFrame } from '../product.js';
import { withScript } from '../python.js';
import { Reference } from '../reference.js';
import type { Report, Run, Section } from '../section.js';
import { secondsFor, type Trial, warmMedians } from '../timing.js';

const SCRIPT = fileURLToPath(new URL('../peers/sionna_cdl.py', import.meta.url));
const SEEDS = 500;
const CASES = [
  { name: 'independent', title: 'independent slots', reach: 5 },
  { name: 'continuous', title: 'a continuous stream', reach: 20 },
] as const;

const cross = { columns: 2, polarization: 'cross' } as const;
const [delaySpreadS, velocityMps] = [300e-9, [100 / 3.6, 0, 0]];
const SLOTS: ScenarioInput = {
  seed: 1,
  durationS: 1,
  radio: { preset: 'nr-sidelink-30khz' },
  nodes: [
    { id: 'station', array: { ...cross, pattern: 'sector' } },
    { id: 'car', velocityMps, array: cross },
  ],
  environment: { model: 'cdl', profile: 'CDL-C', delaySpreadS },
};

const drive = { seed: 1, durationS: 7.2 };
const pairs = ['a', 'b'].map((id) => ({ id, array: { columns: 2 } }));
const taps = Array.from({ length: 12 }, (_, k) => ({ delayS: k * 100e-9, powerDb: -2 * k }));
const paths = Array.from({ length: 1000 }, (_, k) => ({
  delayS: k * 2e-9,
  dopplerHz: 1000 * Math.cos(k),
  gain: [Math.cos(k * k), Math.sin(k * k)].map((part) => part * Math.exp(-k / 300)),
}));

export const standards: Section = async (run) => {
  const { markdown } = await compareCases(
    [
      ...(['cdl-c', 'tr37885-highway', 'tr37885-urban'] as const).map((preset) => ({
        name: `\`${preset}\``,
        scenario: { seed: 1, preset },
      })),
      {
        name: '12 taps of your own, 2 × 2 elements, `medium`',
        scenario: { ...drive, nodes: pairs, environment: { model: 'tdl', taps, correlation: 'medium' } },
      },
      { name: '1,000 paths of your own', scenario: { ...drive, environment: { model: 'paths', paths } } },
    ],
    run,
  );
  const { blocks, goals } = await slots(run);
  return {
    title: 'Standard models and your own paths',
    blocks: ['`dpss` on one thread, over 7.2 s on the 802.11p grid.', markdown, ...blocks],
    goals,
  };
};

async function slots(run: Run): Promise<Omit<Report, 'title'>> {
  const world = worldOf(SLOTS);
  const error = new Reference(world, {}, true).promisedError('CDL-C');
  const ours = [independentTrial({ ...SLOTS, durationS: world.scenario.radio.framePeriodS }), engineTrial(world, {})];
  const floats = floatsPerFrame(createEngine(world).shape);
  const [writingS, multiplyS] = await warmMedians(
    [writingTrial(floats, BUFFER_FLOATS), multiplyingTrial()],
    run.repeats,
  );
  const about =
    'CDL-C at 300 ns and 100 km/h, in slots of 4 × 4 cross-polar elements, 14 symbols and 612 subcarriers, on one ' +
    `thread. Both sides draw their rays in the time. Our error to eq. (1) is ${decibels(error)}. Copying a slot takes ` +
    `${microseconds(writingS)}, and one multiplication and addition for each of its floats ${microseconds(floats * multiplyS)}.`;
  if (!run.peers.includes('sionna')) {
    const seconds = await warmMedians(ours, run.repeats);
    const rows = CASES.map(({ title }, k) => [title, milliseconds(seconds[k])]);
    return {
      blocks: [`${about} Sionna was not run: add \`--sionna\`.`, table(['per slot', '`dpss`'], rows)],
      goals: [],
    };
  }
  const link = JSON.stringify({ radio: world.scenario.radio, delaySpreadS, velocityMps });
  return withScript(run.python(), [SCRIPT, link], async (ask) => {
    const tuned = await ask<{ version: string; slots: Record<string, number> }>();
    const theirs = CASES.map((one) => () => ask<number>(one.name));
    const seconds = await warmMedians([...ours, ...theirs], run.repeats);
    const rows = CASES.map(({ name, title }, k) => [
      title,
      milliseconds(seconds[k]),
      milliseconds(seconds[k + 2]),
      String(tuned.slots[name]),
    ]);
    return {
      blocks: [about, table(['per slot', '`dpss`', `Sionna ${tuned.version}`, 'its best slots a call'], rows)],
      goals: CASES.map(({ title, reach }, k) => ({
        name: `CDL-C against Sionna, ${title}`,
        value: seconds[k + 2] / seconds[k],
        format: times,
        bound: 'at least',
        reach,
      })),
    };
  });
}

/** Measures seconds for the first frame of a new seed, with its world and its engine. */
function independentTrial(input: ScenarioInput): Trial {
  const world = worldOf(input);
  const buffer = new Float32Array(floatsPerFrame(createEngine(world).shape));
  let seed = 0;
  const renderAll = () => {
    for (let done = 0; done < SEEDS; done++) {
      createEngine(createWorld({ ...world.scenario, seed: seed++ })).render({ start: 0, count: 1, stride: 1 }, buffer);
    }
  };
  return async () => (await secondsFor(renderAll)) / SEEDS;
}
