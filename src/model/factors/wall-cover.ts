/**
 * How much of a leg some walls cover. Each wall covers a share across the leg times a share upright. The walls by which
 * the leg enters add up, and so do those by which it leaves; the cover is the larger sum. So it does not matter into how
 * many pieces a wall is cut, and a leg that comes in through a roof is covered too.
 */
import type { Wall } from '../scene/town/wall.js';
import { STEP_BAND, smoothStep } from './smooth.js';
import type { WallSight } from './wall-sight.js';
import type { WallSweep } from './wall-sweep.js';

/** The width of the corner at which the two sums change places. */
const CORNER = 0.3;
const CORNER_SCALE = Math.sqrt(1 + CORNER ** 2);

/** A wall that is seen edge on turns from entering to leaving over this range of v between its edges: less if it is short. */
const turningV = ({ lengthM }: Wall) => Math.max(1, 3 / (1 + 3 / lengthM));

/** How far a wall counts toward the sums, if its edges lie this far apart in v. */
export const sense = (wall: Wall, apartV: number) => 2 * smoothStep(apartV / turningV(wall)) - 1;

/** Whether that is over 0.99. */
export const countsWholly = (wall: Wall, apartV: number) => apartV >= 0.6 * turningV(wall);

export class Cover {
  /** The two sums added, and their difference. */
  private both = 0;
  private signed = 0;

  clear(): void {
    this.both = 0;
    this.signed = 0;
  }

  /** `share` is signed, as from the wall's edge P to Q. */
  add(wall: Wall, { pV, qV, isBehind }: WallSight, share: number): void {
    this.both += (isBehind ? Math.sign(pV - qV) : sense(wall, qV - pV)) * share;
    this.signed += share;
  }

  get value(): number {
    const { both, signed } = this;
    return (both + (CORNER_SCALE * signed * signed) / Math.sqrt(signed * signed + CORNER * CORNER)) / 2;
  }
}

/** The most that the cover changes with one wall's share. */
export const COVER_SLOPE = 1.1;

/** The half bandwidth of the rounded corner, where the shares together change at this rate. */
export function cornerBand(sharesPerS: number): number {
  return (10 * sharesPerS) / CORNER;
}

/** The half bandwidth that a wall adds while it is seen edge on. Past `mostV`, its edges' shares count for nothing. */
export function edgeOnBand(wall: Wall, { p, q }: WallSweep, mostV: number): number {
  const widthV = turningV(wall);
  if (p.lowV - q.highV >= widthV || q.lowV - p.highV >= widthV) return 0;
  return (STEP_BAND * Math.max(p.ratePerS(mostV), q.ratePerS(mostV))) / widthV;
}
