/**
 * A grid of delays, and its Fourier transform. evaluate/delay-grid.ts explains the method.
 *
 * grid  float64 [instant][element pair][real, imaginary][point]
 * work  float32 [point][real, imaginary][4 instants]
 */
import { Simd } from '../simd/math';
import { LANE_ROW, ROW } from './layout';
import { PULSE_POINTS, PULSE_STEPS } from './sizes';

const PLACES = memory.data(<i32>ROW, 64);
const TURNED = memory.data(<i32>(2 * LANE_ROW), 64);
const PULSE_BYTES: usize = 8 * PULSE_POINTS;

class Pulse {
  /** Stores where on the grid the two instants at `at` fall, and returns their carrier phases in turns. */
  @inline static locate(
    at: usize,
    lengthsM: usize,
    carrierReferenceM: usize,
    delayReferenceM: usize,
    turnsPerM: f64,
    pointsPerM: f64,
    origin: f64,
    period: f64,
  ): v128 {
    const lengthM = v128.load(lengthsM + at);
    const delayM = f64x2.sub(lengthM, v128.load(delayReferenceM + at));
    const place = f64x2.sub(f64x2.mul(delayM, f64x2.splat(pointsPerM)), f64x2.splat(origin));
    const periods = f64x2.floor(f64x2.mul(place, f64x2.splat(1 / period)));
    v128.store(PLACES + at, f64x2.sub(place, f64x2.mul(periods, f64x2.splat(period))));
    return f64x2.mul(f64x2.sub(lengthM, v128.load(carrierReferenceM + at)), f64x2.splat(turnsPerM));
  }

  /** Adds two of the pulse's points. */
  @inline static add(terms: usize, offset: v128, re: v128, im: v128, to: usize, planeBytes: usize): void {
    const slope = f64x2.add(v128.load(terms, PULSE_BYTES), f64x2.mul(offset, v128.load(terms, 2 * PULSE_BYTES)));
    const height = f64x2.add(v128.load(terms), f64x2.mul(offset, slope));
    v128.store(to, f64x2.add(v128.load(to), f64x2.mul(height, re)));
    v128.store(to + planeBytes, f64x2.add(v128.load(to + planeBytes), f64x2.mul(height, im)));
  }
}

/**
 * Like `addPath` in delay.ts, but adds a short pulse at the path's delay, which wraps round at `period` points. `pulse` is
 * [step][power][point]: a parabola for each step between two points. Adds the path's power to the float64 row `power`.
 */
export function spreadPath(
  weights: usize,
  lengthsM: usize,
  carrierReferenceM: usize,
  delayReferenceM: usize,
  turnsPerM: f64,
  pointsPerM: f64,
  origin: f64,
  period: f64,
  pulse: usize,
  instants: u32,
  pairs: u32,
  points: u32,
  grid: usize,
  power: usize,
): void {
  for (let at: usize = 0; at < instants * 4; at += 16) {
    const turns = Simd.wrapTurns(
      Pulse.locate(2 * at, lengthsM, carrierReferenceM, delayReferenceM, turnsPerM, pointsPerM, origin, period),
      Pulse.locate(2 * at + 16, lengthsM, carrierReferenceM, delayReferenceM, turnsPerM, pointsPerM, origin, period),
    );
    const halves = Simd.halfTurns(turns);
    const rest = Simd.rest(turns, halves);
    const cos = Simd.flip(Simd.cosPi(rest), halves);
    const sin = Simd.flip(Simd.sinPi(rest), halves);
    const re = v128.load(weights + at);
    const im = v128.load(weights + at, LANE_ROW);
    v128.store(TURNED + at, Simd.productRe(re, im, cos, sin));
    v128.store(TURNED + at, Simd.productIm(re, im, cos, sin), LANE_ROW);
  }
  const planeBytes = <usize>points * 8;
  for (let instant: u32 = 0; instant < instants; instant++) {
    const place = load<f64>(PLACES + instant * 8) * PULSE_STEPS;
    const step = <u32>(<i32>place);
    const offset = f64x2.splat(place - floor<f64>(place) - 0.5);
    const terms = pulse + (step % PULSE_STEPS) * 3 * PULSE_BYTES;
    const to = grid + instant * 2 * pairs * planeBytes + min(step / PULSE_STEPS, points - PULSE_POINTS) * 8;
    const givenRe = <f64>load<f32>(TURNED + instant * 4);
    const givenIm = <f64>load<f32>(TURNED + instant * 4, LANE_ROW);
    store<f64>(power + instant * 8, load<f64>(power + instant * 8) + givenRe * givenRe + givenIm * givenIm);
    const re = f64x2.splat(givenRe);
    const im = f64x2.splat(givenIm);
    Pulse.add(terms, offset, re, im, to, planeBytes);
    Pulse.add(terms + 16, offset, re, im, to + 16, planeBytes);
    Pulse.add(terms + 32, offset, re, im, to + 32, planeBytes);
    Pulse.add(terms + 48, offset, re, im, to + 48, planeBytes);
  }
}

/** Fills `work` from one pair's grid at four instants, `stride` bytes apart. Point k goes to k + `shift`, round the end. */
export function loadGrid(grid: usize, stride: usize, points: u32, shift: u32, size: u32, work: usize): void {
  memory.fill(work, 0, <usize>size * 32);
  for (let plane: u32 = 0; plane < 2; plane++) {
    for (let point: u32 = 0; point < points; point += 2) {
      const from = grid + (plane * points + point) * 8;
      const early = Simd.narrow(v128.load(from), v128.load(from + stride));
      const late = Simd.narrow(v128.load(from + 2 * stride), v128.load(from + 3 * stride));
      const to = work + plane * 16;
      Simd.addTo(to + ((point + shift) & (size - 1)) * 32, v128.shuffle<f32>(early, late, 0, 2, 4, 6));
      Simd.addTo(to + ((point + shift + 1) & (size - 1)) * 32, v128.shuffle<f32>(early, late, 1, 3, 5, 7));
    }
  }
}

/**
 * The Fourier transform of `work`, in place, with its frequencies in bit-reversed order. `roots` holds the float32
 * pairs of exp(−j2πk/size) for the first half of the k, in bit-reversed order too. `block` is 0 for the whole.
 */
export function transform(work: usize, size: u32, roots: usize, block: u32): void {
  const half = <usize>size * 16;
  const cos = v128.load32_splat(roots + block * 8);
  const sin = v128.load32_splat(roots + block * 8, 4);
  for (let at = work; at < work + half; at += 32) {
    const re = Simd.productRe(v128.load(at + half), v128.load(at + half, 16), cos, sin);
    const im = Simd.productIm(v128.load(at + half), v128.load(at + half, 16), cos, sin);
    const keptRe = v128.load(at);
    const keptIm = v128.load(at, 16);
    Simd.storePair(at, f32x4.add(keptRe, re), f32x4.add(keptIm, im));
    Simd.storePair(at + half, f32x4.sub(keptRe, re), f32x4.sub(keptIm, im));
  }
  if (size === 2) return;
  transform(work, size / 2, roots, 2 * block);
  transform(work + half, size / 2, roots, 2 * block + 1);
}

/** Undoes `transform`, but for a factor of `size`. */
export function transformBack(work: usize, size: u32, roots: usize, block: u32): void {
  const half = <usize>size * 16;
  if (size > 2) {
    transformBack(work, size / 2, roots, 2 * block);
    transformBack(work + half, size / 2, roots, 2 * block + 1);
  }
  const cos = v128.load32_splat(roots + block * 8);
  const sin = f32x4.neg(v128.load32_splat(roots + block * 8, 4));
  for (let at = work; at < work + half; at += 32) {
    const re = f32x4.sub(v128.load(at), v128.load(at + half));
    const im = f32x4.sub(v128.load(at, 16), v128.load(at + half, 16));
    Simd.addTo(at, v128.load(at + half));
    Simd.addTo(at + 16, v128.load(at + half, 16));
    Simd.storePair(at + half, Simd.productRe(re, im, cos, sin), Simd.productIm(re, im, cos, sin));
  }
}

/** Multiplies a transform by the float32 pairs of `response`, and leaves the transform of every other point of the result. */
export function filterAndHalve(work: usize, size: u32, response: usize): void {
  for (let point: u32 = 0; point < size; point += 2) {
    let re = f32x4.splat(0);
    let im = re;
    for (let k = point; k < point + 2; k++) {
      const cos = v128.load32_splat(response + k * 8);
      const sin = v128.load32_splat(response + k * 8, 4);
      re = f32x4.add(re, Simd.productRe(v128.load(work + k * 32), v128.load(work + k * 32, 16), cos, sin));
      im = f32x4.add(im, Simd.productIm(v128.load(work + k * 32), v128.load(work + k * 32, 16), cos, sin));
    }
    Simd.storePair(work + point * 16, re, im);
  }
}

/** Adds to one pair's samples at four instants, `stride` bytes apart. `picks` holds each bin's point and scale, in float32. */
export function addPicked(work: usize, picks: usize, bins: u32, stride: usize, samples: usize): void {
  for (let bin: u32 = 0; bin < bins; bin++) {
    const from = work + <u32>(<i32>load<f32>(picks + bin * 8)) * 32;
    const scale = load<f32>(picks + bin * 8, 4);
    for (let lane: u32 = 0, to = samples + bin * 4; lane < 4; lane++, to += stride) {
      store<f32>(to, load<f32>(to) + scale * load<f32>(from + lane * 4));
      store<f32>(to + bins * 4, load<f32>(to + bins * 4) + scale * load<f32>(from + lane * 4, 16));
    }
  }
}
