/**
 * A wall as a leg sees it: the Fresnel parameters of its two upright edges, and of its top and its foot.
 *
 * An edge that turns the way by θ, at d₁ and d₂ from the leg's ends, has v = 2K·tan(θ/2) with K² = 2d₁d₂/(λ(d₁ + d₂)).
 * Beside the leg that is the usual e·√((2/λ)(1/d₁ + 1/d₂)). It passes through infinity behind an end, so no wall needs to
 * be cut off there.
 */
import type { Wall } from '../scene/town/wall.js';
import { fresnelPerM } from './knife-edge.js';

/** Added to K², which keeps v smooth where an edge is within a wavelength of an end. */
export const LEAST_K = 1;
/**
 * Where a leg grazes a long wall, their crossing races along it. The distances that place the wall's top on the leg are
 * therefore rounded, over this much and over this share of the wall.
 */
export const ROUNDING_M = 1;
export const ROUNDING_SHARE = 1 / 25;

/** For a wall, or its extent along the leg, of this length. */
export function roundingM(lengthM: number): number {
  return Math.sqrt(ROUNDING_M ** 2 + (ROUNDING_SHARE * lengthM) ** 2);
}

export const FARTHEST_V = 1e12;

export function turnScale(wavelengthM: number, firstM: number, secondM: number): number {
  return Math.sqrt(LEAST_K ** 2 + (2 * firstM * secondM) / (wavelengthM * (firstM + secondM) || 1));
}

/** An edge that lies farther than this from a leg of this length has at least this v. */
export function zoneM(v: number, wavelengthM: number, lengthM: number): number {
  return v * Math.sqrt((wavelengthM * lengthM) / 8) + (v * v * wavelengthM) / 4;
}

/** A strip along a leg. Most walls near a leg lie wholly beside it, which is ten times as quick to tell as their v. */
export class Strip {
  private xM = 0;
  private yM = 0;
  private cos = 1;
  private sin = 0;
  private halfM = 0;

  /** It holds the zones of all legs whose ends lie within `asideM` of this one's line, and that are up to `longerM` longer. */
  around(startM: Float64Array, endM: Float64Array, v: number, wavelengthM: number, asideM = 0, longerM = 0): void {
    const x = endM[0] - startM[0];
    const y = endM[1] - startM[1];
    const lengthM = Math.sqrt(x * x + y * y);
    this.xM = startM[0];
    this.yM = startM[1];
    this.cos = lengthM > 0 ? x / lengthM : 1;
    this.sin = lengthM > 0 ? y / lengthM : 0;
    this.halfM = asideM + zoneM(v, wavelengthM, lengthM + longerM);
  }

  misses(wall: Wall): boolean {
    const pM = this.cos * (wall.pyM - this.yM) - this.sin * (wall.pxM - this.xM);
    const qM = this.cos * (wall.qyM - this.yM) - this.sin * (wall.qxM - this.xM);
    return pM > 0 ? pM > this.halfM && qM > this.halfM : pM < -this.halfM && qM < -this.halfM;
  }
}

/** Positive to the left of the leg. */
function edgeV(
  xM: number,
  yM: number,
  startM: ArrayLike<number>,
  endM: ArrayLike<number>,
  wavelengthM: number,
): number {
  const ax = xM - startM[0];
  const ay = yM - startM[1];
  const bx = endM[0] - xM;
  const by = endM[1] - yM;
  const firstM = Math.sqrt(ax * ax + ay * ay);
  const secondM = Math.sqrt(bx * bx + by * by);
  const cross = bx * ay - by * ax;
  const dot = ax * bx + ay * by;
  const halfTurn = dot >= 0 ? cross / (firstM * secondM + dot || 1) : (firstM * secondM - dot) / cross;
  return Math.max(-FARTHEST_V, Math.min(FARTHEST_V, 2 * turnScale(wavelengthM, firstM, secondM) * halfTurn));
}

/** `measure` fills it anew, and `place` the rest. */
export class WallSight {
  pV = 0;
  qV = 0;
  /** Whether the wall crosses the leg itself, or its line beyond an end. */
  crosses = false;
  isBehind = false;
  /** Of the wall's point nearest the leg: its distances from the ends, and the leg's height there. */
  firstM = 0;
  secondM = 0;
  heightM = 0;
  /** v per metre there. */
  perM = 0;
  /** The edges' distances from the leg's line, rounded. */
  pAsideM = 0;
  qAsideM = 0;
  /** From the leg's start to that point, along the leg; and the wall's own extent along it. */
  alongM = 0;
  depthM = 0;

  measure(wall: Wall, startM: ArrayLike<number>, endM: ArrayLike<number>, wavelengthM: number): this {
    this.pV = edgeV(wall.pxM, wall.pyM, startM, endM, wavelengthM);
    this.qV = edgeV(wall.qxM, wall.qyM, startM, endM, wavelengthM);
    const straddles = this.pV >= 0 !== this.qV >= 0;
    this.crosses = straddles && wall.beforeM(startM[0], startM[1]) > 0 !== wall.beforeM(endM[0], endM[1]) > 0;
    this.isBehind = straddles && !this.crosses;
    return this;
  }

  /** Whether it is clear of the leg by this much in v. */
  clears(leastV: number): boolean {
    return !this.crosses && Math.abs(this.pV) >= leastV && Math.abs(this.qV) >= leastV;
  }

  place(
    { pxM, pyM, qxM, qyM, lengthM }: Wall,
    startM: ArrayLike<number>,
    endM: ArrayLike<number>,
    wavelengthM: number,
  ): this {
    const x = endM[0] - startM[0];
    const y = endM[1] - startM[1];
    const legM = Math.sqrt(x * x + y * y + ROUNDING_M ** 2);
    const rounding = ROUNDING_M ** 2 + (ROUNDING_SHARE * lengthM) ** 2;
    this.pAsideM = Math.sqrt(((x * (pyM - startM[1]) - y * (pxM - startM[0])) / legM) ** 2 + rounding);
    this.qAsideM = Math.sqrt(((x * (qyM - startM[1]) - y * (qxM - startM[0])) / legM) ** 2 + rounding);
    this.depthM = (x * (qxM - pxM) + y * (qyM - pyM)) / legM;
    // Where the wall crosses the leg, this is the crossing.
    const share = this.pAsideM / (this.pAsideM + this.qAsideM);
    this.alongM = (x * (pxM - startM[0]) + y * (pyM - startM[1])) / legM + share * this.depthM;
    const least = ROUNDING_M ** 2 + (ROUNDING_SHARE * this.depthM) ** 2;
    this.firstM = Math.sqrt(this.alongM ** 2 + least);
    this.secondM = Math.sqrt(((x * x + y * y) / legM - this.alongM) ** 2 + least);
    this.heightM = startM[2] + ((endM[2] - startM[2]) * this.firstM) / (this.firstM + this.secondM);
    this.perM = fresnelPerM(wavelengthM, this.firstM, this.secondM);
    return this;
  }

  /** Of the wall's height, mirrored below the ground: the share that `between` gives for a range of v. */
  upright({ footM, building }: Wall, between: (lowV: number, highV: number) => number): number {
    const { heightM, perM } = this;
    const whole = between((-building.heightM - heightM) * perM, (building.heightM - heightM) * perM);
    return footM > 0 ? whole - between((-footM - heightM) * perM, (footM - heightM) * perM) : whole;
  }
}
