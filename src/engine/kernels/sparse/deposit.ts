/** Puts the moments of a run's paths on the grid. */
import { Simd } from '../simd/math';
import { Figures, Spline } from './grid';
import { FINAL_CELL, FIRST_CELL, LAST_CELL, PLANE_BYTES } from './layout';
import { BEND, LEG_BYTES, RATE } from './legs';
import { AMPLITUDE, BACK, GAIN_IM, GAIN_RE, GROWTH, Held, Lanes, MOMENTS, OUTWARD, PATHS, ROWS, WEIGHTS } from './run';

/** Finds each path's first row, in bytes, and its weights. A path without amplitude takes no room on the grid. */
export function locate(end: usize, originM: f64, rowsPerM: f64, figures: usize): void {
  const origin = Held.wide(originM);
  const perM = Held.wide(rowsPerM);
  const beyond = Held.wide(LAST_CELL + 1);
  // Adding 1.5 · 2⁵² leaves the nearest whole number in the low bits.
  const rounder = Held.wide(6755399441055744.0);
  const last = i32x4.splat(LAST_CELL);
  let first = i32x4.splat(-1);
  let final = i32x4.splat(0);
  for (let at: usize = 0; at < end; at += LEG_BYTES) {
    const lowM = f64x2.sub(f64x2.add(v128.load(at, OUTWARD), v128.load(at, BACK)), origin);
    const highM = f64x2.sub(f64x2.add(v128.load(at, OUTWARD + 16), v128.load(at, BACK + 16)), origin);
    const low = f64x2.pmin(beyond, f64x2.mul(lowM, perM));
    const high = f64x2.pmin(beyond, f64x2.mul(highM, perM));
    const lowCell = f64x2.add(low, rounder);
    const highCell = f64x2.add(high, rounder);
    const cell = v128.shuffle<f32>(lowCell, highCell, 0, 2, 4, 6);
    const absent = i32x4.eq(v128.load(at, PATHS + AMPLITUDE), i32x4.splat(0));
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
export function differentiate(end: usize, moments: u32, radPerM: f32): void {
  const perM = Held.splat(-radPerM);
  let to = MOMENTS;
  for (let at: usize = 0; at < end; at += LEG_BYTES) {
    const growth = v128.load(at, PATHS + GROWTH);
    const turn = f32x4.mul(perM, Lanes.ofPath(at, RATE));
    const chirp = f32x4.mul(perM, Lanes.ofPath(at, BEND));
    let evenRe = v128.load(at, PATHS + GAIN_RE);
    let evenIm = v128.load(at, PATHS + GAIN_IM);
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

export function deposit(end: usize, moments: u32, planes: usize): void {
  for (let at: usize = 0, quad = MOMENTS; at < end; at += LEG_BYTES, quad += 32 * moments) {
    Deposit.path(at, quad, moments, planes);
    Deposit.path(at + 4, quad + 16, moments, planes);
    Deposit.path(at + 8, quad + 32, moments, planes);
    Deposit.path(at + 12, quad + 48, moments, planes);
  }
}
