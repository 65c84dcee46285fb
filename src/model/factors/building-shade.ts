/**
 * Buildings shade the legs of echoes and of wall paths. There are thousands of those, and a shaded one adds nothing that
 * could be measured, so its shadow ends: the factor is exactly 0 behind a wall, and exactly 1 clear of it.
 */
import type { Span } from '../motion/kinematics.js';
import type { Wall } from '../scene/town/wall.js';
import {
  type Factor,
  type FactorBounds,
  ONE,
  type PathBoxes,
  type PathPoints,
  varying,
  type Weight,
  ZERO,
} from './factor.js';
import type { Leg } from './leg.js';
import { BAND_PER_POLE, STEP_BAND, smoothStep, stepSlope } from './smooth.js';
import { COVER_SLOPE, Cover, edgeOnBand, sense } from './wall-cover.js';
import { Strip, WallSight } from './wall-sight.js';
import { type EdgeRange, WallSweep } from './wall-sweep.js';

/** An upright edge's share sets in over ± this in v, and a level edge's over the second. */
export const ACROSS_V = 5;
export const UPRIGHT_V = 3;
/** The leg goes out as the cover passes from ½ − this to ½ + this. One whole wall is past that. */
const COVER_RANGE = 0.45;
/** A wall that covers this much puts the leg out, whatever the others do; and walls that cover this much in all do nothing. */
const WHOLE = 0.993;
const NEGLIGIBLE = 0.075;
/** A wall covers that much once both its edges lie past the leg by the first of these in v, and its top by the second. */
export const OUT_ACROSS_V = 3.1;
export const OUT_UPRIGHT_V = 2.2;
/** A share below this is not worth adding to a proof. */
const SLIGHT = 0.005;
/** Ends that move for longer than this have passed too many walls to be worth bounding. */
export const LONGEST_S = 2.1;

/** At least those that matter to one leg during a span, always in the same order. */
export type WallsNear = (span: Span) => readonly Wall[];

export const uprightShare = (lowV: number, highV: number) =>
  smoothStep(highV / UPRIGHT_V) - smoothStep(lowV / UPRIGHT_V);

/** The signed share of a step of this width between a wall's edges. */
export function acrossShare({ pV, qV, isBehind }: WallSight, widthV: number): number {
  return smoothStep(qV / widthV) - smoothStep(pV / widthV) + (isBehind ? Math.sign(pV - qV) : 0);
}

const TOWERING = { isNone: false, isWhole: true, sharePerS: 0, bandRadPerS: 0 };
const placed = { ...TOWERING };

/**
 * What the upright share of a placed wall does: whether it is 0 or 1 throughout, and how fast it changes. The next call
 * overwrites the result.
 */
export function uprightBounds(wall: Wall, sweep: WallSweep): Readonly<typeof placed> {
  placed.isNone = false;
  placed.isWhole = true;
  placed.sharePerS = 0;
  placed.bandRadPerS = 0;
  for (let edge = wall.footM > 0 ? 1 : 0; edge >= 0; edge--) {
    const isTop = edge === 0;
    const { lowV, highV, ratePerS } = sweep.height(isTop ? wall.building.heightM : wall.footM);
    const nearV = Math.max(0, lowV, -highV);
    if (nearV >= UPRIGHT_V) placed.isNone ||= lowV > 0 !== isTop;
    else {
      const stepsPerS = ratePerS / UPRIGHT_V + sweep.growthPerS;
      placed.sharePerS += stepSlope(nearV / UPRIGHT_V) * stepsPerS;
      placed.bandRadPerS = Math.max(placed.bandRadPerS, STEP_BAND * stepsPerS, BAND_PER_POLE * sweep.polePerS);
    }
    placed.isWhole &&= nearV >= UPRIGHT_V && !placed.isNone;
  }
  return placed;
}

/** How fast the argument of an edge's step changes, while it is within the step. */
export function stepsPerS(edge: EdgeRange, widthV: number): number {
  return edge.nearV >= widthV ? 0 : edge.ratePerS(widthV) / widthV;
}

function leastUpright({ footM, building: { heightM } }: Wall, sweep: WallSweep): number {
  return uprightShare(footM > 0 ? sweep.height(footM).highV : -heightM * sweep.leastPerM, sweep.height(heightM).lowV);
}

/**
 * Proves, wall by wall, that all the legs of a sweep are out. The cover is at least half of what the walls add to its two
 * sums, and no wall takes anything from those, so the proof holds whatever other walls there are.
 */
export class Blackout {
  private both = 0;

  clear(): void {
    this.both = 0;
  }

  /** Whether the proof is complete with this wall, which the sweep has just measured. It may place the wall. */
  add(wall: Wall, sweep: WallSweep): boolean {
    const { p, q, sight: middle } = sweep;
    if (sweep.touches || middle.isBehind) return false;
    const lowV = middle.pV < middle.qV ? p.highV : q.highV;
    const highV = middle.pV < middle.qV ? q.lowV : p.lowV;
    const across = smoothStep(highV / ACROSS_V) - smoothStep(lowV / ACROSS_V);
    if (!(across > SLIGHT)) return false;
    const share = sweep.towers(wall, UPRIGHT_V) ? across : across * leastUpright(wall, sweep.place(wall));
    if (!(share > 0)) return false;
    this.both += sense(wall, highV - lowV) * share;
    return share >= WHOLE || this.both >= 1 + 2 * COVER_RANGE;
  }
}

const [sight, cover, sweep, blackout] = [new WallSight(), new Cover(), new WallSweep(), new Blackout()];
const strip = new Strip();
const left = (covered: number) => smoothStep((0.5 - covered) / COVER_RANGE);

export class BuildingShade<Reads extends Leg['reads'] = Leg['reads']> implements Factor {
  readonly reads: Reads;

  constructor(
    private readonly near: WallsNear,
    private readonly leg: Leg & { reads: Reads },
    private readonly wavelengthM: number,
  ) {
    this.reads = leg.reads;
  }

  evaluate(at: PathPoints, weight: Weight): void {
    this.shade(this.near({ fromS: at.timeS, toS: at.timeS }), at, weight);
  }

  private shade(walls: readonly Wall[], at: PathPoints, weight: Weight): void {
    if (walls.length === 0) return;
    const { wavelengthM } = this;
    const startM = this.leg.startM(at);
    const endM = this.leg.endM(at);
    cover.clear();
    strip.around(startM, endM, ACROSS_V, wavelengthM);
    for (const wall of walls) {
      if (strip.misses(wall) || sight.measure(wall, startM, endM, wavelengthM).clears(ACROSS_V)) continue;
      const across = acrossShare(sight, ACROSS_V);
      if (across === 0) continue;
      const share = across * sight.place(wall, startM, endM, wavelengthM).upright(wall, uprightShare);
      if (Math.abs(share) >= WHOLE) {
        weight.scale(0);
        return;
      }
      cover.add(wall, sight, share);
    }
    weight.scale(left(cover.value));
  }

  bound(over: PathBoxes): FactorBounds {
    const [start, end] = this.leg.boxes(over);
    if (2 * over.halfS > LONGEST_S && (start.moves || end.moves)) return varying(Infinity);
    const walls = this.near(over.span);
    if (walls.length === 0) return ONE;
    sweep.along(start, end, over.halfS, this.wavelengthM).lay(strip, ACROSS_V);
    const shading: Wall[] = [];
    let most = 0;
    let coverPerS = 0;
    let innerRadPerS = 0;
    cover.clear();
    blackout.clear();
    for (const wall of walls) {
      if (strip.misses(wall)) continue;
      const { p, q, sight: middle } = sweep.measure(wall);
      const isSettled = sweep.isSettled(ACROSS_V);
      if (isSettled && !middle.crosses) continue;
      if (blackout.add(wall, sweep)) return ZERO;
      const towers = sweep.towers(wall, UPRIGHT_V);
      const upright = towers ? TOWERING : uprightBounds(wall, sweep.place(wall));
      if (upright.isNone) continue;
      const tails = smoothStep(-p.nearV / ACROSS_V) + smoothStep(-q.nearV / ACROSS_V);
      shading.push(wall);
      const mayCross = middle.crosses || sweep.touches || p.nearV === 0 || q.nearV === 0;
      const across = mayCross ? 1 : tails;
      const pPerS = stepsPerS(p, ACROSS_V);
      const qPerS = stepsPerS(q, ACROSS_V);
      most += across;
      coverPerS +=
        stepSlope(p.nearV / ACROSS_V) * pPerS + stepSlope(q.nearV / ACROSS_V) * qPerS + across * upright.sharePerS;
      innerRadPerS = Math.max(
        innerRadPerS,
        STEP_BAND * pPerS,
        STEP_BAND * qPerS,
        upright.bandRadPerS,
        isSettled ? 0 : edgeOnBand(wall, sweep, ACROSS_V),
      );
      if (sweep.passesThrough) innerRadPerS = Infinity;
      cover.add(wall, middle, acrossShare(middle, ACROSS_V) * (towers ? 1 : middle.upright(wall, uprightShare)));
    }
    if (most <= NEGLIGIBLE) return ONE;
    // An edge belongs to a wall of each sum, and the cover follows one sum.
    const bandRadPerS = Math.hypot(innerRadPerS, (STEP_BAND * COVER_SLOPE * coverPerS) / 2 / COVER_RANGE);
    const evaluate = (at: PathPoints, weight: Weight) => this.shade(shading, at, weight);
    return varying(Number.isNaN(bandRadPerS) ? Infinity : bandRadPerS, 1, left(cover.value), { evaluate });
  }
}
