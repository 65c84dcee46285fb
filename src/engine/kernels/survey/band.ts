/**
 * The mean of |H|² over the subcarriers, for thousands of paths. Each is spread over four points of a grid of delays,
 * and only the grid is transformed.
 */
import { Simd } from '../simd/math';
import { add, all, least, most, mul, sub } from './lanes';
import { allocate } from './memory';
import { Sitting } from './sitting';

/** With so many points in a sample of delay, a cubic follows a path's phase to 1e-4 even at the band's edge. */
const OVERSAMPLING = 12;
/** A slot has its paths' four weighted sums as float32, real and then imaginary. Slots that overlapped would stall the stores. */
const SLOT_BYTES: usize = 32;
const GAINS = memory.data(32, 16);

export class Band {
  static pointsPerM: f32 = 0;
  static slotCount: i32 = 0;
  static slots: usize = 0;
  static subcarriers: i32 = 0;
  /** As complex float64: the points, and the turn from one to the next for each subcarrier from the carrier up. */
  static grid: usize = 0;
  static turns: usize = 0;

  /** Four paths with these gains at the carrier, which are longer than the direct line by `excessM`. */
  @inline static add(re: v128, im: v128, excessM: v128): void {
    const place = least(most(mul(excessM, all(Band.pointsPerM)), all(0)), all(<f32>(Band.slotCount - 1)));
    const point = f32x4.floor(place);
    const u = sub(place, point);
    // Adding 2²³ leaves a whole number in the low bits, and the shift drops the rest.
    const at = i32x4.add(i32x4.shr_u(i32x4.shl(add(point, all(8388608)), 9), 4), i32x4.splat(<i32>Band.slots));
    // Lagrange's weights for the points at −1, 0, 1 and 2.
    const outer = mul(mul(u, sub(u, all(1))), all(1 / 6));
    const inner = mul(mul(add(u, all(1)), sub(u, all(2))), all(0.5));
    const first = mul(outer, sub(all(2), u));
    const second = mul(inner, sub(u, all(1)));
    const third = f32x4.neg(mul(inner, u));
    const fourth = mul(outer, add(u, all(1)));
    const lowA = v128.shuffle<f32>(first, second, 0, 4, 1, 5);
    const lowB = v128.shuffle<f32>(third, fourth, 0, 4, 1, 5);
    const highA = v128.shuffle<f32>(first, second, 2, 6, 3, 7);
    const highB = v128.shuffle<f32>(third, fourth, 2, 6, 3, 7);
    Simd.storePair(GAINS, re, im);
    Band.spread(i32x4.extract_lane(at, 0), v128.shuffle<f64>(lowA, lowB, 0, 2), GAINS);
    Band.spread(i32x4.extract_lane(at, 1), v128.shuffle<f64>(lowA, lowB, 1, 3), GAINS + 4);
    Band.spread(i32x4.extract_lane(at, 2), v128.shuffle<f64>(highA, highB, 0, 2), GAINS + 8);
    Band.spread(i32x4.extract_lane(at, 3), v128.shuffle<f64>(highA, highB, 1, 3), GAINS + 12);
  }

  @inline static spread(slot: usize, weights: v128, gain: usize): void {
    Simd.addTo(slot, mul(weights, v128.load32_splat(gain)));
    Simd.addTo(slot + 16, mul(weights, v128.load32_splat(gain, 16)));
  }
}

/** After `openWorld`. */
export function openBand(subcarriers: i32, samplesPerM: f64): void {
  Band.pointsPerM = <f32>(OVERSAMPLING * samplesPerM);
  Band.slotCount = <i32>ceil(Sitting.reachM * Band.pointsPerM) + 1;
  Band.slots = allocate(SLOT_BYTES * Band.slotCount);
  memory.fill(Band.slots, 0, SLOT_BYTES * Band.slotCount);
  Band.grid = allocate(16 * (Band.slotCount + 3));
  Band.subcarriers = subcarriers;
  Band.turns = allocate(16 * (subcarriers / 2 + 4));
  for (let bin = 0; bin < subcarriers / 2 + 4; bin++) {
    const rad = (2 * Math.PI * bin) / (OVERSAMPLING * subcarriers);
    v128.store(Band.turns + 16 * bin, f64x2(Math.cos(rad), Math.sin(rad)));
  }
}

export function addPath(re: f32, im: f32, excessM: f32): void {
  Band.add(f32x4(re, 0, 0, 0), f32x4(im, 0, 0, 0), all(excessM));
}

/** Empties the slots into the grid, and returns the end of its points that are in use. */
function gather(): usize {
  let end = Band.grid;
  memory.fill(end, 0, 16 * (Band.slotCount + 3));
  for (let k = 0; k < Band.slotCount; k++) {
    const slot = Band.slots + k * SLOT_BYTES;
    if (!v128.any_true(v128.or(v128.load(slot), v128.load(slot, 16)))) continue;
    end = Band.grid + 16 * k;
    for (let at = slot; at < slot + 16; at += 4, end += 16)
      v128.store(end, f64x2.add(v128.load(end), f64x2(load<f32>(at), load<f32>(at, 16))));
    Simd.storePair(slot, all(0), all(0));
  }
  return end;
}

/** |H|² at the subcarriers so far below and above the carrier, from the last two terms of their recurrence. */
function pairPower(bin: i32, last: v128, before: v128): f64 {
  const even = f64x2.sub(last, f64x2.mul(v128.load64_splat(Band.turns + 16 * bin), before));
  const odd = f64x2.mul(v128.load64_splat(Band.turns + 16 * bin, 8), before);
  const re = f64x2.extract_lane(even, 0);
  const im = f64x2.extract_lane(even, 1);
  const moreRe = f64x2.extract_lane(odd, 1);
  const moreIm = -f64x2.extract_lane(odd, 0);
  const under = 2 * bin <= Band.subcarriers ? (re - moreRe) * (re - moreRe) + (im - moreIm) * (im - moreIm) : 0;
  const over = (re + moreRe) * (re + moreRe) + (im + moreIm) * (im + moreIm);
  return bin > 0 && 2 * bin < Band.subcarriers ? under + over : under;
}

function twiceCos(bin: i32): v128 {
  return f64x2.splat(2 * load<f64>(Band.turns + 16 * bin));
}

/** Of the paths since the last call. Goertzel's recurrence serves two subcarriers at once, and four run side by side. */
export function bandPower(): f64 {
  const end = gather();
  let power: f64 = 0;
  for (let bin = 0; 2 * bin <= Band.subcarriers; bin += 4) {
    const cosA = twiceCos(bin);
    const cosB = twiceCos(bin + 1);
    const cosC = twiceCos(bin + 2);
    const cosD = twiceCos(bin + 3);
    let a = all(0);
    let b = a;
    let c = a;
    let d = a;
    let oldA = a;
    let oldB = a;
    let oldC = a;
    let oldD = a;
    for (let at = end - 16; at >= Band.grid; at -= 16) {
      const point = v128.load(at);
      const newA = f64x2.add(f64x2.sub(point, oldA), f64x2.mul(cosA, a));
      const newB = f64x2.add(f64x2.sub(point, oldB), f64x2.mul(cosB, b));
      const newC = f64x2.add(f64x2.sub(point, oldC), f64x2.mul(cosC, c));
      const newD = f64x2.add(f64x2.sub(point, oldD), f64x2.mul(cosD, d));
      oldA = a;
      oldB = b;
      oldC = c;
      oldD = d;
      a = newA;
      b = newB;
      c = newC;
      d = newD;
    }
    power += pairPower(bin, a, oldA) + pairPower(bin + 1, b, oldB);
    power += pairPower(bin + 2, c, oldC) + pairPower(bin + 3, d, oldD);
  }
  return power / Band.subcarriers;
}
