import type { Case } from '../cases.js';
import { BUFFER_FLOATS, engineTrial, PAPER, worldOf } from '../drive.js';
import type { Goal } from '../goals.js';
import { writingTrial } from '../limits.js';
import { decibels, microseconds, table, times } from '../markdown.js';
import { PEER_TITLES, withPeers } from '../peers.js';
import { floatsPerFrame } from '../product.js';
import { Reference } from '../reference.js';
import type { Run, Section } from '../section.js';
import { warmMedians } from '../timing.js';

interface Workload extends Case {
  goal?: Pick<Goal, 'reach' | 'aim'>;
}

const PHYSICAL = { preset: 'physical-overtaking', seed: 1 } as const;
const radio = { preset: 'nr-sidelink-15khz' } as const;
const [DENSE, WIDE] = [
  { reach: 20, aim: 30 },
  { reach: 8, aim: 15 },
];

const WORKLOADS: Workload[] = [
  { name: '`paper`', scenario: PAPER, goal: DENSE },
  { name: '`paper`, tolerance 1e-3', scenario: PAPER, options: { tolerance: 1e-3 } },
  {
    name: 'two oncoming cars, with its diffuse law',
    scenario: { preset: 'highway-oncoming', seed: 1, environment: { diffuse: { law: 'path-length' } } },
  },
  { name: '`physical-overtaking`', scenario: PHYSICAL, goal: DENSE },
  { name: '`paper`, 1272 subcarriers × 14 symbols', scenario: { ...PAPER, radio }, goal: WIDE },
  { name: '`physical-overtaking`, 1272 × 14', scenario: { ...PHYSICAL, radio }, goal: WIDE },
];

function measure({ name, scenario, options = {}, goal }: Workload, run: Run) {
  const reference = new Reference(worldOf(scenario), options, run.quick);
  const error = reference.promisedError(name);
  return withPeers(run.python(), ['finufft', 'numpy'], reference, async (peers) => {
    const ours = [engineTrial(reference.world, options), writingTrial(floatsPerFrame(reference.shape), BUFFER_FLOATS)];
    const [dpssS, writingS, ...peersS] = await warmMedians([...ours, ...peers.map(({ trial }) => trial)], run.repeats);
    const peerS = Math.min(...peersS);
    const peer = peers[peersS.indexOf(peerS)];
    const title = PEER_TITLES[peer.name];
    const figure = { name: `\`dpss\` against ${title}: ${name}`, value: peerS / dpssS, format: times };
    return {
      cells: [
        name,
        microseconds(dpssS),
        times(dpssS / writingS),
        decibels(error),
        `${microseconds(peerS)} (${title})`,
        decibels(peer.errorToEquation3),
        times(peerS / dpssS),
      ],
      goals: goal ? [{ ...figure, ...goal, bound: 'at least' as const }] : [],
    };
  });
}

export const workloads: Section = async (run) => {
  const results = [];
  for (const workload of WORKLOADS) results.push(await measure(workload, run));
  return {
    title: 'Every frame of a drive',
    blocks: [
      'On one thread, per frame of the whole drive. The peer is the faster of FINUFFT and NumPy, tuned anew for each ' +
        'row and given the path parameters, while `dpss` computes them.',
      table(
        ['drive', '`dpss`', 'over writing it', 'error to eq. (1)', 'peer', 'error to eq. (3)', 'peer over `dpss`'],
        results.map(({ cells }) => cells),
      ),
    ],
    goals: results.flatMap(({ goals }) => goals),
  };
};
