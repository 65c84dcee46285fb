/** What a channel's paths can do over a span, worked out from geometry and from their factors' own bounds. */
import { PATTERN_PER_RAD } from '../../../model/antennas/pattern.js';
import {
  type Factor,
  type FactorBounds,
  ONE,
  type ProductBounds,
  productBounds,
} from '../../../model/factors/factor.js';
import { imageBox } from '../../../model/factors/leg.js';
import { ratio } from '../../../model/factors/smooth.js';
import { type Spreading, spreadingAmplitude, spreadingRatePerS } from '../../../model/factors/spreading.js';
import { BoundingBox } from '../../../model/motion/bounding-box.js';
import { placeOn, StraightMotion } from '../../../model/motion/motion.js';
import { MotionBounds, pointOn } from '../../../model/motion/motion-bounds.js';
import type { Ray } from '../../../model/paths/path-source.js';
import type { EndBounds } from './end-bounds.js';
import { LegBounds, LegSpread } from './leg-bounds.js';

/** What bounds need to know of the radio. */
export interface Wavenumbers {
  /** The phase per metre at the highest frequency, and at the band's edge less the carrier's. */
  readonly wavenumberRadPerM: number;
  readonly edgeRadPerM: number;
  /** Whether the squares of the amplitudes are fitted too, which have twice their bandwidth. */
  readonly fitsPower: boolean;
}

/** What rays and clouds share. */
interface Weighted {
  readonly spreading: Spreading;
  readonly factors: readonly Factor[];
}

/** Of one ray, or of all the paths by way of one box. */
export interface PathBounds {
  /** The amplitude for a gain of 1 and isotropic elements: at most, and as a guess. */
  largest: number;
  typical: number;
  /** Half the bandwidth, and the part of it that a shorter span would have too. Infinite at a corner. */
  halfBandRadPerS: number;
  steadyRadPerS: number;
  /** How fast the centre's path grows in the middle of the span, and half the bandwidth about its Doppler shift. */
  rateMps: number;
  spreadRadPerS: number;
  shortestM: number;
  longestM: number;
  /** From the box to the nearer end. */
  clearM: number;
  /** Of the factors alone, which the figures above include. */
  factors: ProductBounds;
}

/** A distance is smooth enough to fit over a stretch that stays this many times its own reach from where it is 0. */
const CLEARANCE = 3;
/** The same per unit of the amplitude's exponent, which keeps the amplitude within a factor of 2. */
const FALL_CLEARANCE = 3.2;
/** A factor's half bandwidth is at least this many times the rate at which its value changes. */
const BAND_PER_RATE = 4;

const AT_REST = [0, 0, 0];
const [first, second, noLeg] = [new LegBounds(), new LegBounds(), new LegBounds()];
const spreads = { tx: new LegSpread(), rx: new LegSpread() };
const [point, positionM, velocityMps] = [new BoundingBox(), new Float64Array(3), new Float64Array(3)];
noLeg.clearM = Number.POSITIVE_INFINITY;

/** The bandwidth that the amplitude and the directions add. Infinite where the span is too long for how near a leg gets. */
function envelopeRadPerS(law: Spreading, a: LegBounds, b: LegBounds, halfS: number, radio: Wavenumbers): number {
  const fallRate = spreadingRatePerS(law, a, b);
  const nearness = Math.max(ratio(a.reachM, a.clearM), ratio(b.reachM, b.clearM));
  // `fallRate` is taken at the span's near end, where it is up to half as much again as in its middle.
  if (!(CLEARANCE * nearness <= 1 && FALL_CLEARANCE * fallRate * halfS <= 1 + nearness))
    return Number.POSITIVE_INFINITY;
  return (radio.fitsPower ? 2 : 1) * fallRate + CLEARANCE * Math.max(a.sweepRadPerS, b.sweepRadPerS);
}

/** The bandwidth that a pattern adds, looking along a leg. */
function patternRadPerS(motion: MotionBounds, leg: LegBounds, radio: Wavenumbers): number {
  if (!motion.cluster.patterned) return 0;
  return (radio.fitsPower ? 2 : 1) * PATTERN_PER_RAD * (leg.sweepRadPerS + motion.turnRadPerS);
}

/** The most that a path's length changes in a second. */
function lengthRateMps(a: LegBounds, b: LegBounds): number {
  return Math.min(a.speedMps + b.speedMps, Math.abs(a.rateMps + b.rateMps) + a.slackMps + b.slackMps);
}

function factorBounds(
  { factors }: Weighted,
  ends: EndBounds,
  via: BoundingBox | undefined,
  a: LegBounds,
  b: LegBounds,
) {
  if (factors.length === 0) return ONE;
  const { span, halfS, txBox: tx, rxBox: rx, txReference, rxReference } = ends;
  const [shortestM, longestM, rateMps] = [a.nearM + b.nearM, a.farM + b.farM, lengthRateMps(a, b)];
  return productBounds(factors, { span, halfS, tx, rx, via, txReference, rxReference, shortestM, longestM, rateMps });
}

/** `otherRadPerS` is what the patterns, and the bends of the scatterer's own course, add. */
function combine(
  paths: Weighted,
  ends: EndBounds,
  via: BoundingBox | undefined,
  a: LegBounds,
  b: LegBounds,
  otherRadPerS: number,
  radio: Wavenumbers,
): PathBounds {
  const { wavenumberRadPerM, edgeRadPerM, fitsPower } = radio;
  const { spreading } = paths;
  const factors = factorBounds(paths, ends, via, a, b);
  const rateMps = lengthRateMps(a, b);
  // A Doppler shift that changes at the rate γ spreads by about √(2γ) beyond its own range.
  const chirpRadPerS = Math.sqrt(2 * wavenumberRadPerM * (a.speedMps * a.sweepRadPerS + b.speedMps * b.sweepRadPerS));
  const unsteadyRadPerS =
    chirpRadPerS +
    otherRadPerS +
    envelopeRadPerS(spreading, a, b, ends.halfS, radio) +
    (fitsPower ? 2 : 1) * factors.halfBandRadPerS;
  return {
    largest: spreadingAmplitude(spreading, a.nearM, b.nearM) * factors.largest,
    typical: spreadingAmplitude(spreading, a.centreM, b.centreM) * factors.typical,
    halfBandRadPerS: wavenumberRadPerM * rateMps + unsteadyRadPerS,
    steadyRadPerS: wavenumberRadPerM * rateMps,
    rateMps: a.rateMps + b.rateMps,
    spreadRadPerS: wavenumberRadPerM * (a.slackMps + b.slackMps) + edgeRadPerM * rateMps + unsteadyRadPerS,
    shortestM: a.nearM + b.nearM,
    longestM: a.farM + b.farM,
    clearM: Math.min(a.clearM, b.clearM),
    factors,
  };
}

function measureLegs({ tx, rx }: EndBounds, box: BoundingBox): void {
  first.measure(tx, box, tx.cluster.patterned);
  second.measure(rx, box, rx.cluster.patterned);
}

export function scatteredBounds(
  paths: Weighted,
  ends: EndBounds,
  box: BoundingBox,
  radio: Wavenumbers,
  bendRadPerS = 0,
): PathBounds {
  measureLegs(ends, box);
  const patterns = patternRadPerS(ends.tx, first, radio) + patternRadPerS(ends.rx, second, radio);
  return combine(paths, ends, box, first, second, patterns + bendRadPerS, radio);
}

/** Of a scatterer that does not move in a straight line. */
export function curvedMotion({ via }: Ray, ends: EndBounds): MotionBounds | undefined {
  return via && !(via.motion instanceof StraightMotion)
    ? new MotionBounds(pointOn(via.motion, via.offsetM), ends.span)
    : undefined;
}

export function rayBounds(ray: Ray, ends: EndBounds, radio: Wavenumbers): PathBounds {
  const { tx, rx } = ends;
  if (ray.via) {
    const curved = curvedMotion(ray, ends);
    if (curved) {
      // Both legs end on it.
      const radPerM = 2 * radio.wavenumberRadPerM;
      return scatteredBounds(ray, ends, curved.box, radio, curved.bendRadPerS(radPerM, radPerM * curved.cluster.armM));
    }
    const { motion, offsetM } = ray.via;
    point.moveTo(placeOn(motion, offsetM, ends.middleS, positionM), motion.velocityMps(ends.middleS, velocityMps));
    return scatteredBounds(ray, ends, point, radio);
  }
  first.measure(
    tx,
    ray.mirror ? imageBox(ends.rxBox, ray.mirror, 'receiver') : ends.rxBox,
    tx.cluster.patterned || rx.cluster.patterned,
  );
  const patterns = patternRadPerS(tx, first, radio) + patternRadPerS(rx, first, radio);
  return combine(ray, ends, undefined, first, noLeg, patterns, radio);
}

/** Of a group's paths once the path by way of its centre is divided out. */
export interface ResidualBounds {
  readonly halfBandRadPerS: number;
  readonly factors: ProductBounds;
  /** The relative error of following them from instants this far apart. */
  roughness(stepS: number): number;
}

export function residualBounds(paths: Weighted, ends: EndBounds, box: BoundingBox, radio: Wavenumbers): ResidualBounds {
  const { wavenumberRadPerM } = radio;
  measureLegs(ends, box);
  const factors = factorBounds(paths, ends, box, first, second);
  let halfBandRadPerS =
    envelopeRadPerS(paths.spreading, first, second, ends.halfS, radio) +
    (radio.fitsPower ? 2 : 1) * factors.halfBandRadPerS;
  const factorPerM = ratio(factors.halfBandRadPerS, BAND_PER_RATE * (ends.tx.speedMps + ends.rx.speedMps));
  let chirp = 0;
  const levers: [MotionBounds, number, number][] = [];
  for (const [motion, leg, spread] of [
    [ends.tx, first, spreads.tx],
    [ends.rx, second, spreads.rx],
  ] as const) {
    if (!motion.moves || !Number.isFinite(halfBandRadPerS)) continue;
    const { angleRad, rateMps } = spread.measure(motion, box);
    const { armM, radiusM, patterned } = motion.cluster;
    const pattern = patterned ? PATTERN_PER_RAD : 0;
    const radPerM =
      wavenumberRadPerM * angleRad + (paths.spreading.exponent / 2 + pattern) / (leg.clearM - leg.reachM) + factorPerM;
    const radPerRad = radPerM * armM + wavenumberRadPerM * Math.min(radiusM, 2 * armM) + pattern;
    halfBandRadPerS +=
      wavenumberRadPerM * rateMps + patternRadPerS(motion, leg, radio) + motion.bendRadPerS(radPerM, radPerRad);
    chirp += 2 * wavenumberRadPerM * rateMps * leg.sweepRadPerS;
    levers.push([motion, radPerM, radPerRad]);
  }
  return {
    halfBandRadPerS: halfBandRadPerS + Math.sqrt(2 * chirp),
    factors,
    roughness: (stepS) =>
      levers.reduce((sum, [motion, perM, perRad]) => sum + motion.roughness(perM, perRad, stepS), 0),
  };
}

export type Drift = Pick<PathBounds, 'rateMps' | 'spreadRadPerS'>;

/** The Doppler shift of a group's centre, and half the group's bandwidth about it. Tighter than that of its box. */
export function groupDrift(paths: Weighted, ends: EndBounds, box: BoundingBox, radio: Wavenumbers): Drift {
  point.moveTo([box.xM, box.yM, box.zM], AT_REST);
  const { rateMps, spreadRadPerS } = scatteredBounds({ spreading: paths.spreading, factors: [] }, ends, point, radio);
  return { rateMps, spreadRadPerS: spreadRadPerS + residualBounds(paths, ends, box, radio).halfBandRadPerS };
}

/** The error, for a weight of 1, of following a factor's kinks from instants this far apart. */
export function factorRoughness({ curvatureJumpPerS2 }: FactorBounds, stepS: number): number {
  return curvatureJumpPerS2 * (stepS / 2) ** 2;
}
