/** `npm run bench`: prints the report as Markdown on standard output. docs/performance.md has the method. */
import { Argument, Command, InvalidArgumentError } from 'commander';
import { type Goal, goalTable } from './goals.js';
import { describeMachine } from './machine.js';
import { ownPython } from './python.js';
import type { Run, Section } from './section.js';
import { antennas } from './sections/antennas.js';
import { apply } from './sections/apply.js';
import { bridge } from './sections/bridge.js';
import { cliffs } from './sections/cliffs.js';
import { contenders } from './sections/contenders.js';
import { coverage } from './sections/coverage.js';
import { estimates } from './sections/estimates.js';
import { generate } from './sections/generate.js';
import { latency } from './sections/latency.js';
import { lone } from './sections/lone.js';
import { maps } from './sections/maps.js';
import { memory } from './sections/memory.js';
import { network } from './sections/network.js';
import { paced } from './sections/paced.js';
import { physical } from './sections/physical.js';
import { scatterers } from './sections/scatterers.js';
import { scenes } from './sections/scenes.js';
import { standards } from './sections/standards.js';
import { stream } from './sections/stream.js';
import { taps } from './sections/taps.js';
import { towns } from './sections/towns.js';
import { workloads } from './sections/workloads.js';
import { worlds } from './sections/worlds.js';

const SECTIONS: Record<string, Section> = {
  contenders,
  scatterers,
  workloads,
  lone,
  antennas,
  scenes,
  physical,
  taps,
  cliffs,
  estimates,
  standards,
  apply,
  bridge,
  stream,
  paced,
  latency,
  memory,
  network,
  generate,
  worlds,
  maps,
  towns,
  coverage,
};

function repeatCount(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number from 1.');
}

const command = new Command('npm run bench --')
  .addArgument(new Argument('[sections...]', 'what to measure; default: all').choices(Object.keys(SECTIONS)))
  .option('--quick', 'one repeat and lighter loads: rough figures')
  .option('--repeats <count>', 'rounds behind each median; default: 5, or 3 where a round is long', repeatCount)
  .option('--sionna', 'also run Sionna, whose PyTorch takes several GB to install')
  .option('--sionna-rt', 'also run Sionna RT, which needs LLVM')
  .option('--python <interpreter>', 'one that has the peers, in place of bench/.venv')
  .parse();
const flags = command.opts<{ quick?: true; repeats?: number; sionna?: true; sionnaRt?: true; python?: string }>();

const run: Run = {
  quick: flags.quick ?? false,
  repeats: flags.repeats ?? (flags.quick ? 1 : 5),
  longRepeats: flags.repeats ?? (flags.quick ? 1 : 3),
  peers: ['finufft', 'numpy', 'quadriga-lib', ...(flags.sionna ? ['sionna' as const] : [])],
  sionnaRt: flags.sionnaRt ?? false,
  python: () => (flags.python ??= ownPython(flags)),
};

const progress = (step: string) => console.error(`[${Math.round(performance.now() / 1000)} s] ${step}`);
const print = (...blocks: string[]) => console.log(`${blocks.join('\n\n')}\n`);

const repeats = [...new Set([run.longRepeats, run.repeats])].join(' or ');
print(
  `${describeMachine()} ${run.quick ? 'A quick run: rough figures' : `Medians of ${repeats} interleaved repeats`}.`,
);
const goals: Goal[] = [];
for (const name of command.args.length > 0 ? command.args : Object.keys(SECTIONS)) {
  progress(name);
  try {
    const report = await SECTIONS[name](run);
    print(`## ${report.title}`, ...report.blocks);
    goals.push(...report.goals);
  } catch (error) {
    print(`## ${name}`, `**Failed:** ${(error as Error).message}`);
    console.error(error);
    process.exitCode = 1;
  }
}
if (goals.length > 0) print('## Goals', goalTable(goals));
progress('done');
