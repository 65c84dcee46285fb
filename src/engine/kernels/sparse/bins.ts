/**
 * From the grid's cosine and sine sums, each [column][real, imaginary][half], to the response. A band is symmetric:
 * `half` frequencies lie above its middle, and as many below.
 */
import { Simd } from '../simd/math';

/**
 * At a frequency that is 1 + ε times the middle's, time runs as much faster, so moment n is (1 + ε)ⁿ times as large.
 * `shares` holds the ε. `out` takes [moment][above, below][real, imaginary][half].
 */
export function scaleMoments(cosines: usize, sines: usize, moments: u32, half: u32, shares: usize, out: usize): void {
  const row = <usize>(4 * half);
  for (let at: usize = 0; at < row; at += 16) {
    const share = v128.load(shares + at);
    let above = f32x4.splat(1);
    let below = above;
    for (let from = at, to = out + at; from < 2 * row * moments; from += 2 * row, to += 4 * row) {
      const cosRe = v128.load(cosines + from);
      const cosIm = v128.load(cosines + from + row);
      const sinRe = v128.load(sines + from);
      const sinIm = v128.load(sines + from + row);
      v128.store(to, f32x4.mul(above, f32x4.add(cosRe, sinIm)));
      v128.store(to + row, f32x4.mul(above, f32x4.sub(cosIm, sinRe)));
      v128.store(to + 2 * row, f32x4.mul(below, f32x4.sub(cosRe, sinIm)));
      v128.store(to + 3 * row, f32x4.mul(below, f32x4.add(cosIm, sinRe)));
      above = Simd.multiplyAdd(above, above, share);
      below = f32x4.sub(below, f32x4.mul(below, share));
    }
  }
}

class Side {
  /** Turns four values, and writes them as [bin][real, imaginary]. Gives their squared sizes. */
  @inline static write(re: v128, im: v128, low: v128, high: v128, to: usize, reversed: bool): v128 {
    const turns = Simd.wrapTurns(low, high);
    const halfTurns = Simd.halfTurns(turns);
    const rest = Simd.rest(turns, halfTurns);
    const cos = Simd.flip(Simd.cosPi(rest), halfTurns);
    const sin = Simd.flip(Simd.sinPi(rest), halfTurns);
    const a = Simd.productRe(re, im, cos, sin);
    const b = Simd.productIm(re, im, cos, sin);
    if (reversed) Simd.storePair(to, v128.shuffle<f32>(a, b, 3, 7, 2, 6), v128.shuffle<f32>(a, b, 1, 5, 0, 4));
    else Simd.storePair(to, v128.shuffle<f32>(a, b, 0, 4, 1, 5), v128.shuffle<f32>(a, b, 2, 6, 3, 7));
    return Simd.multiplyAdd(f32x4.mul(re, re), im, im);
  }
}

/**
 * Adds the rays to the clouds at each instant, and turns the sum by `phases`: [instant][turns at the middle, metres].
 * `turnsPerM` has the frequencies above the middle, in float64. The first above is written at `above`, and the first
 * below at `below`; up to three bins past either end are overwritten. Gives the largest squared size.
 */
export function joinBins(
  cosines: usize,
  sines: usize,
  clouds: usize,
  instants: u32,
  half: u32,
  turnsPerM: usize,
  phases: usize,
  above: usize,
  below: usize,
  stride: usize,
): f32 {
  const row = <usize>(4 * half);
  let peak = f32x4.splat(0);
  for (let instant: usize = 0; instant < instants; instant++) {
    const middle = v128.load64_splat(phases + 16 * instant);
    const lengthM = v128.load64_splat(phases + 16 * instant, 8);
    for (let at: usize = 0; at < row; at += 16) {
      const from = 2 * row * instant + at;
      const cloud = clouds + 4 * row * instant + at;
      const cosRe = v128.load(cosines + from);
      const cosIm = v128.load(cosines + from + row);
      const sinRe = v128.load(sines + from);
      const sinIm = v128.load(sines + from + row);
      const low = f64x2.mul(lengthM, v128.load(turnsPerM + 2 * at));
      const high = f64x2.mul(lengthM, v128.load(turnsPerM + 2 * at, 16));
      const upper = Side.write(
        f32x4.add(v128.load(cloud), f32x4.add(cosRe, sinIm)),
        f32x4.add(v128.load(cloud + row), f32x4.sub(cosIm, sinRe)),
        f64x2.sub(middle, low),
        f64x2.sub(middle, high),
        above + instant * stride + 2 * at,
        false,
      );
      const lower = Side.write(
        f32x4.add(v128.load(cloud + 2 * row), f32x4.sub(cosRe, sinIm)),
        f32x4.add(v128.load(cloud + 3 * row), f32x4.add(cosIm, sinRe)),
        f64x2.add(middle, low),
        f64x2.add(middle, high),
        below + instant * stride - 2 * at - 24,
        true,
      );
      peak = f32x4.max(peak, f32x4.pmax(upper, lower));
    }
  }
  const halves = f32x4.max(peak, v128.shuffle<f32>(peak, peak, 2, 3, 0, 1));
  return max(f32x4.extract_lane(halves, 0), f32x4.extract_lane(halves, 1));
}
