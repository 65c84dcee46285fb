import { engineTrial, PAPER, spreadOverDrive, wholeDrive, worldOf } from '../drive.js';
import { decibels, microseconds, table, times, whole } from '../markdown.js';
import { PEER_TITLES, withPeers } from '../peers.js';
import { Reference } from '../reference.js';
import type { Section } from '../section.js';
import { warmMedians } from '../timing.js';

/** Frames timed. These engines do the same work in every frame. */
const DPSS_FRAME_SAMPLE = 1001;
const REFERENCE_SAMPLE = 9;

export const contenders: Section = async (run) => {
  const world = worldOf(PAPER);
  const reference = new Reference(world, {}, run.quick);
  const soce = reference.render({ engine: 'soce' });
  const perFrame = reference.render({ engine: 'dpss-frame' });
  const few = spreadOverDrive(world, REFERENCE_SAMPLE);
  const engines = [
    { engine: 'dpss', range: wholeDrive(world), errors: [decibels(reference.promisedError('dpss')), ''] },
    {
      engine: 'dpss-frame',
      range: spreadOverDrive(world, DPSS_FRAME_SAMPLE),
      errors: [reference.error(perFrame), reference.promisedError('dpss-frame', perFrame, soce)].map(decibels),
    },
    { engine: 'soce', range: few, errors: [decibels(reference.error(soce)), 'reference'] },
    { engine: 'geometry', range: few, errors: ['reference', ''] },
  ] as const;

  return withPeers(run.python(), run.peers, reference, async (peers, runtime) => {
    const entries = [
      ...engines.map(({ engine, range, errors }) => ({
        title: `\`${engine}\``,
        trial: engineTrial(world, { engine }, range),
        cells: [...errors, whole(range.count), ''],
      })),
      ...peers.map((peer) => ({
        title: `${PEER_TITLES[peer.name]} ${peer.version}`,
        trial: peer.trial,
        cells: [
          decibels(peer.errorToEquation1),
          decibels(peer.errorToEquation3),
          whole(reference.range.count),
          peer.settings,
        ],
      })),
    ];
    const seconds = await warmMedians(
      entries.map(({ trial }) => trial),
      run.repeats,
    );
    const [dpssS, dpssFrameS, , geometryS] = seconds;
    const speedUp = { format: times, bound: 'at least' } as const;
    return {
      title: 'Against the peers',
      blocks: [
        `The \`paper\` preset on one thread, tolerance ${decibels(reference.tolerance)}, nothing pruned. \`dpss\` is ` +
          'timed over the whole drive, the others on frames spread evenly over it. Our times include the geometry; ' +
          `the peers are given the path parameters (${runtime}).`,
        table(
          ['contender', 'per frame', 'over `dpss`', 'error to eq. (1)', 'error to eq. (3)', 'frames timed', 'settings'],
          entries.map(({ title, cells }, i) => [title, microseconds(seconds[i]), times(seconds[i] / dpssS), ...cells]),
        ),
        `Errors are the worst sample of ${reference.range.count} frames over L(t). Equation (1) is the exact channel. ` +
          'Equation (3) freezes the paths for a frame: all of them for the peers, the diffuse ones for `soce` and ' +
          `\`dpss-frame\`.${run.peers.includes('sionna') ? '' : ' Sionna was not run: add `--sionna`.'}`,
      ],
      goals: [
        { ...speedUp, name: '`dpss` against `geometry`', value: geometryS / dpssS, reach: 2000, aim: 5000 },
        { ...speedUp, name: '`dpss-frame` against `geometry`', value: geometryS / dpssFrameS, reach: 100 },
      ],
    };
  });
};
