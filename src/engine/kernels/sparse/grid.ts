/** The grid of path lengths: one plane for two complex float32 moments, or for one complex float64 instant. */
import { Simd } from '../simd/math';
import { FINAL_CELL, FIRST_CELL, GRID_RE, LAST_CELL, PLANE_BYTES } from './layout';

/** The quintic B-spline's pieces about their middles, from the centre outward: even powers, then odd ones. */
const PIECES = memory.data<f32>([
  1682, -880, 160, 1540, -1120, 320, 237, 840, -240, 750, 240, -160, 1, 40, 80, 10, 80, 32,
]);
const WEIGHTS = memory.data(96, 16);

export class Spline {
  /** Writes the weights of the six rows, for four paths that lie from −½ to ½ of a row off their cells. */
  @inline static weights(offset: v128, out: usize): void {
    const square = f32x4.mul(offset, offset);
    Spline.pair(offset, square, PIECES, out + 48, out + 32);
    Spline.pair(offset, square, PIECES + 24, out + 64, out + 16);
    Spline.pair(offset, square, PIECES + 48, out + 80, out);
  }

  @inline static pair(offset: v128, square: v128, piece: usize, after: usize, before: usize): void {
    const even = Spline.quadratic(square, piece);
    const odd = f32x4.mul(offset, Spline.quadratic(square, piece + 12));
    v128.store(after, f32x4.add(even, odd));
    v128.store(before, f32x4.sub(even, odd));
  }

  @inline static quadratic(x: v128, terms: usize): v128 {
    const upper = Simd.multiplyAdd(v128.load32_splat(terms + 4), x, v128.load32_splat(terms + 8));
    return Simd.multiplyAdd(v128.load32_splat(terms), x, upper);
  }
}

export class Figures {
  @inline static add(figures: usize, place: i32, value: f64): void {
    store<f64>(figures + 8 * place, load<f64>(figures + 8 * place) + value);
  }

  @inline static lower(figures: usize, place: i32, value: f64): void {
    store<f64>(figures + 8 * place, min(load<f64>(figures + 8 * place), value));
  }

  @inline static raise(figures: usize, place: i32, value: f64): void {
    store<f64>(figures + 8 * place, max(load<f64>(figures + 8 * place), value));
  }
}

/**
 * Adds rays to one plane for each instant. `terms` is [ray][instant][real, imaginary, length], with the weights before
 * the carrier's phase. The sums are float64, so that a strong ray does not swallow many weak ones.
 */
export function addRays(
  terms: usize,
  rays: u32,
  instants: u32,
  turnsPerM: f64,
  originM: f64,
  rowsPerM: f64,
  planes: usize,
  figures: usize,
): void {
  let first = Infinity;
  let final = -Infinity;
  let term = terms;
  for (let ray: u32 = 0; ray < rays; ray++) {
    for (let instant: u32 = 0; instant < instants; instant++, term += 24) {
      const lengthM = load<f64>(term, 16);
      const whole = -turnsPerM * lengthM;
      const turns = f32x4.splat(<f32>(whole - nearest(whole)));
      const halfTurns = Simd.halfTurns(turns);
      const rest = Simd.rest(turns, halfTurns);
      const cos = f64x2.promote_low_f32x4(Simd.flip(Simd.cosPi(rest), halfTurns));
      const sin = f64x2.promote_low_f32x4(Simd.flip(Simd.sinPi(rest), halfTurns));
      const turned = f64x2.replace_lane(f64x2.splat(-load<f64>(term, 8)), 1, load<f64>(term));
      const value = f64x2.add(f64x2.mul(v128.load(term), cos), f64x2.mul(turned, sin));

      const place = (lengthM - originM) * rowsPerM;
      const cell = nearest(place);
      first = min(first, cell);
      final = max(final, cell);
      if (!(cell >= 0 && cell <= LAST_CELL)) continue;
      Spline.weights(f32x4.splat(<f32>(place - cell)), WEIGHTS);
      const row = planes + instant * PLANE_BYTES + 16 * <usize>cell;
      for (let at: usize = 0; at < 96; at += 16) {
        const weight = f64x2.promote_low_f32x4(v128.load(WEIGHTS + at));
        v128.store(row + at, f64x2.add(v128.load(row + at), f64x2.mul(weight, value)));
      }
    }
  }
  Figures.lower(figures, FIRST_CELL, first);
  Figures.raise(figures, FINAL_CELL, final);
}

/**
 * Empties 2 × `pairs` rows from `firstRow` on. Of the rows that mirror each other about their middle, `sums` and
 * `differences` take [pair][moments, then instants][real, imaginary] in float32.
 */
export function foldGrid(
  momentPlanes: usize,
  moments: u32,
  instantPlanes: usize,
  instants: u32,
  firstRow: u32,
  pairs: u32,
  sums: usize,
  differences: usize,
  figures: usize,
): void {
  const zero = f32x4.splat(0);
  const stride = <usize>(8 * (moments + instants));
  const middle = <usize>(16 * (firstRow + pairs));
  let held = zero;
  for (let moment: u32 = 0; moment < moments; moment += 2) {
    const plane = momentPlanes + (moment >> 1) * PLANE_BYTES + middle;
    for (let at: usize = 0, to = <usize>(8 * moment); at < 16 * pairs; at += 16, to += stride) {
      const after = v128.load(plane + at);
      const before = v128.load(plane - 16 - at);
      v128.store(plane + at, zero);
      v128.store(plane - 16 - at, zero);
      v128.store(sums + to, f32x4.add(after, before));
      v128.store(differences + to, f32x4.sub(after, before));
      if (moment === 0) held = f64x2.add(held, f64x2.promote_low_f32x4(f32x4.add(after, before)));
    }
  }
  v128.store(figures + 8 * GRID_RE, held);
  for (let instant: u32 = 0; instant < instants; instant++) {
    const plane = instantPlanes + instant * PLANE_BYTES + middle;
    for (let at: usize = 0, to = <usize>(8 * (moments + instant)); at < 16 * pairs; at += 16, to += stride) {
      const after = v128.load(plane + at);
      const before = v128.load(plane - 16 - at);
      v128.store(plane + at, zero);
      v128.store(plane - 16 - at, zero);
      v128.store64_lane(sums + to, f32x4.demote_f64x2_zero(f64x2.add(after, before)), 0);
      v128.store64_lane(differences + to, f32x4.demote_f64x2_zero(f64x2.sub(after, before)), 0);
    }
  }
}
