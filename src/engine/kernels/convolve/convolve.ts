/** Signals are held as planes: for each element, its real parts and then its imaginary parts. */
import { Simd } from '../simd/math';

/** [sample][part] to one plane for each part. */
export function deinterleave(from: usize, to: usize, planeBytes: usize, parts: usize, samples: usize): void {
  if (parts === 2) {
    // Up to three samples past the end come along.
    for (let at: usize = 0; at < 4 * samples; at += 16) {
      const low = v128.load(from + 2 * at);
      const high = v128.load(from + 2 * at, 16);
      v128.store(to + at, v128.shuffle<f32>(low, high, 0, 2, 4, 6));
      v128.store(to + planeBytes + at, v128.shuffle<f32>(low, high, 1, 3, 5, 7));
    }
    return;
  }
  for (let part: usize = 0; part < parts; part++) {
    const plane = to + part * planeBytes;
    for (let n: usize = 0; n < samples; n++) store<f32>(plane + 4 * n, load<f32>(from + 4 * (n * parts + part)));
  }
}

/** The reverse of `deinterleave`. */
export function interleave(from: usize, to: usize, planeBytes: usize, parts: usize, samples: usize): void {
  if (parts === 2) {
    for (let at: usize = 0; at < 4 * samples; at += 16) {
      const re = v128.load(from + at);
      const im = v128.load(from + planeBytes + at);
      Simd.storePair(to + 2 * at, v128.shuffle<f32>(re, im, 0, 4, 1, 5), v128.shuffle<f32>(re, im, 2, 6, 3, 7));
    }
    return;
  }
  for (let part: usize = 0; part < parts; part++) {
    const plane = from + part * planeBytes;
    for (let n: usize = 0; n < samples; n++) store<f32>(to + 4 * (n * parts + part), load<f32>(plane + 4 * n));
  }
}

/** Multiplies values by a gain, in float64. Returns whether all are then finite. It clears three values past them. */
export function amplify(values: usize, count: usize, gain: f64): bool {
  const end = values + 4 * count;
  memory.fill(end, 0, 12);
  const gains = f64x2.splat(gain);
  let largestBits = i32x4.splat(0);
  for (let at = values; at < end; at += 16) {
    let four = v128.load(at);
    if (gain !== 1) {
      const high = f64x2.promote_low_f32x4(v128.load64_zero(at, 8));
      four = Simd.narrow(f64x2.mul(f64x2.promote_low_f32x4(four), gains), f64x2.mul(high, gains));
      v128.store(at, four);
    }
    largestBits = i32x4.max_u(largestBits, i32x4.add(four, four));
  }
  return i32x4.all_true(i32x4.lt_u(largestBits, i32x4.splat(0xff000000)));
}

class Tap {
  @inline
  static at(u: v128, c0: v128, c1: v128, c2: v128): v128 {
    return f32x4.add(c0, f32x4.mul(u, f32x4.add(c1, f32x4.mul(u, c2))));
  }
}

/**
 * y[n] = Σ_tx Σ_i h_i(u[n]) · x[n − i] for one receive element, with u[n] = firstU + (skipped + n) · stepU.
 * Each tap is a parabola c0 + c1 u + c2 u², stored as [tx][tap][power of u][real, imaginary].
 *
 * Each lane holds one sample and sums in the same order, so a sample's bytes do not depend on where a run starts.
 * Up to seven values past the run are overwritten.
 */
export function convolve(
  coefficients: usize,
  x: usize,
  y: usize,
  planeBytes: usize,
  tx: usize,
  taps: usize,
  samples: i32,
  skipped: i32,
  firstU: f32,
  stepU: f32,
): void {
  for (let n = 0; n < samples; n += 8) {
    const index = i32x4.add(i32x4.splat(skipped + n), i32x4(0, 1, 2, 3));
    const step = f32x4.splat(stepU);
    const lowU = f32x4.add(f32x4.splat(firstU), f32x4.mul(f32x4.convert_i32x4_s(index), step));
    const highIndex = i32x4.add(index, i32x4.splat(4));
    const highU = f32x4.add(f32x4.splat(firstU), f32x4.mul(f32x4.convert_i32x4_s(highIndex), step));
    let lowRe = f32x4.splat(0);
    let lowIm = lowRe;
    let highRe = lowRe;
    let highIm = lowRe;
    let tap = coefficients;
    for (let element: usize = 0; element < tx; element++) {
      let re = x + 2 * element * planeBytes + 4 * <usize>n;
      const end = tap + 24 * taps;
      do {
        let c0 = v128.load32_splat(tap);
        let c1 = v128.load32_splat(tap, 8);
        let c2 = v128.load32_splat(tap, 16);
        const lowHRe = Tap.at(lowU, c0, c1, c2);
        const highHRe = Tap.at(highU, c0, c1, c2);
        c0 = v128.load32_splat(tap, 4);
        c1 = v128.load32_splat(tap, 12);
        c2 = v128.load32_splat(tap, 20);
        const lowHIm = Tap.at(lowU, c0, c1, c2);
        const highHIm = Tap.at(highU, c0, c1, c2);

        let xRe = v128.load(re);
        let xIm = v128.load(re + planeBytes);
        lowRe = f32x4.add(lowRe, f32x4.sub(f32x4.mul(lowHRe, xRe), f32x4.mul(lowHIm, xIm)));
        lowIm = f32x4.add(lowIm, f32x4.add(f32x4.mul(lowHRe, xIm), f32x4.mul(lowHIm, xRe)));
        xRe = v128.load(re, 16);
        xIm = v128.load(re + planeBytes, 16);
        highRe = f32x4.add(highRe, f32x4.sub(f32x4.mul(highHRe, xRe), f32x4.mul(highHIm, xIm)));
        highIm = f32x4.add(highIm, f32x4.add(f32x4.mul(highHRe, xIm), f32x4.mul(highHIm, xRe)));
        re -= 4;
        tap += 24;
      } while (tap < end);
    }
    const out = y + 4 * <usize>n;
    v128.store(out, lowRe);
    v128.store(out, highRe, 16);
    v128.store(out + planeBytes, lowIm);
    v128.store(out + planeBytes, highIm, 16);
  }
}
