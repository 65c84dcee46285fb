/** Warnings that the levels of Karedal et al. are used where they were not measured. */
import type { Warning } from '../../scenario/errors.js';
import { separationM } from '../../scenario/resolve-nodes.js';
import { roadStatistics } from '../../scenario/road-statistics.js';
import type { GeometricEnvironment, Scenario, ScenarioNode } from '../../scenario/schema.js';
import type { Road } from '../scene/road.js';
import { firstFaults } from './faulty-nodes.js';

const FITTED_CARRIER_HZ = 5.2e9;
/** Of the change in free-space loss from that carrier. */
const TOLERATED_DB = 3;
/** Just under the 2 m between the highway's edge and its strips, so that no node on the road is warned of. */
const NEAR_M = 1.999;
/** How far to look for a strip. From the middle of a loop, a look without limit would visit the whole road. */
const SIGHT_M = 30;
const SHORTEST_STEP_M = 0.25;
/** Bounds the search: all nodes share the first number of steps, but each gets at least the second. */
const STEPS = { shared: 200_000, each: 256 };

export interface MeasuredRoad {
  readonly scenario: Scenario;
  readonly environment: GeometricEnvironment;
  readonly road: Road;
}

export function farCarrier({ environment, scenario: { radio } }: MeasuredRoad): Warning | undefined {
  if (!usesFittedLevels(environment)) return undefined;
  const lossDb = 20 * Math.log10(radio.carrierHz / FITTED_CARRIER_HZ);
  if (Math.abs(lossDb) <= TOLERATED_DB) return undefined;
  const message = `The levels of this environment were fitted at ${FITTED_CARRIER_HZ / 1e9} GHz, and are used unchanged at ${Number((radio.carrierHz / 1e9).toPrecision(4))} GHz, where free space alone loses ${Math.abs(lossDb).toFixed(1)} dB ${lossDb > 0 ? 'more' : 'less'}. Phases and Doppler shifts follow the carrier; path loss, K-factor and shadowing do not. Do not compare bands by them.`;
  return { code: 'carrier-far-from-fit', message };
}

/** A gain that the user gave is theirs to answer for. */
function usesFittedLevels(environment: GeometricEnvironment): boolean {
  const { los, diffuse } = environment;
  const fitted = roadStatistics(environment.model);
  return (
    (los.enabled && los.gainDb === fitted.los.gainDb) ||
    (diffuse.count > 0 && diffuse.gainDb === fitted.diffuse.gainDb) ||
    environment.static.count + environment.mobile.count > 0
  );
}

/** Under `path-length` a path is never shorter than the line of sight, so a near scatterer does no harm. */
export function amongScatterers({ scenario, environment, road }: MeasuredRoad): Warning | undefined {
  const { nodes } = scenario;
  const { count, law, offsetM, widthM } = environment.diffuse;
  if (count === 0 || law !== 'distance-product') return undefined;
  const clearanceM = (positionM: number[]) => {
    const offset = road.offsetOf(positionM, offsetM + widthM / 2 + SIGHT_M);
    if (!offset) return SIGHT_M - NEAR_M;
    const { acrossM, pastEndM, aboveM } = offset;
    return Math.hypot(Math.max(0, Math.abs(acrossM - offsetM) - widthM / 2), pastEndM, aboveM) - NEAR_M;
  };
  const steps = Math.max(STEPS.each, STEPS.shared / nodes.length);
  const found = firstFaults(scenario, (node) => firstContactS(chordsOf(scenario, node), clearanceM, steps));
  if (!found) return undefined;
  const strips = `${Number(Math.max(0, offsetM - widthM / 2).toFixed(3))} to ${Number((offsetM + widthM / 2).toFixed(3))} m`;
  const message = `Node ${found.node} is among the diffuse scatterers at ${found.time}${found.others}. Their law was fitted from the road, and this near it can make the channel tens of dB too strong. They lie ${strips} to each side of the centreline: keep nodes well clear of that or above it, or move environment.road.`;
  return { code: 'node-among-scatterers', message };
}

interface Chords {
  timeS: number[];
  positionM: number[][];
}

const between = (from: number[], to: number[], share: number) => from.map((at, axis) => at + share * (to[axis] - at));

/** A node's way during the scenario, as straight lines. */
function chordsOf({ startS, durationS }: Scenario, node: ScenarioNode): Chords {
  if (!('track' in node)) {
    const timeS = [startS, startS + durationS];
    const placeAt = (atS: number) => node.positionM.map((placeM, axis) => placeM + node.velocityMps[axis] * atS);
    return { timeS, positionM: timeS.map(placeAt) };
  }
  const { timeS, positionM } = node.track;
  const [fromS, toS] = [Math.max(startS, timeS[0]), Math.min(startS + durationS, timeS[timeS.length - 1])];
  if (fromS >= toS) return { timeS: [], positionM: [] };
  const [first, end] = [timeS.findIndex((atS) => atS > fromS), timeS.findIndex((atS) => atS >= toS)];
  const before = (i: number, atS: number) =>
    between(positionM[i - 1], positionM[i], (atS - timeS[i - 1]) / (timeS[i] - timeS[i - 1]));
  return {
    timeS: [fromS].concat(timeS.slice(first, end), toS),
    positionM: [before(first, fromS)].concat(positionM.slice(first, end), [before(end, toS)]),
  };
}

/** Walks the way in steps as long as the clearance, so that a fast node does not leap over a strip. */
function firstContactS({ timeS, positionM }: Chords, clearanceM: (positionM: number[]) => number, steps: number) {
  let wayM = 0;
  for (let i = 0; i + 1 < positionM.length; i++) wayM += separationM(positionM[i], positionM[i + 1]);
  const shortestM = Math.max(SHORTEST_STEP_M, wayM / steps);
  let alongM = 0;
  for (let i = 0; i + 1 < positionM.length; i++) {
    const lengthM = separationM(positionM[i], positionM[i + 1]);
    while (alongM <= lengthM) {
      const share = lengthM > 0 ? alongM / lengthM : 0;
      const freeM = clearanceM(between(positionM[i], positionM[i + 1], share));
      if (freeM < 0) return timeS[i] + share * (timeS[i + 1] - timeS[i]);
      alongM += Math.max(freeM, shortestM);
    }
    alongM -= lengthM;
  }
  return undefined;
}
