/**
 * The directions in which an element sees a point, in the frame of its pattern. They stay in float64: on the flank of a
 * null, float32's rounding of an angle would pass the tolerance.
 */
import { ROW } from './layout';

/** Rows: the azimuth within ±π, the elevation, its squared cosine, and (1 + cos azimuth)/2. */
export const AZIMUTH = memory.data(<i32>(4 * ROW), 64);
export const ELEVATION = AZIMUTH + ROW;
export const LEVEL = AZIMUTH + 2 * ROW;
export const FRONT = AZIMUTH + 3 * ROW;

/** atan t for |t| ≤ tan π/8, from the highest power down: a Chebyshev fit good to 3e-13. */
const ATAN = memory.data<f64>([
  -0.03765295735564, 0.06974074586586, -0.08992525131549, 0.1110345378691, -0.1428538637213, 0.1999999304845,
  -0.3333333327687, 0.9999999999992,
]);
const TAN_PI_8 = memory.data<f64>([Math.SQRT2 - 1]);
/** π/4, π/2 and π. */
const ANGLES = memory.data<f64>([Math.PI / 4, Math.PI / 2, Math.PI]);
/** Its square is still a normal number. */
const TINY = memory.data<f64>([1e-150]);
const HALF = memory.data<f64>([0.5]);

class Angle {
  @inline static step(x: v128, sum: v128, term: usize): v128 {
    return f64x2.add(f64x2.mul(x, sum), v128.load64_splat(ATAN + 8 * term));
  }

  @inline static small(t: v128): v128 {
    const x = f64x2.mul(t, t);
    let sum = Angle.step(x, v128.load64_splat(ATAN), 1);
    sum = Angle.step(x, Angle.step(x, sum, 2), 3);
    sum = Angle.step(x, Angle.step(x, sum, 4), 5);
    return f64x2.mul(t, Angle.step(x, Angle.step(x, sum, 6), 7));
  }

  /** atan2 for x ≥ 0 and y ≥ 0, not both 0. */
  @inline static acute(y: v128, x: v128): v128 {
    const low = f64x2.pmin(y, x);
    const high = f64x2.pmax(y, x);
    const wide = f64x2.gt(low, f64x2.mul(high, v128.load64_splat(TAN_PI_8)));
    const t = f64x2.div(f64x2.sub(low, v128.and(high, wide)), f64x2.add(high, v128.and(low, wide)));
    const angle = f64x2.add(Angle.small(t), v128.and(v128.load64_splat(ANGLES), wide));
    return f64x2.abs(f64x2.sub(v128.and(v128.load64_splat(ANGLES + 8), f64x2.gt(y, x)), angle));
  }
}

/**
 * Fills the rows, from a route toward a point whose coordinates lie `axisStride` apart: a route, or if it does not
 * `move` single numbers. `facing` holds a row of cosines and one of sines of the boresight's azimuth.
 */
export function findDirections(
  from: usize,
  toward: usize,
  axisStride: usize,
  moves: bool,
  facing: usize,
  tiltCos: f64,
  tiltSin: f64,
  bytes: usize,
): void {
  // Each loop is a short chain, so that the processor can overlap its rounds. The first leaves a vector in the rows.
  for (let at: usize = 0; at < bytes; at += 16) {
    const x = moves ? v128.load(toward + at) : v128.load64_splat(toward);
    const y = moves ? v128.load(toward + axisStride + at) : v128.load64_splat(toward + axisStride);
    const z = moves ? v128.load(toward + 2 * axisStride + at) : v128.load64_splat(toward + 2 * axisStride);
    // A point straight above the element, or on it, lies to the east, as it does for `Math.atan2`.
    const dx = f64x2.add(f64x2.sub(x, v128.load(from + at)), v128.load64_splat(TINY));
    const dy = f64x2.sub(y, v128.load(from + at, ROW));
    const dz = f64x2.sub(z, v128.load(from + at, 2 * ROW));
    const cos = v128.load(facing + at);
    const sin = v128.load(facing + at, ROW);
    const forward = f64x2.add(f64x2.mul(dx, cos), f64x2.mul(dy, sin));
    v128.store(AZIMUTH + at, f64x2.sub(f64x2.mul(dy, cos), f64x2.mul(dx, sin)));
    v128.store(FRONT + at, f64x2.sub(f64x2.mul(forward, f64x2.splat(tiltCos)), f64x2.mul(dz, f64x2.splat(tiltSin))));
    v128.store(
      ELEVATION + at,
      f64x2.add(f64x2.mul(forward, f64x2.splat(tiltSin)), f64x2.mul(dz, f64x2.splat(tiltCos))),
    );
  }
  for (let at: usize = 0; at < bytes; at += 16) {
    const left = v128.load(AZIMUTH + at);
    const ahead = v128.load(FRONT + at);
    const along = f64x2.pmax(f64x2.abs(ahead), f64x2.mul(v128.load64_splat(TINY), v128.load64_splat(TINY)));
    const across = f64x2.abs(left);
    const behind = v128.and(v128.load64_splat(ANGLES + 16), f64x2.lt(ahead, f64x2.splat(0)));
    const azimuth = f64x2.abs(f64x2.sub(behind, Angle.acute(across, along)));
    v128.store(AZIMUTH + at, v128.xor(azimuth, v128.xor(left, across)));
    v128.store(LEVEL + at, f64x2.add(f64x2.mul(ahead, ahead), f64x2.mul(left, left)));
  }
  for (let at: usize = 0; at < bytes; at += 16) {
    const squared = f64x2.pmax(v128.load(LEVEL + at), f64x2.splat(1e-305));
    const level = f64x2.sqrt(squared);
    const up = v128.load(ELEVATION + at);
    const height = f64x2.abs(up);
    v128.store(ELEVATION + at, v128.xor(Angle.acute(height, level), v128.xor(up, height)));
    v128.store(LEVEL + at, f64x2.div(squared, f64x2.add(squared, f64x2.mul(up, up))));
    const half = v128.load64_splat(HALF);
    v128.store(FRONT + at, f64x2.add(half, f64x2.mul(half, f64x2.div(v128.load(FRONT + at), level))));
  }
}

class Ends {
  /** The values at two places in a row. */
  @inline static read(row: usize, first: usize, second: usize): v128 {
    return v128.load64_lane(row + second, v128.load64_zero(row + first), 1);
  }
}

/**
 * Writes four float64 about the first `count` directions, an even number: the azimuth and the elevation in their middle,
 * a cone about that which holds all between them, and their widest step.
 */
export function measureSweep(count: u32, out: usize): void {
  let swept = f64x2.splat(0);
  let widest = swept;
  let azimuths = Ends.read(AZIMUTH, 0, count * 8 - 8);
  let elevations = Ends.read(ELEVATION, 0, count * 8 - 8);
  // The lanes walk in from the two ends.
  for (let first: usize = 8; first <= count * 4; first += 8) {
    const nextAzimuths = Ends.read(AZIMUTH, first, count * 8 - 8 - first);
    const nextElevations = Ends.read(ELEVATION, first, count * 8 - 8 - first);
    const turned = f64x2.abs(f64x2.sub(nextAzimuths, azimuths));
    const shorter = f64x2.pmin(turned, f64x2.sub(f64x2.splat(2 * Math.PI), turned));
    const step = f64x2.add(shorter, f64x2.abs(f64x2.sub(nextElevations, elevations)));
    swept = f64x2.add(swept, step);
    widest = f64x2.pmax(widest, step);
    azimuths = nextAzimuths;
    elevations = nextElevations;
  }
  const stepRad = max(f64x2.extract_lane(widest, 0), f64x2.extract_lane(widest, 1));
  store<f64>(out, f64x2.extract_lane(azimuths, 0));
  store<f64>(out, f64x2.extract_lane(elevations, 0), 8);
  store<f64>(out, max(f64x2.extract_lane(swept, 0), f64x2.extract_lane(swept, 1)) + stepRad, 16);
  store<f64>(out, stepRad, 24);
}
