/** The echoes of signs, vehicles and the user's own scatterers. Their legs are shaded only as they are needed. */
import { Simd } from '../simd/math';
import { Band } from './band';
import { add, all, and, below, COLUMN, div, most, mul, none, pick, Quad, root, square, sub } from './lanes';
import { Leg } from './leg';
import { Sitting } from './sitting';
import { block, leftByOne } from './vehicles';
import { ID, REFLECTOR_QUAD, Viewpoint } from './viewpoint';
import { shade } from './walls';

// A reflector's columns, after its x, y, z and id.
const AMPLITUDE = 4 * COLUMN;
const TURNS = 5 * COLUMN;
const CORE = 6 * COLUMN;
/** 0 for a diffuse one, which no vehicle shades; 2 for a solid body, which echoes back and sideways; else 1. */
const KIND = 7 * COLUMN;
/** The viewpoint's pattern toward it. */
const TOWARD = 8 * COLUMN;

/** Leaves in the scratch, for each of the first end's reflectors, its amplitude without the legs' patterns and shade. */
function listAmplitudes(a: Viewpoint, b: Viewpoint): usize {
  const quads = (a.reflectorCount + 3) >> 2;
  const amplitudes = Sitting.reserve(16 * quads);
  const apartM = all(<f32>a.distanceM(b.xM, b.yM, b.zM));
  for (let k = 0; k < quads; k++) {
    const quad = a.reflectors + k * REFLECTOR_QUAD;
    let out = all(0);
    let back = all(0);
    let product = all(0);
    for (let axis: usize = 0; axis < 3; axis++) {
      const toA = Quad.from(quad + axis * COLUMN, load<f64>(changetype<usize>(a) + 8 * axis));
      const toB = Quad.from(quad + axis * COLUMN, load<f64>(changetype<usize>(b) + 8 * axis));
      out = add(out, square(toA));
      back = add(back, square(toB));
      product = add(product, mul(toA, toB));
    }
    const fade = Sitting.reach(sub(add(root(out), root(back)), apartM));
    const core = square(Quad.column(quad + CORE));
    const spread = div(all(1), mul(root(add(out, core)), root(add(back, core))));
    const solid = mul(add(all(1), mul(add(product, core), spread)), all(0.5));
    const shape = pick(f32x4.eq(Quad.column(quad + KIND), all(2)), solid, all(1));
    const amplitude = mul(mul(Quad.column(quad + AMPLITUDE), spread), mul(fade, shape));
    v128.store(amplitudes + 16 * k, and(amplitude, below(all(0), Quad.column(quad + ID))));
  }
  return amplitudes;
}

function cellOf(from: Viewpoint, row: i32, column: usize): f64 {
  return Quad.cell(from.reflectors + (row >> 2) * REFLECTOR_QUAD + column, row & 3);
}

/** The pattern and the shade on the leg to a reflector, on a link with this other end. */
function legTo(from: Viewpoint, row: i32, partner: Viewpoint): f64 {
  const xM = cellOf(from, row, 0);
  const yM = cellOf(from, row, COLUMN);
  const zM = cellOf(from, row, 2 * COLUMN);
  const isDiffuse = cellOf(from, row, KIND) === 0;
  let left = load<f32>(from.legs + 4 * row);
  if (left < 0) {
    Leg.aim(from.xM, from.yM, from.zM, xM, yM, zM);
    Sitting.plain = 1;
    Sitting.twin = 0;
    if (from.walls) shade(from);
    // A vehicle's own screen stands at the leg's very end, where it covers nothing.
    if (Sitting.plain > 0 && !isDiffuse) block(from, 0, false);
    left = <f32>Sitting.plain;
    store<f32>(from.legs + 4 * row, left);
  }
  // No end of a link shades it. Screens multiply, and none is opaque, so the partner's can be taken out again.
  if (left > 0 && partner.body && !isDiffuse) left /= leftByOne(partner.body, from, xM, yM, zM);
  return left * cellOf(from, row, TOWARD);
}

function legsOf(a: Viewpoint, b: Viewpoint, row: i32): f64 {
  const theirs = b.rowOf(<i32>cellOf(a, row, ID));
  if (theirs < 0 || load<f32>(b.legs + 4 * theirs) === 0) return 0;
  const out = legTo(a, row, b);
  return out === 0 ? 0 : out * legTo(b, theirs, a);
}

/**
 * Works echoes out, the strongest first, until those that are left come to no more than `share` of them and the `known`
 * power together. No product of the two patterns is larger than `peakAmplitude`.
 */
export function discretePower(first: usize, second: usize, known: f64, share: f64, peakAmplitude: f64): f64 {
  const a = changetype<Viewpoint>(first);
  const b = changetype<Viewpoint>(second);
  const amplitudes = listAmplitudes(a, b);
  let added: f64 = 0;
  let strong = all(Infinity);
  while (true) {
    let left = all(0);
    let largest = all(0);
    for (let base = 0; base < a.reflectorCount; base += 4) {
      const at = amplitudes + 4 * base;
      let amplitude = v128.load(at);
      const isStrong = below(strong, amplitude);
      if (!none(isStrong)) {
        for (let lanes = i32x4.bitmask(isStrong); lanes; lanes &= lanes - 1) {
          const echo = load<f32>(at + 4 * ctz(lanes)) * legsOf(a, b, base + ctz(lanes));
          added += echo * echo;
        }
        amplitude = v128.andnot(amplitude, isStrong);
        v128.store(at, amplitude);
      }
      left = add(left, square(amplitude));
      largest = most(largest, amplitude);
    }
    if (!(Simd.sumLanes(left) * peakAmplitude * peakAmplitude > share * (known + added))) break;
    strong = all(Quad.largest(largest) / 2);
  }
  return added;
}

/** Adds every echo to the band, with its phase. */
export function addReflectors(first: usize, second: usize): void {
  const a = changetype<Viewpoint>(first);
  const b = changetype<Viewpoint>(second);
  const amplitudes = listAmplitudes(a, b);
  const apartM = f64x2.splat(a.distanceM(b.xM, b.yM, b.zM));
  const perM = f64x2.splat(1 / Sitting.wavelengthM);
  for (let base = 0; base < a.reflectorCount; base += 4) {
    const at = amplitudes + 4 * base;
    for (let lane = 0; lane < 4; lane++) {
      const amplitude = load<f32>(at + 4 * lane);
      if (amplitude !== 0) store<f32>(at + 4 * lane, amplitude * <f32>legsOf(a, b, base + lane));
    }
    if (none(v128.load(at))) continue;
    const quad = a.reflectors + (base >> 2) * REFLECTOR_QUAD;
    const lowM = f64x2.add(a.distancesM(quad), b.distancesM(quad));
    const highM = f64x2.add(a.distancesM(quad + 16), b.distancesM(quad + 16));
    const turns = Simd.wrapTurns(
      f64x2.sub(v128.load(quad + TURNS), f64x2.mul(lowM, perM)),
      f64x2.sub(v128.load(quad + TURNS, 16), f64x2.mul(highM, perM)),
    );
    const halves = Simd.halfTurns(turns);
    const rest = Simd.rest(turns, halves);
    const amplitude = Simd.flip(v128.load(at), halves);
    const excessM = Simd.narrow(f64x2.sub(lowM, apartM), f64x2.sub(highM, apartM));
    Band.add(mul(amplitude, Simd.cosPi(rest)), mul(amplitude, Simd.sinPi(rest)), excessM);
  }
}
