import type { Warning } from '../../scenario/errors.js';
import { feelsHeading } from '../../scenario/pace.js';
import { separationM } from '../../scenario/resolve-nodes.js';
import type { Scenario, ScenarioNode, Track } from '../../scenario/schema.js';
import { firstFaults } from './faulty-nodes.js';

/** Of each node's way, at most. */
const SAMPLES = 256;
/** About 2 g: more than tyres can give. */
const PLAUSIBLE_MPS2 = 20;
/** Half a turn a second: faster than a vehicle turns. */
const SPIN_RAD_PER_S = Math.PI;
/** Fewer sharp turns than this may be meant, as when a car backs into a bay. */
const FEWEST_SPINS = 5;

export function roughTracks(scenario: Scenario): Warning | undefined {
  const found = firstFaults(scenario, (node) => ('track' in node ? firstJoltS(node.track) : undefined));
  if (!found) return undefined;
  const message = `The track of ${found.node} needs more than ${PLAUSIBLE_MPS2} m/s² at ${found.time}${found.others}. Tracks are followed exactly, so this shows in the Doppler shift. Importing a drive smooths jumps and rounding, but keeps a corner that is taken this fast.`;
  return { code: 'rough-track', message };
}

export function spinningHeadings(scenario: Scenario): Warning | undefined {
  const found = firstFaults(scenario, (node) =>
    'track' in node && node.headingDeg === undefined && !node.track.headingDeg && feelsHeading(node)
      ? firstSpinS(node.track)
      : undefined,
  );
  if (!found) return undefined;
  const message = `Node ${found.node} faces where it moves, and from ${found.time} that swings about faster than a vehicle turns${found.others}, as when a parked node's positions jitter. Its antennas and body swing too, and frames are slow to compute. Give headingDeg or track.headingDeg, or import the drive, which smooths it.`;
  return { code: 'heading-spins', message };
}

/** The first of several corners that are sharper than a right angle, and taken too fast. */
function firstSpinS({ timeS, positionM }: Track): number | undefined {
  const spinsS: number[] = [];
  let before: { xM: number; yM: number; atS: number } | undefined;
  for (let i = 0; i + 1 < timeS.length && spinsS.length < FEWEST_SPINS; i++) {
    const [xM, yM] = [positionM[i + 1][0] - positionM[i][0], positionM[i + 1][1] - positionM[i][1]];
    if (xM === 0 && yM === 0) continue;
    const atS = (timeS[i] + timeS[i + 1]) / 2;
    if (before) {
      const turnRad = Math.abs(Math.atan2(before.xM * yM - before.yM * xM, before.xM * xM + before.yM * yM));
      if (turnRad > Math.max(Math.PI / 2, SPIN_RAD_PER_S * (atS - before.atS))) spinsS.push(timeS[i]);
    }
    before = { xM, yM, atS };
  }
  return spinsS.length === FEWEST_SPINS ? spinsS[0] : undefined;
}

/** Places that a node passes during the scenario. */
export function wayOf(
  { startS, durationS }: Scenario,
  node: ScenarioNode,
  samples = SAMPLES,
): { timeS: number; positionM: number[] }[] {
  if ('track' in node) {
    const { timeS, positionM } = node.track;
    const first = timeS.findIndex((atS) => atS >= startS);
    const last = timeS.findLastIndex((atS) => atS <= startS + durationS);
    if (first < 0 || last < first) return [];
    const sampled: number[] = [];
    for (let i = first; i < last; i += Math.ceil((last - first + 1) / samples)) sampled.push(i);
    return [...sampled, last].map((i) => ({ timeS: timeS[i], positionM: positionM[i] }));
  }
  return Array.from({ length: samples + 1 }, (_, step) => {
    const timeS = startS + (durationS * step) / samples;
    return { timeS, positionM: node.positionM.map((placeM, axis) => placeM + node.velocityMps[axis] * timeS) };
  });
}

/** The first point at which the velocity, stated or along the chords, changes faster than a vehicle's can. */
function firstJoltS({ timeS, positionM, velocityMps }: Track): number | undefined {
  const tooFast = (from: number[], to: number[], withinS: number) => separationM(to, from) > PLAUSIBLE_MPS2 * withinS;
  let before: number[] | undefined;
  for (let i = 0; i + 1 < timeS.length; i++) {
    const stepS = timeS[i + 1] - timeS[i];
    const [fromM, toM] = [positionM[i], positionM[i + 1]];
    const chord = [(toM[0] - fromM[0]) / stepS, (toM[1] - fromM[1]) / stepS, (toM[2] - fromM[2]) / stepS];
    if (before && tooFast(before, chord, (timeS[i + 1] - timeS[i - 1]) / 2)) return timeS[i];
    if (velocityMps && [i, i + 1].some((end) => tooFast(velocityMps[end], chord, stepS / 2))) return timeS[i];
    before = chord;
  }
  return undefined;
}
