import type { Case } from '../cases.js';
import { engineTrial, PAPER, worldOf } from '../drive.js';
import { decibels, microseconds, table, times } from '../markdown.js';
import { PEER_TITLES, withPeers } from '../peers.js';
import { Reference } from '../reference.js';
import type { Run, Section } from '../section.js';
import { interleavedMedians } from '../timing.js';

const CASES: Case[] = [
  {
    name: 'two oncoming cars',
    scenario: { preset: 'highway-oncoming', seed: 1, environment: { diffuse: { law: 'path-length' } } },
  },
  { name: '1272 subcarriers × 14 symbols', scenario: { ...PAPER, radio: { preset: 'nr-sidelink-15khz' } } },
  { name: 'tolerance 1e-3', scenario: PAPER, options: { tolerance: 1e-3 } },
];

function measure({ name, scenario, options = {} }: Case, run: Run): Promise<string[]> {
  const reference = new Reference(worldOf(scenario), options, run.quick);
  const error = reference.promisedError(name);
  return withPeers(run.python(), ['finufft', 'numpy'], reference, async (peers) => {
    const trials = [engineTrial(reference.world, options), ...peers.map(({ trial }) => trial)];
    const [dpssS, ...peersS] = await interleavedMedians(trials, run.longRepeats);
    const peerS = Math.min(...peersS);
    const peer = peers[peersS.indexOf(peerS)];
    return [
      name,
      microseconds(dpssS),
      decibels(error),
      `${microseconds(peerS)} (${PEER_TITLES[peer.name]})`,
      decibels(peer.errorToEquation3),
      times(peerS / dpssS),
    ];
  });
}

export const workloads: Section = async (run) => {
  const rows = [];
  for (const workload of CASES) rows.push(await measure(workload, run));
  return {
    title: 'Other workloads',
    blocks: [
      'The `paper` preset with one change each, on one thread, per frame of the whole drive. The peer is the faster ' +
        'of FINUFFT and NumPy, tuned anew for each row and given the path parameters, while `dpss` computes them.',
      table(['change', '`dpss`', 'error to eq. (1)', 'peer', 'error to eq. (3)', 'peer over `dpss`'], rows),
    ],
    goals: [],
  };
};
