/** How quickly a node changes the channel. For estimates of work, which cannot read its track or its patterns. */
import type { ScenarioNode, Track } from './node-schema.js';
import { chordSpeedMps } from './resolve-nodes.js';

export interface NodePace {
  topMps: number;
  /** The mean rate at which its heading turns, if that changes the channel. */
  turnRadPerS: number;
  /** Of its track, averaged as the cube root is, since the instants of a fit go with that. */
  jerkMps3: number;
  /** Whether an element has a pattern, and whether that pattern has kinks. */
  patterned: boolean;
  kinked: boolean;
}

/** The means of a track are taken at about so many of its points. */
const SAMPLES = 64;

export function nodePace(node: ScenarioNode): NodePace {
  const patterns = {
    patterned: node.antennas.some(({ pattern }) => pattern !== 'isotropic'),
    kinked: node.antennas.some(({ pattern }) => pattern !== 'isotropic' && pattern !== 'dipole'),
  };
  if (!('track' in node)) return { topMps: Math.hypot(...node.velocityMps), turnRadPerS: 0, jerkMps3: 0, ...patterns };
  const { track } = node;
  let topMps = 0;
  for (let i = 0; i + 1 < track.timeS.length; i++) topMps = Math.max(topMps, chordSpeedMps(track, i));
  const turns = node.headingDeg === undefined && feelsHeading(node);
  return {
    topMps,
    turnRadPerS: turns ? meanOver(track, 3, turnRadPerS) : 0,
    jerkMps3: meanOver(track, 4, (_, first) => Math.cbrt(jerkMps3(track, first))) ** 3,
    ...patterns,
  };
}

/** Whether the heading turns anything that the channel depends on. */
export function feelsHeading({ antennas, body }: ScenarioNode): boolean {
  const turns = ({ pattern, offsetM }: ScenarioNode['antennas'][number]) =>
    (pattern !== 'isotropic' && pattern !== 'dipole') || offsetM[0] !== 0 || offsetM[1] !== 0;
  return Boolean(body) || antennas.some(turns);
}

/** The mean in time of a value of each run of so many points. */
function meanOver(track: Track, points: number, value: (track: Track, first: number) => number): number {
  const { timeS } = track;
  let [sum, spanS] = [0, 0];
  for (let first = 0; first + points <= timeS.length; first += Math.ceil(timeS.length / SAMPLES)) {
    const runS = timeS[first + points - 1] - timeS[first];
    sum += runS * value(track, first);
    spanS += runS;
  }
  return spanS > 0 ? sum / spanS : 0;
}

function turnRadPerS({ timeS, positionM, headingDeg }: Track, first: number): number {
  const headingRad = (i: number) =>
    headingDeg
      ? (headingDeg[i] * Math.PI) / 180
      : Math.atan2(positionM[i + 1][1] - positionM[i][1], positionM[i + 1][0] - positionM[i][0]);
  const turnRad = Math.acos(Math.cos(headingRad(first + 1) - headingRad(first)));
  return (2 * turnRad) / (timeS[first + 2] - timeS[first]);
}

/** Six times the third divided difference. */
function jerkMps3({ timeS, positionM }: Track, first: number): number {
  const difference = (axis: number, from: number, order: number): number =>
    order === 0
      ? positionM[from][axis]
      : (difference(axis, from + 1, order - 1) - difference(axis, from, order - 1)) /
        (timeS[from + order] - timeS[from]);
  return 6 * Math.hypot(difference(0, first, 3), difference(1, first, 3), difference(2, first, 3));
}
