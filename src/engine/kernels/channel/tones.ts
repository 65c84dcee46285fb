/** Sums of tones, for element pairs that share their Doppler shifts. */
import { Simd } from '../simd/math';

const RUN: u32 = 64;
/** For each tone of a run, its cosine and sine at four instants. */
const PHASORS = memory.data(<i32>(RUN * 32), 64);

/**
 * turn · scale · Σ gain · exp(j2π·doppler·t) for each pair, as a real and an imaginary row that are `rowBytes` apart. The Doppler
 * shifts are float64, in Hz; the gains are float32 [pair][tone][real, imaginary]; and `scale` is a real row.
 */
export function sumTones(
  dopplersHz: usize,
  gains: usize,
  gainStride: usize,
  count: u32,
  pairs: u32,
  timesS: usize,
  scale: usize,
  turnRe: f32,
  turnIm: f32,
  instants: u32,
  out: usize,
  rowBytes: usize,
  outStride: usize,
): void {
  for (let at: usize = 0; at < instants * 4; at += 16) {
    const low = v128.load(timesS + 2 * at);
    const high = v128.load(timesS + 2 * at, 16);
    let first: u32 = 0;
    do {
      const end = PHASORS + min(RUN, count - first) * 32;
      for (let phasor = PHASORS, tone = dopplersHz + first * 8; phasor < end; phasor += 32, tone += 8) {
        const dopplerHz = v128.load64_splat(tone);
        const turns = Simd.wrapTurns(f64x2.mul(low, dopplerHz), f64x2.mul(high, dopplerHz));
        const halves = Simd.halfTurns(turns);
        const rest = Simd.rest(turns, halves);
        Simd.storePair(phasor, Simd.flip(Simd.cosPi(rest), halves), Simd.flip(Simd.sinPi(rest), halves));
      }
      const isLast = first + RUN >= count;
      const factorRe = isLast ? f32x4.mul(v128.load(scale + at), f32x4.splat(turnRe)) : f32x4.splat(1);
      const factorIm = isLast ? f32x4.mul(v128.load(scale + at), f32x4.splat(turnIm)) : f32x4.splat(0);
      for (let pair: u32 = 0; pair < pairs; pair++) {
        const to = out + pair * outStride + at;
        let re = first > 0 ? v128.load(to) : f32x4.splat(0);
        let im = first > 0 ? v128.load(to + rowBytes) : f32x4.splat(0);
        for (
          let phasor = PHASORS, gain = gains + pair * gainStride + first * 8;
          phasor < end;
          phasor += 32, gain += 8
        ) {
          const gainRe = v128.load32_splat(gain);
          const gainIm = v128.load32_splat(gain + 4);
          const cos = v128.load(phasor);
          const sin = v128.load(phasor, 16);
          re = f32x4.add(re, Simd.productRe(gainRe, gainIm, cos, sin));
          im = f32x4.add(im, Simd.productIm(gainRe, gainIm, cos, sin));
        }
        v128.store(to, Simd.productRe(re, im, factorRe, factorIm));
        v128.store(to + rowBytes, Simd.productIm(re, im, factorRe, factorIm));
      }
      first += RUN;
    } while (first < count);
  }
}

/**
 * Writes the products of three runs of complex numbers as gains, and returns their power. Each run is float64, with its
 * imaginary parts `partBytes` after its real ones, and is readable one past its end.
 */
export function multiplyGains(a: usize, b: usize, c: usize, partBytes: usize, count: u32, out: usize): f64 {
  let power = f64x2.splat(0);
  for (let at: usize = 0; at < count * 8; at += 16) {
    const aRe = v128.load(a + at);
    const aIm = v128.load(a + at + partBytes);
    const bRe = v128.load(b + at);
    const bIm = v128.load(b + at + partBytes);
    const abRe = f64x2.sub(f64x2.mul(aRe, bRe), f64x2.mul(aIm, bIm));
    const abIm = f64x2.add(f64x2.mul(aRe, bIm), f64x2.mul(aIm, bRe));
    const cRe = v128.load(c + at);
    const cIm = v128.load(c + at + partBytes);
    const re = f64x2.sub(f64x2.mul(abRe, cRe), f64x2.mul(abIm, cIm));
    const im = f64x2.add(f64x2.mul(abRe, cIm), f64x2.mul(abIm, cRe));
    const gains = v128.shuffle<f32>(f32x4.demote_f64x2_zero(re), f32x4.demote_f64x2_zero(im), 0, 4, 1, 5);
    const squares = f64x2.add(f64x2.mul(re, re), f64x2.mul(im, im));
    if (at + 8 === count * 8) {
      v128.store64_lane(out + at, gains, 0);
      return f64x2.extract_lane(power, 0) + f64x2.extract_lane(power, 1) + f64x2.extract_lane(squares, 0);
    }
    v128.store(out + at, gains);
    power = f64x2.add(power, squares);
  }
  return f64x2.extract_lane(power, 0) + f64x2.extract_lane(power, 1);
}

/**
 * Takes sums over taps, as [real, imaginary][instant][times the cosines, times the sines][node of the first `half`], to
 * one pair's samples. A node's image has the same cosine and the opposite sine.
 */
export function unfoldTaps(sums: usize, instants: u32, half: u32, nodes: u32, out: usize, outStride: usize): void {
  const width = <usize>half * 4;
  const part = <usize>nodes * 4;
  for (let instant: u32 = 0; instant < instants; instant++, sums += 2 * width, out += outStride) {
    const imaginary = sums + 2 * instants * width;
    for (let at: usize = 0; at < width; at += 16) {
      const reCos = v128.load(sums + at);
      const reSin = v128.load(sums + width + at);
      const imCos = v128.load(imaginary + at);
      const imSin = v128.load(imaginary + width + at);
      v128.store(out + part - 16 - at, Simd.reverse(f32x4.add(reCos, imSin)));
      v128.store(out + 2 * part - 16 - at, Simd.reverse(f32x4.sub(imCos, reSin)));
      v128.store(out + at, f32x4.sub(reCos, imSin));
      v128.store(out + part + at, f32x4.add(imCos, reSin));
    }
  }
}

/** Writes [cosines, sines][node of the first `half`] of a delay, about the middle of the nodes that `slopes` describes. */
export function tapPhasors(delayM: f64, slopes: usize, half: u32, out: usize): void {
  const delay = f64x2.splat(delayM);
  for (let at: usize = 0; at < half * 4; at += 16) {
    const low = f64x2.mul(delay, v128.load(slopes + 2 * at, 8));
    const turns = Simd.wrapTurns(low, f64x2.mul(delay, v128.load(slopes + 2 * at, 24)));
    const halves = Simd.halfTurns(turns);
    const rest = Simd.rest(turns, halves);
    v128.store(out + at, Simd.flip(Simd.cosPi(rest), halves));
    v128.store(out + half * 4 + at, Simd.flip(Simd.sinPi(rest), halves));
  }
}
