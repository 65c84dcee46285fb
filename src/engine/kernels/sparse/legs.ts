/** The legs from an end to a run of points. Time x runs from −1 to 1 over a piece of a frame. */
import { Simd } from '../simd/math';
import { QUAD_BYTES } from './layout';

/** For four points: the length in float64, then in float32 the length, its two derivatives, and its nearness. */
export const LEG_BYTES: usize = 96;
export const LENGTH: usize = 32;
export const RATE: usize = 48;
export const BEND: usize = 64;
export const NEAR: usize = 80;

/** Keeps a leg of no length from dividing 0 by 0. */
const SHORTEST_M: f32 = 1e-12;

export class Legs {
  @inline static splat(course: usize, place: usize): v128 {
    return f32x4.splat(<f32>load<f64>(course + 8 * place));
  }

  @inline static length(x: v128, y: v128, z: v128): v128 {
    return f64x2.sqrt(f64x2.add(f64x2.add(f64x2.mul(x, x), f64x2.mul(y, y)), f64x2.mul(z, z)));
  }

  @inline static dot(x: v128, y: v128, z: v128, a: v128, b: v128, c: v128): v128 {
    return Simd.multiplyAdd(Simd.multiplyAdd(f32x4.mul(x, a), y, b), z, c);
  }

  @inline static size(course: usize, first: usize): f64 {
    const x = load<f64>(course + 8 * first);
    const y = load<f64>(course + 8 * first + 8);
    const z = load<f64>(course + 8 * first + 16);
    return sqrt(x * x + y * y + z * z);
  }

  /** `moves` and `bends` are constants, so that each case is compiled alone. */
  @inline static run(points: usize, quads: u32, course: usize, out: usize, moves: bool, bends: bool): void {
    const endX = v128.load64_splat(course);
    const endY = v128.load64_splat(course + 8);
    const endZ = v128.load64_splat(course + 16);
    const slopeX = Legs.splat(course, 3);
    const slopeY = Legs.splat(course, 4);
    const slopeZ = Legs.splat(course, 5);
    const curveX = Legs.splat(course, 6);
    const curveY = Legs.splat(course, 7);
    const curveZ = Legs.splat(course, 8);
    const slopeM = Legs.size(course, 3);
    const squaredM2 = f32x4.splat(<f32>(slopeM * slopeM));
    const travelM = f32x4.splat(<f32>(slopeM + Legs.size(course, 6)));
    const one = f32x4.splat(1);
    const shortestM = f32x4.splat(SHORTEST_M);
    for (let at = points, to = out; at < points + quads * QUAD_BYTES; at += QUAD_BYTES, to += LEG_BYTES) {
      const lowX = f64x2.sub(endX, v128.load(at));
      const lowY = f64x2.sub(endY, v128.load(at, 32));
      const lowZ = f64x2.sub(endZ, v128.load(at, 64));
      const low = Legs.length(lowX, lowY, lowZ);
      const highX = f64x2.sub(endX, v128.load(at, 16));
      const highY = f64x2.sub(endY, v128.load(at, 48));
      const highZ = f64x2.sub(endZ, v128.load(at, 80));
      const high = Legs.length(highX, highY, highZ);
      const lengthM = Simd.narrow(low, high);
      Simd.storePair(to, low, high);
      v128.store(to, lengthM, LENGTH);
      if (!moves) {
        Simd.storePair(to + RATE, f32x4.splat(0), f32x4.splat(0));
        v128.store(to, f32x4.splat(0), NEAR);
        continue;
      }
      const x = Simd.narrow(lowX, highX);
      const y = Simd.narrow(lowY, highY);
      const z = Simd.narrow(lowZ, highZ);
      const inverse = f32x4.div(one, f32x4.pmax(lengthM, shortestM));
      const rate = f32x4.mul(Legs.dot(x, y, z, slopeX, slopeY, slopeZ), inverse);
      let bend = f32x4.sub(squaredM2, f32x4.mul(rate, rate));
      if (bends) bend = f32x4.add(bend, Legs.dot(x, y, z, curveX, curveY, curveZ));
      Simd.storePair(to + RATE, rate, f32x4.mul(bend, inverse));
      v128.store(to, f32x4.mul(travelM, inverse), NEAR);
    }
  }
}

export function measureLegs(points: usize, quads: u32, course: usize, out: usize): void {
  if (Legs.size(course, 6) > 0) Legs.run(points, quads, course, out, true, true);
  else if (Legs.size(course, 3) > 0) Legs.run(points, quads, course, out, true, false);
  else Legs.run(points, quads, course, out, false, false);
}
