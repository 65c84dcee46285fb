/** Sums of tones, for element pairs that share their Doppler shifts. */
import { Simd } from '../simd/math';

const RUN: u32 = 64;
/** For each tone of a run, its cosine and sine at four instants. */
const PHASORS = memory.data(<i32>(RUN * 32), 64);

/**
 * scale · Σ gain · exp(j2π·doppler·t) for each pair, as a real and an imaginary row that are `rowBytes` apart. The Doppler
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
      const factor = first + RUN < count ? f32x4.splat(1) : v128.load(scale + at);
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
        v128.store(to, f32x4.mul(re, factor));
        v128.store(to + rowBytes, f32x4.mul(im, factor));
      }
      first += RUN;
    } while (first < count);
  }
}
