/** Gives each path of a run its gain, its growth and a bound on its error. `end` is the run's length in bytes of scratch. */
import { Simd } from '../simd/math';
import { Figures } from './grid';
import { CORNER_M, ERROR_POWER, NEARNESS, POWER, POWER_CURVE, POWER_SLOPE, QUAD_BYTES, SUM_IM, SUM_RE } from './layout';
import { LEG_BYTES, LENGTH, NEAR, RATE } from './legs';
import { AMPLITUDE, BACK, ERROR, GAIN_IM, GAIN_RE, GROWTH, Held, Lanes, OUTWARD, PATHS } from './run';

class Counted {
  /** Leaves the lengths as they count, and gives how near they come to the floor. Constant flags are compiled away. */
  @inline static run(end: usize, exponent: f64, coreM: f32, floor: f32, product: bool, cored: bool): v128 {
    const coreM2 = Held.splat(coreM * coreM);
    const floorM = Held.splat(floor);
    const power = Held.splat(<f32>(-exponent / 2));
    let cornerM = f32x4.splat(Infinity);
    for (let at: usize = 0; at < end; at += LEG_BYTES) {
      const firstM = product ? v128.load(at, OUTWARD + LENGTH) : Lanes.ofPath(at, LENGTH);
      const rate = product ? v128.load(at, OUTWARD + RATE) : Lanes.ofPath(at, RATE);
      const softM = Lanes.softened(firstM, coreM2, cored);
      let counted = f32x4.pmax(softM, floorM);
      let slope = Lanes.slope(firstM, rate, softM, floorM);
      cornerM = f32x4.pmin(cornerM, f32x4.abs(f32x4.sub(softM, floorM)));
      if (product) {
        const secondM = v128.load(at, BACK + LENGTH);
        const otherM = Lanes.softened(secondM, coreM2, cored);
        counted = f32x4.mul(counted, f32x4.pmax(otherM, floorM));
        slope = f32x4.add(slope, Lanes.slope(secondM, v128.load(at, BACK + RATE), otherM, floorM));
        cornerM = f32x4.pmin(cornerM, f32x4.abs(f32x4.sub(otherM, floorM)));
      }
      Simd.storePair(PATHS + at + AMPLITUDE, counted, f32x4.mul(power, slope));
    }
    return cornerM;
  }
}

/** The twin of model/factors/spreading.ts, with its slope. */
export function spread(end: usize, product: bool, exponent: f64, coreM: f32, floor: f32, figures: usize): void {
  let cornerM: v128;
  if (product) cornerM = Counted.run(end, exponent, coreM, floor, true, coreM > 0);
  else if (coreM > 0) cornerM = Counted.run(end, exponent, coreM, floor, false, true);
  else cornerM = Counted.run(end, exponent, coreM, floor, false, false);
  if (floor > 0 && exponent > 0) Figures.lower(figures, CORNER_M, Lanes.least(cornerM));

  if (exponent === 2) {
    const one = Held.splat(1);
    for (let at = PATHS; at < PATHS + end; at += LEG_BYTES) v128.store(at, f32x4.div(one, v128.load(at)));
    return;
  }
  // `Simd.power` in two loops: as one, its chain is too long for the processor to overlap the turns.
  const coarse = Held.splat(Simd.coarsePart(-exponent / 2));
  const fine = Held.splat(-exponent / 2 - Simd.coarsePart(-exponent / 2));
  for (let at = PATHS; at < PATHS + end; at += LEG_BYTES) {
    const octaves = Simd.binaryExponent(v128.load(at));
    const small = Simd.smallOctaves(v128.load(at), octaves, coarse, fine);
    Simd.storePair(at + GAIN_RE, f32x4.mul(coarse, f32x4.convert_i32x4_s(octaves)), small);
  }
  for (let at = PATHS; at < PATHS + end; at += LEG_BYTES)
    v128.store(at, Simd.exp2(v128.load(at, GAIN_RE), v128.load(at, GAIN_IM)));
}

/** What the series leaves out of a path whose legs have the nearness η is at most η · (linear + η · square) of it. */
export function boundErrors(end: usize, linear: f32, square: f32, figures: usize): void {
  const linearError = Held.splat(linear);
  const squareError = Held.splat(square);
  let nearest = f32x4.splat(0);
  for (let at: usize = 0; at < end; at += LEG_BYTES) {
    const near = Lanes.ofPath(at, NEAR);
    nearest = f32x4.pmax(nearest, near);
    const error = f32x4.mul(near, Simd.multiplyAdd(linearError, near, squareError));
    v128.store(PATHS + at, f32x4.mul(error, v128.load(at, PATHS + AMPLITUDE)), ERROR);
  }
  Figures.raise(figures, NEARNESS, Lanes.most(nearest));
}

/**
 * The twin of model/factors/reach.ts: sin²θ, where θ falls to 0 as the length between the reference points grows to
 * `endM`. That changes by `endRateM`, and θ by `mostRad` at most, in half a piece. Says whether any path is left.
 */
export function fade(
  end: usize,
  fromTx: usize,
  fromRx: usize,
  endM: f64,
  endRateM: f32,
  widthM: f32,
  mostRad: f32,
  edgeShare: f32,
): bool {
  const ending = Held.wide(endM);
  const halfTurnsPerM = Held.splat(0.5 / widthM);
  const slopePerM = Held.splat(<f32>Math.PI / widthM);
  const endRate = Held.splat(endRateM);
  const softening = Held.splat(mostRad * mostRad + 1e-30);
  const curveError = Held.splat(4 * mostRad * mostRad);
  const slopeError = Held.splat(2 * mostRad * edgeShare);
  const beyond = Held.splat(-mostRad);
  const half = Held.splat(0.5);
  const clear = Held.splat(0.5 + mostRad);
  let nearest = beyond;
  for (let at: usize = 0; at < end; at += LEG_BYTES) {
    const low = f64x2.sub(ending, f64x2.add(v128.load(fromTx + at), v128.load(fromRx + at)));
    const high = f64x2.sub(ending, f64x2.add(v128.load(fromTx + at, 16), v128.load(fromRx + at, 16)));
    const place = f32x4.mul(Simd.narrow(low, high), halfTurnsPerM);
    nearest = f32x4.pmax(nearest, place);
    if (i32x4.all_true(f32x4.gt(place, clear))) continue;
    const within = f32x4.pmin(f32x4.pmax(place, f32x4.splat(0)), half);
    const sin = Simd.sinPi(within);
    const share = f32x4.mul(sin, sin);
    const rate = f32x4.sub(endRate, f32x4.add(v128.load(fromTx + at, RATE), v128.load(fromRx + at, RATE)));
    // The softening keeps the logarithm's slope below 1 where the share vanishes.
    const cotangent = f32x4.div(f32x4.mul(sin, Simd.cosPi(within)), f32x4.add(share, softening));
    Simd.addTo(PATHS + at + GROWTH, f32x4.mul(f32x4.mul(slopePerM, rate), cotangent));
    const amplitude = v128.load(at, PATHS + AMPLITUDE);
    const own = v128.and(Simd.multiplyAdd(curveError, slopeError, sin), f32x4.gt(place, beyond));
    v128.store(PATHS + at, Simd.multiplyAdd(f32x4.mul(own, amplitude), share, v128.load(at, PATHS + ERROR)), ERROR);
    v128.store(PATHS + at, f32x4.mul(amplitude, share), AMPLITUDE);
  }
  return v128.any_true(f32x4.gt(nearest, beyond));
}

/**
 * Weighs the paths by both elements' patterns, each given at x = −1, 0 and 1 in rows that lie `rowBytes` apart, or 0 for
 * an isotropic one. Where their product is no exponential, as at a null or a kink, the rest counts as error.
 */
export function direct(end: usize, txRows: usize, rxRows: usize, rowBytes: usize, slopeShare: f32): void {
  const half = Held.splat(0.5);
  const tiny = Held.splat(1e-37);
  const share = Held.splat(slopeShare);
  const one = txRows === 0 ? rxRows : txRows;
  const both = txRows !== 0 && rxRows !== 0;
  for (let at = PATHS, from: usize = 0; at < PATHS + end; at += LEG_BYTES, from += 16) {
    let before = v128.load(one + from);
    let middle = v128.load(one + from + rowBytes);
    let after = v128.load(one + from + 2 * rowBytes);
    if (both) {
      before = f32x4.mul(before, v128.load(rxRows + from));
      middle = f32x4.mul(middle, v128.load(rxRows + from + rowBytes));
      after = f32x4.mul(after, v128.load(rxRows + from + 2 * rowBytes));
    }
    const slope = f32x4.mul(half, f32x4.sub(after, before));
    const curve = f32x4.sub(f32x4.mul(half, f32x4.add(after, before)), middle);
    const size = Simd.multiplyAdd(Simd.multiplyAdd(tiny, slope, slope), middle, middle);
    const growth = f32x4.div(f32x4.mul(slope, middle), size);
    // A kink between the instants leaves up to twice what it shows at them.
    const bent = f32x4.abs(f32x4.sub(f32x4.add(curve, curve), f32x4.mul(slope, growth)));
    const softened = f32x4.abs(f32x4.sub(slope, f32x4.mul(middle, growth)));
    const own = Simd.multiplyAdd(f32x4.add(bent, softened), share, f32x4.abs(slope));
    const amplitude = v128.load(at, AMPLITUDE);
    v128.store(at, Simd.multiplyAdd(f32x4.mul(own, amplitude), middle, v128.load(at, ERROR)), ERROR);
    Simd.storePair(at + AMPLITUDE, f32x4.mul(amplitude, middle), f32x4.add(v128.load(at, GROWTH), growth));
  }
}

export function turnGains(points: usize, end: usize, turnsPerM: f64): void {
  const perM = Held.wide(-turnsPerM);
  for (let at: usize = 0; at < end; at += LEG_BYTES) {
    const low = f64x2.add(v128.load(at, OUTWARD), v128.load(at, BACK));
    const high = f64x2.add(v128.load(at, OUTWARD + 16), v128.load(at, BACK + 16));
    v128.store(PATHS + at, Simd.wrapTurns(f64x2.mul(low, perM), f64x2.mul(high, perM)), GAIN_RE);
  }
  for (let at: usize = 0, from = points; at < end; at += LEG_BYTES, from += QUAD_BYTES) {
    const turns = v128.load(at, PATHS + GAIN_RE);
    const halfTurns = Simd.halfTurns(turns);
    const rest = Simd.rest(turns, halfTurns);
    const amplitude = Simd.flip(v128.load(at, PATHS + AMPLITUDE), halfTurns);
    const cos = f32x4.mul(amplitude, Simd.cosPi(rest));
    const sin = f32x4.mul(amplitude, Simd.sinPi(rest));
    const re = v128.load(from, 96);
    const im = v128.load(from, 112);
    Simd.storePair(PATHS + at + GAIN_RE, Simd.productRe(re, im, cos, sin), Simd.productIm(re, im, cos, sin));
  }
}

export function sumFigures(points: usize, end: usize, figures: usize): void {
  let power = f32x4.splat(0);
  let slope = power;
  let curve = power;
  let errors = power;
  let sumRe = power;
  let sumIm = power;
  for (let at = PATHS, from = points; at < PATHS + end; at += LEG_BYTES, from += QUAD_BYTES) {
    const re = v128.load(at, GAIN_RE);
    const im = v128.load(at, GAIN_IM);
    const own = Simd.multiplyAdd(f32x4.mul(re, re), im, im);
    const growing = f32x4.mul(own, v128.load(at, GROWTH));
    const errorRe = f32x4.mul(v128.load(at, ERROR), v128.load(from, 96));
    const errorIm = f32x4.mul(v128.load(at, ERROR), v128.load(from, 112));
    power = f32x4.add(power, own);
    slope = f32x4.add(slope, growing);
    curve = Simd.multiplyAdd(curve, growing, v128.load(at, GROWTH));
    errors = f32x4.add(errors, Simd.multiplyAdd(f32x4.mul(errorRe, errorRe), errorIm, errorIm));
    sumRe = f32x4.add(sumRe, re);
    sumIm = f32x4.add(sumIm, im);
  }
  Figures.add(figures, POWER, Simd.sumLanes(power));
  Figures.add(figures, POWER_SLOPE, 2 * Simd.sumLanes(slope));
  Figures.add(figures, POWER_CURVE, 2 * Simd.sumLanes(curve));
  Figures.add(figures, ERROR_POWER, Simd.sumLanes(errors));
  Figures.add(figures, SUM_RE, Simd.sumLanes(sumRe));
  Figures.add(figures, SUM_IM, Simd.sumLanes(sumIm));
}
