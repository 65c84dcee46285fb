/** The complex weight of one path at each instant: two rows of float32, real and imaginary. */
import { Simd } from '../simd/math';
import { Spreading } from '../simd/spreading';
import { LANE_ROW, ROW } from './layout';

/**
 * gain · ℓ^(−exponent/2) · scale · envelope, without the phase that the length turns. `scale` is a real row and
 * `envelope` a complex one; either may be 0. Adds the path's power to `power`.
 */
export function pathWeights(
  lengthsM: usize,
  instants: u32,
  product: bool,
  exponent: f64,
  coreM: f32,
  floorM: f32,
  gainRe: f32,
  gainIm: f32,
  scale: usize,
  envelope: usize,
  out: usize,
  power: usize,
): void {
  const zero = f32x4.splat(0);
  const coarse = f32x4.splat(<f32>Simd.coarsePart(-exponent / 2));
  const fine = f32x4.splat(<f32>(-exponent / 2 - Simd.coarsePart(-exponent / 2)));
  for (let at: usize = 0; at < instants * 4; at += 16) {
    const from = lengthsM + 2 * at;
    const first = narrowed(product ? from + ROW : from);
    const spread = Spreading.of(product, coreM, f32x4.splat(floorM), first, product ? narrowed(from + 2 * ROW) : zero);
    let amplitude = Simd.power(spread, coarse, fine);
    if (scale) amplitude = f32x4.mul(amplitude, v128.load(scale + at));
    let re = f32x4.mul(amplitude, f32x4.splat(gainRe));
    let im = f32x4.mul(amplitude, f32x4.splat(gainIm));
    if (envelope) {
      const plainRe = re;
      re = Simd.productRe(plainRe, im, v128.load(envelope + at), v128.load(envelope + at, LANE_ROW));
      im = Simd.productIm(plainRe, im, v128.load(envelope + at), v128.load(envelope + at, LANE_ROW));
    }
    v128.store(out + at, re);
    v128.store(out + at, im, LANE_ROW);
    Simd.addTo(power + at, Simd.multiplyAdd(f32x4.mul(re, re), im, im));
  }
}

function narrowed(lengthsM: usize): v128 {
  return Simd.narrow(v128.load(lengthsM), v128.load(lengthsM, 16));
}

/** A row of 2^(octaves · Σ cos 2π(rate·length + phase)). `waves` holds pairs of float64: turns per metre, and turns. */
export function shadowing(waves: usize, count: u32, octaves: f32, lengthsM: usize, instants: u32, out: usize): void {
  for (let at: usize = 0; at < instants * 4; at += 16) {
    const low = v128.load(lengthsM + 2 * at);
    const high = v128.load(lengthsM + 2 * at, 16);
    let sum = f32x4.splat(0);
    for (let wave = waves; wave < waves + count * 16; wave += 16) {
      const rate = v128.load64_splat(wave);
      const phase = v128.load64_splat(wave, 8);
      const turns = Simd.wrapTurns(f64x2.add(f64x2.mul(low, rate), phase), f64x2.add(f64x2.mul(high, rate), phase));
      const halves = Simd.halfTurns(turns);
      sum = f32x4.add(sum, Simd.flip(Simd.cosPi(Simd.rest(turns, halves)), halves));
    }
    v128.store(out + at, Simd.exp2(f32x4.mul(sum, f32x4.splat(octaves)), f32x4.splat(0)));
  }
}
