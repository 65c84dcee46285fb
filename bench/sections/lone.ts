import type { Case } from '../cases.js';
import { engineTrial, PAPER, worldOf } from '../drive.js';
import { decibels, microseconds, table, times } from '../markdown.js';
import { withPeers } from '../peers.js';
import { Reference } from '../reference.js';
import type { Run, Section } from '../section.js';
import { median, type Trial, warmMedians } from '../timing.js';

const radio = { framePeriodS: 0.1 };
const CASES: Case[] = [
  { name: 'the `paper` drive', scenario: { ...PAPER, radio } },
  { name: 'the physical highway', scenario: { preset: 'physical-convoy', seed: 1, radio } },
];
/** A drive has only 72 such frames, so a trial is the median of many. */
const DRIVES = 45;

function repeated(trial: Trial): Trial {
  return async () => {
    const seconds: number[] = [];
    for (let drive = 0; drive < DRIVES; drive++) seconds.push(await trial());
    return median(seconds);
  };
}

function measure({ name, scenario }: Case, run: Run) {
  const reference = new Reference(worldOf(scenario), { engine: 'sparse' }, run.quick);
  const error = reference.promisedError(name);
  return withPeers(run.python(), ['finufft'], reference, async ([peer]) => {
    const { world, options } = reference;
    const trials = [repeated(engineTrial(world, options)), engineTrial(world, {}), peer.trial];
    const [sparseS, dpssS, peerS] = await warmMedians(trials, run.repeats);
    const cells = [microseconds(sparseS), decibels(error), microseconds(dpssS), microseconds(peerS)];
    return { name, speedUp: peerS / sparseS, cells: [...cells, decibels(peer.errorToEquation1)] };
  });
}

export const lone: Section = async (run) => {
  const results = [];
  for (const drive of CASES) results.push(await measure(drive, run));
  return {
    title: 'Frames that stand alone',
    blocks: [
      'One 802.11p frame every 100 ms, on one thread, per frame of the whole drive with a new engine. FINUFFT is ' +
        'given the path parameters and freezes them, while the engines find the paths and follow them.',
      table(
        ['scene', '`sparse`', 'error to eq. (1)', '`dpss`', 'FINUFFT', 'error to eq. (1)', 'FINUFFT over `sparse`'],
        results.map(({ name, cells, speedUp }) => [name, ...cells, times(speedUp)]),
      ),
    ],
    goals: results.map(({ name, speedUp }) => ({
      name: `frames 100 ms apart on ${name}: \`sparse\` against FINUFFT`,
      value: speedUp,
      format: times,
      bound: 'at least',
      reach: 2,
      aim: 5,
    })),
  };
};
