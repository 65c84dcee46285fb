/**
 * Adds a cloud to the grid. Over a piece of a frame, a path is g · exp((α + jν)x + jγx²/2), and its moments are the
 * derivatives of that at x = 0. A run of points passes through short loops, whose values stay in registers.
 */
import { Simd } from '../simd/math';
import { Figures, Spline } from './grid';
import {
  CORNER_M,
  COURSE_BYTES,
  ERROR_POWER,
  FINAL_CELL,
  FIRST_CELL,
  LAST_CELL,
  NEARNESS,
  PLANE_BYTES,
  POWER,
  POWER_CURVE,
  POWER_SLOPE,
  QUAD_BYTES,
  SUM_IM,
  SUM_RE,
} from './layout';
import { BEND, LEG_BYTES, LENGTH, measureLegs, NEAR, RATE } from './legs';

const RUN_QUADS: u32 = 32;
const MOST_MOMENTS = 12;

/** Four paths, in a record as long as that of their legs, so that one offset serves all. */
const AMPLITUDE: usize = 0;
const GROWTH: usize = 16;
const GAIN_RE: usize = 32;
const GAIN_IM: usize = 48;
const ROWS: usize = 64;
const ERROR: usize = 80;

const OUTWARD = memory.data(RUN_QUADS * <u32>LEG_BYTES, 64);
const BACK = memory.data(RUN_QUADS * <u32>LEG_BYTES, 64);
const FROM_TX = memory.data(RUN_QUADS * <u32>LEG_BYTES, 64);
const FROM_RX = memory.data(RUN_QUADS * <u32>LEG_BYTES, 64);
const PATHS = memory.data(RUN_QUADS * <u32>LEG_BYTES, 64);
const WEIGHTS = memory.data(RUN_QUADS * <u32>LEG_BYTES, 64);
/** [quad][pair of moments][point], each with the two moments' real and imaginary parts. */
const MOMENTS = memory.data(RUN_QUADS * MOST_MOMENTS * 32, 64);

/**
 * A loop's constants. V8 would work each out anew in every turn, roots and conversions included, unless it has passed
 * through memory: that cost a fifth of the time.
 */
const HELD = memory.data(8, 8);

class Held {
  @inline static splat(value: f64): v128 {
    store<f32>(HELD, <f32>value);
    return v128.load32_splat(HELD);
  }

  @inline static wide(value: f64): v128 {
    store<f64>(HELD, value);
    return v128.load64_splat(HELD);
  }
}

class Lanes {
  @inline static least(value: v128): f32 {
    const halves = f32x4.pmin(value, v128.shuffle<f32>(value, value, 2, 3, 0, 1));
    return min(f32x4.extract_lane(halves, 0), f32x4.extract_lane(halves, 1));
  }

  @inline static most(value: v128): f32 {
    return -Lanes.least(f32x4.neg(value));
  }

  /** A field of both legs, added. */
  @inline static ofPath(at: usize, field: usize): v128 {
    return f32x4.add(v128.load(OUTWARD + at + field), v128.load(BACK + at + field));
  }

  @inline static softened(lengthM: v128, coreM2: v128, cored: bool): v128 {
    return cored ? f32x4.sqrt(Simd.multiplyAdd(coreM2, lengthM, lengthM)) : lengthM;
  }

  /** The slope of a counted length's logarithm, which is 0 on the floor. */
  @inline static slope(lengthM: v128, rate: v128, softM: v128, floorM: v128): v128 {
    return v128.and(f32x4.div(f32x4.mul(lengthM, rate), f32x4.mul(softM, softM)), f32x4.gt(softM, floorM));
  }
}

/** The twin of model/factors/spreading.ts, with its slope. */
function spread(end: usize, product: bool, exponent: f64, coreM: f32, floor: f32, figures: usize): void {
  const cored = coreM > 0;
  const coreM2 = Held.splat(coreM * coreM);
  const floorM = Held.splat(floor);
  const power = Held.splat(<f32>(-exponent / 2));
  let cornerM = f32x4.splat(Infinity);
  for (let at: usize = 0; at < end; at += LEG_BYTES) {
    const firstM = product ? v128.load(OUTWARD + at, LENGTH) : Lanes.ofPath(at, LENGTH);
    const rate = product ? v128.load(OUTWARD + at, RATE) : Lanes.ofPath(at, RATE);
    const softM = Lanes.softened(firstM, coreM2, cored);
    let counted = f32x4.pmax(softM, floorM);
    let slope = Lanes.slope(firstM, rate, softM, floorM);
    cornerM = f32x4.pmin(cornerM, f32x4.abs(f32x4.sub(softM, floorM)));
    if (product) {
      const secondM = v128.load(BACK + at, LENGTH);
      const otherM = Lanes.softened(secondM, coreM2, cored);
      counted = f32x4.mul(counted, f32x4.pmax(otherM, floorM));
      slope = f32x4.add(slope, Lanes.slope(secondM, v128.load(BACK + at, RATE), otherM, floorM));
      cornerM = f32x4.pmin(cornerM, f32x4.abs(f32x4.sub(otherM, floorM)));
    }
    Simd.storePair(PATHS + at + AMPLITUDE, counted, f32x4.mul(power, slope));
  }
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
function boundErrors(end: usize, linear: f32, square: f32, figures: usize): void {
  const linearError = Held.splat(linear);
  const squareError = Held.splat(square);
  let nearest = f32x4.splat(0);
  for (let at: usize = 0; at < end; at += LEG_BYTES) {
    const near = Lanes.ofPath(at, NEAR);
    nearest = f32x4.pmax(nearest, near);
    const error = f32x4.mul(near, Simd.multiplyAdd(linearError, near, squareError));
    v128.store(PATHS + at, f32x4.mul(error, v128.load(PATHS + at, AMPLITUDE)), ERROR);
  }
  Figures.raise(figures, NEARNESS, Lanes.most(nearest));
}

/**
 * The twin of model/factors/reach.ts: sin²θ, where θ falls to 0 as the length between the reference points grows to
 * `endM`. That changes by `endRateM`, and θ by `mostRad` at most, in half a piece. Says whether any path is left.
 */
function fade(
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
    const amplitude = v128.load(PATHS + at, AMPLITUDE);
    const own = v128.and(Simd.multiplyAdd(curveError, slopeError, sin), f32x4.gt(place, beyond));
    v128.store(PATHS + at, Simd.multiplyAdd(f32x4.mul(own, amplitude), share, v128.load(PATHS + at, ERROR)), ERROR);
    v128.store(PATHS + at, f32x4.mul(amplitude, share), AMPLITUDE);
  }
  return v128.any_true(f32x4.gt(nearest, beyond));
}

/**
 * Weighs the paths by both elements' patterns, each given at x = −1, 0 and 1 in rows that lie `rowBytes` apart, or 0 for
 * an isotropic one. Where their product is no exponential, as at a null or a kink, the rest counts as error.
 */
function direct(end: usize, txRows: usize, rxRows: usize, rowBytes: usize, slopeShare: f32): void {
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

function turnGains(points: usize, end: usize, turnsPerM: f64): void {
  const perM = Held.wide(-turnsPerM);
  for (let at: usize = 0; at < end; at += LEG_BYTES) {
    const low = f64x2.add(v128.load(OUTWARD + at), v128.load(BACK + at));
    const high = f64x2.add(v128.load(OUTWARD + at, 16), v128.load(BACK + at, 16));
    v128.store(PATHS + at, Simd.wrapTurns(f64x2.mul(low, perM), f64x2.mul(high, perM)), GAIN_RE);
  }
  for (let at: usize = 0, from = points; at < end; at += LEG_BYTES, from += QUAD_BYTES) {
    const turns = v128.load(PATHS + at, GAIN_RE);
    const halfTurns = Simd.halfTurns(turns);
    const rest = Simd.rest(turns, halfTurns);
    const amplitude = Simd.flip(v128.load(PATHS + at, AMPLITUDE), halfTurns);
    const cos = f32x4.mul(amplitude, Simd.cosPi(rest));
    const sin = f32x4.mul(amplitude, Simd.sinPi(rest));
    const re = v128.load(from, 96);
    const im = v128.load(from, 112);
    Simd.storePair(PATHS + at + GAIN_RE, Simd.productRe(re, im, cos, sin), Simd.productIm(re, im, cos, sin));
  }
}

function sumFigures(points: usize, end: usize, figures: usize): void {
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

/** Finds each path's first row, in bytes, and its weights. A path without amplitude takes no room on the grid. */
function locate(end: usize, originM: f64, rowsPerM: f64, figures: usize): void {
  const origin = Held.wide(originM);
  const perM = Held.wide(rowsPerM);
  const beyond = Held.wide(LAST_CELL + 1);
  // Adding 1.5 · 2⁵² leaves the nearest whole number in the low bits.
  const rounder = Held.wide(6755399441055744.0);
  const last = i32x4.splat(LAST_CELL);
  let first = i32x4.splat(-1);
  let final = i32x4.splat(0);
  for (let at: usize = 0; at < end; at += LEG_BYTES) {
    const lowM = f64x2.sub(f64x2.add(v128.load(OUTWARD + at), v128.load(BACK + at)), origin);
    const highM = f64x2.sub(f64x2.add(v128.load(OUTWARD + at, 16), v128.load(BACK + at, 16)), origin);
    const low = f64x2.pmin(beyond, f64x2.mul(lowM, perM));
    const high = f64x2.pmin(beyond, f64x2.mul(highM, perM));
    const lowCell = f64x2.add(low, rounder);
    const highCell = f64x2.add(high, rounder);
    const cell = v128.shuffle<f32>(lowCell, highCell, 0, 2, 4, 6);
    const absent = i32x4.eq(v128.load(PATHS + at, AMPLITUDE), i32x4.splat(0));
    first = i32x4.min_u(first, v128.or(cell, absent));
    final = i32x4.max_u(final, v128.andnot(cell, absent));
    v128.store(PATHS + at, v128.or(i32x4.shl(i32x4.min_u(last, cell), 4), absent), ROWS);
    const lowRest = f64x2.sub(low, f64x2.sub(lowCell, rounder));
    v128.store(WEIGHTS + at, Simd.narrow(lowRest, f64x2.sub(high, f64x2.sub(highCell, rounder))));
  }
  for (let at = WEIGHTS; at < WEIGHTS + end; at += LEG_BYTES) Spline.weights(v128.load(at), at);
  Figures.lower(figures, FIRST_CELL, Lanes.least(f32x4.convert_i32x4_u(first)));
  Figures.raise(figures, FINAL_CELL, Lanes.most(f32x4.convert_i32x4_u(final)));
}

/** By the recurrence mₙ₊₁ = (α + jν) mₙ + n jγ mₙ₋₁. */
function differentiate(end: usize, moments: u32, radPerM: f32): void {
  const perM = Held.splat(-radPerM);
  let to = MOMENTS;
  for (let at: usize = 0; at < end; at += LEG_BYTES) {
    const growth = v128.load(PATHS + at, GROWTH);
    const turn = f32x4.mul(perM, Lanes.ofPath(at, RATE));
    const chirp = f32x4.mul(perM, Lanes.ofPath(at, BEND));
    let evenRe = v128.load(PATHS + at, GAIN_RE);
    let evenIm = v128.load(PATHS + at, GAIN_IM);
    let oddRe = Simd.productRe(evenRe, evenIm, growth, turn);
    let oddIm = Simd.productIm(evenRe, evenIm, growth, turn);
    let times = chirp;
    for (let left = moments; ; ) {
      const evenLow = v128.shuffle<f32>(evenRe, evenIm, 0, 4, 1, 5);
      const evenHigh = v128.shuffle<f32>(evenRe, evenIm, 2, 6, 3, 7);
      const oddLow = v128.shuffle<f32>(oddRe, oddIm, 0, 4, 1, 5);
      const oddHigh = v128.shuffle<f32>(oddRe, oddIm, 2, 6, 3, 7);
      Simd.storePair(to, v128.shuffle<f64>(evenLow, oddLow, 0, 2), v128.shuffle<f64>(evenLow, oddLow, 1, 3));
      Simd.storePair(to + 32, v128.shuffle<f64>(evenHigh, oddHigh, 0, 2), v128.shuffle<f64>(evenHigh, oddHigh, 1, 3));
      to += 64;
      left -= 2;
      if (left === 0) break;
      const nextRe = f32x4.sub(Simd.productRe(oddRe, oddIm, growth, turn), f32x4.mul(times, evenIm));
      evenIm = Simd.multiplyAdd(Simd.productIm(oddRe, oddIm, growth, turn), times, evenRe);
      evenRe = nextRe;
      times = f32x4.add(times, chirp);
      const afterRe = f32x4.sub(Simd.productRe(evenRe, evenIm, growth, turn), f32x4.mul(times, oddIm));
      oddIm = Simd.multiplyAdd(Simd.productIm(evenRe, evenIm, growth, turn), times, oddRe);
      oddRe = afterRe;
      times = f32x4.add(times, chirp);
    }
  }
}

class Deposit {
  /** Adds two moments of a path to its six rows. */
  @inline static pair(row: usize, value: v128, w0: v128, w1: v128, w2: v128, w3: v128, w4: v128, w5: v128): void {
    v128.store(row, Simd.multiplyAdd(v128.load(row), w0, value));
    v128.store(row, Simd.multiplyAdd(v128.load(row, 16), w1, value), 16);
    v128.store(row, Simd.multiplyAdd(v128.load(row, 32), w2, value), 32);
    v128.store(row, Simd.multiplyAdd(v128.load(row, 48), w3, value), 48);
    v128.store(row, Simd.multiplyAdd(v128.load(row, 64), w4, value), 64);
    v128.store(row, Simd.multiplyAdd(v128.load(row, 80), w5, value), 80);
  }

  @inline static path(at: usize, from: usize, moments: u32, planes: usize): void {
    const offset = load<i32>(at, PATHS + ROWS);
    if (offset < 0) return;
    const w0 = v128.load32_splat(at, WEIGHTS);
    const w1 = v128.load32_splat(at, WEIGHTS + 16);
    const w2 = v128.load32_splat(at, WEIGHTS + 32);
    const w3 = v128.load32_splat(at, WEIGHTS + 48);
    const w4 = v128.load32_splat(at, WEIGHTS + 64);
    const w5 = v128.load32_splat(at, WEIGHTS + 80);
    const row = planes + offset;
    Deposit.pair(row, v128.load(from), w0, w1, w2, w3, w4, w5);
    if (moments === 2) return;
    Deposit.pair(row + PLANE_BYTES, v128.load(from, 64), w0, w1, w2, w3, w4, w5);
    if (moments === 4) return;
    Deposit.pair(row + 2 * PLANE_BYTES, v128.load(from, 128), w0, w1, w2, w3, w4, w5);
    if (moments === 6) return;
    Deposit.pair(row + 3 * PLANE_BYTES, v128.load(from, 192), w0, w1, w2, w3, w4, w5);
    if (moments === 8) return;
    Deposit.pair(row + 4 * PLANE_BYTES, v128.load(from, 256), w0, w1, w2, w3, w4, w5);
    if (moments === 10) return;
    Deposit.pair(row + 5 * PLANE_BYTES, v128.load(from, 320), w0, w1, w2, w3, w4, w5);
  }
}

function deposit(end: usize, moments: u32, planes: usize): void {
  for (let at: usize = 0, quad = MOMENTS; at < end; at += LEG_BYTES, quad += 32 * moments) {
    for (let lane: usize = 0; lane < 16; lane += 4) Deposit.path(at + lane, quad + 4 * lane, moments, planes);
  }
}

/**
 * `courses` are those of the two elements, and then of their reference points, which are read if `apart`. A
 * `fadeWidthM` of 0 means that the cloud does not fade out. `moments` is even.
 */
export function addCloud(
  points: usize,
  quads: u32,
  courses: usize,
  apart: bool,
  product: bool,
  exponent: f64,
  coreM: f32,
  floorM: f32,
  fadeEndM: f64,
  fadeRateM: f32,
  fadeWidthM: f32,
  fadeRad: f32,
  edgeShare: f32,
  linearError: f32,
  squareError: f32,
  txRows: usize,
  rxRows: usize,
  rowBytes: usize,
  slopeShare: f32,
  turnsPerM: f64,
  originM: f64,
  rowsPerM: f64,
  moments: u32,
  planes: usize,
  figures: usize,
): void {
  for (let done: u32 = 0; done < quads; done += RUN_QUADS) {
    const run = points + done * QUAD_BYTES;
    const count = min(RUN_QUADS, quads - done);
    const end = count * LEG_BYTES;
    measureLegs(run, count, courses, OUTWARD);
    measureLegs(run, count, courses + COURSE_BYTES, BACK);
    spread(end, product, exponent, coreM, floorM, figures);
    boundErrors(end, linearError, squareError, figures);
    if (fadeWidthM > 0) {
      if (apart) {
        measureLegs(run, count, courses + 2 * COURSE_BYTES, FROM_TX);
        measureLegs(run, count, courses + 3 * COURSE_BYTES, FROM_RX);
      }
      const fromTx = apart ? FROM_TX : OUTWARD;
      const fromRx = apart ? FROM_RX : BACK;
      if (!fade(end, fromTx, fromRx, fadeEndM, fadeRateM, fadeWidthM, fadeRad, edgeShare)) continue;
    }
    if (txRows !== 0 || rxRows !== 0)
      direct(end, txRows ? txRows + 16 * done : 0, rxRows ? rxRows + 16 * done : 0, rowBytes, slopeShare);
    turnGains(run, end, turnsPerM);
    sumFigures(run, end, figures);
    locate(end, originM, rowsPerM, figures);
    differentiate(end, moments, <f32>(2 * Math.PI * turnsPerM));
    deposit(end, moments, planes);
  }
}
