/** The legs from an end to a run of points. Time x runs from −1 to 1 over a piece of a frame. */
import { Simd } from '../simd/math';
import { QUAD_BYTES } from './layout';

/** For four points: the length in float64, then in float32 the length, its two derivatives, and its nearness. */
export const LEG_BYTES: usize = 96;
export const LENGTH: usize = 32;
export const RATE: usize = 48;
export const BEND: usize = 64;
export const NEAR: usize = 80;

/** 1, and what keeps a leg of no length from dividing 0 by 0. */
const ONE = memory.data<f32>([1, 1e-12]);

export class Legs {
  /** A figure of the course, counted in float32. */
  @inline static of(course: usize, place: usize): v128 {
    return v128.load32_splat(course + 24 + 4 * place);
  }

  @inline static length(x: v128, y: v128, z: v128): v128 {
    return f64x2.sqrt(f64x2.add(f64x2.add(f64x2.mul(x, x), f64x2.mul(y, y)), f64x2.mul(z, z)));
  }

  @inline static dot(x: v128, y: v128, z: v128, a: v128, b: v128, c: v128): v128 {
    return Simd.multiplyAdd(Simd.multiplyAdd(f32x4.mul(x, a), y, b), z, c);
  }

  /** `moves` and `bends` are constants, so that each case is compiled alone. */
  @inline static run(points: usize, quads: u32, course: usize, out: usize, moves: bool, bends: bool): void {
    const endX = v128.load64_splat(course);
    const endY = v128.load64_splat(course + 8);
    const endZ = v128.load64_splat(course + 16);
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
      const inverse = f32x4.div(v128.load32_splat(ONE), f32x4.pmax(lengthM, v128.load32_splat(ONE + 4)));
      const rate = f32x4.mul(Legs.dot(x, y, z, Legs.of(course, 0), Legs.of(course, 1), Legs.of(course, 2)), inverse);
      let bend = f32x4.sub(Legs.of(course, 6), f32x4.mul(rate, rate));
      if (bends) bend = f32x4.add(bend, Legs.dot(x, y, z, Legs.of(course, 3), Legs.of(course, 4), Legs.of(course, 5)));
      Simd.storePair(to + RATE, rate, f32x4.mul(bend, inverse));
      v128.store(to, f32x4.mul(Legs.of(course, 7), inverse), NEAR);
    }
  }
}

export function measureLegs(points: usize, quads: u32, course: usize, out: usize): void {
  if (load<f32>(course, 36) !== 0 || load<f32>(course, 40) !== 0 || load<f32>(course, 44) !== 0)
    Legs.run(points, quads, course, out, true, true);
  else if (load<f32>(course, 52) > 0) Legs.run(points, quads, course, out, true, false);
  else Legs.run(points, quads, course, out, false, false);
}
