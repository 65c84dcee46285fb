/** What all the links of a survey share, and what one call leaves for the next. */
import { Simd } from '../simd/math';
import { all, least, most, mul, square, sub } from './lanes';
import { allocate } from './memory';

export class Sitting {
  static wavelengthM: f64 = 0;
  static reachM: f32 = 0;
  static hasGround: bool = false;
  /** The real factors so far, of a path and of its twin over the ground. */
  static plain: f64 = 0;
  static twin: f64 = 0;
  static scratch: usize = 0;
  static scratchBytes: usize = 0;

  /** At least so much at `scratch`, which may move and lose what it held. */
  @inline static reserve(bytes: usize): usize {
    if (bytes > Sitting.scratchBytes) {
      Sitting.scratchBytes = 2 * bytes;
      Sitting.scratch = allocate(2 * bytes);
    }
    return Sitting.scratch;
  }

  /** Of model/factors/reach.ts. */
  @inline static reach(excessM: v128): v128 {
    const turn = mul(sub(all(Sitting.reachM), excessM), all(1.5 / Sitting.reachM));
    return square(Simd.sinPi(least(most(turn, all(0)), all(0.5))));
  }

  /** The radio's v per metre, at these distances from a leg's ends. */
  @inline static fresnelPerM(firstM: v128, secondM: v128): v128 {
    const sumM = mul(f32x4.add(firstM, secondM), all(<f32>(2 / Sitting.wavelengthM)));
    return f32x4.sqrt(f32x4.div(sumM, mul(firstM, secondM)));
  }
}

/** After each `reset`. */
export function openWorld(wavelengthM: f64, reachM: f32, hasGround: bool): void {
  Sitting.wavelengthM = wavelengthM;
  Sitting.reachM = reachM;
  Sitting.hasGround = hasGround;
  Sitting.scratchBytes = 0;
}

export function plainLeft(): f64 {
  return Sitting.plain;
}

export function twinLeft(): f64 {
  return Sitting.twin;
}

/** One of the rows that the last call has listed. */
export function listed(index: i32): i32 {
  return load<i32>(Sitting.scratch + 4 * index);
}
