/** The scratch through which a run of a cloud's points passes. */
import { Simd } from '../simd/math';
import { LEG_BYTES } from './legs';

export const RUN_QUADS: u32 = 32;
const MOST_MOMENTS = 12;

/** Four paths, in a record as long as that of their legs, so that one offset serves all. */
export const AMPLITUDE: usize = 0;
export const GROWTH: usize = 16;
export const GAIN_RE: usize = 32;
export const GAIN_IM: usize = 48;
export const ROWS: usize = 64;
export const ERROR: usize = 80;

export const OUTWARD = memory.data(RUN_QUADS * <u32>LEG_BYTES, 64);
export const BACK = memory.data(RUN_QUADS * <u32>LEG_BYTES, 64);
export const FROM_TX = memory.data(RUN_QUADS * <u32>LEG_BYTES, 64);
export const FROM_RX = memory.data(RUN_QUADS * <u32>LEG_BYTES, 64);
export const PATHS = memory.data(RUN_QUADS * <u32>LEG_BYTES, 64);
export const WEIGHTS = memory.data(RUN_QUADS * <u32>LEG_BYTES, 64);
/** [quad][pair of moments][point], each with the two moments' real and imaginary parts. */
export const MOMENTS = memory.data(RUN_QUADS * MOST_MOMENTS * 32, 64);

/**
 * A loop's constants. V8 would work each out anew in every turn, roots and conversions included, unless it has passed
 * through memory: that cost a fifth of the time.
 */
const HELD = memory.data(8, 8);

export class Held {
  @inline static splat(value: f64): v128 {
    store<f32>(HELD, <f32>value);
    return v128.load32_splat(HELD);
  }

  @inline static wide(value: f64): v128 {
    store<f64>(HELD, value);
    return v128.load64_splat(HELD);
  }
}

export class Lanes {
  @inline static least(value: v128): f32 {
    const halves = f32x4.pmin(value, v128.shuffle<f32>(value, value, 2, 3, 0, 1));
    return min(f32x4.extract_lane(halves, 0), f32x4.extract_lane(halves, 1));
  }

  @inline static most(value: v128): f32 {
    return -Lanes.least(f32x4.neg(value));
  }

  /** A field of both legs, added. */
  @inline static ofPath(at: usize, field: usize): v128 {
    return f32x4.add(v128.load(at + field, OUTWARD), v128.load(at + field, BACK));
  }

  @inline static softened(lengthM: v128, coreM2: v128, cored: bool): v128 {
    return cored ? f32x4.sqrt(Simd.multiplyAdd(coreM2, lengthM, lengthM)) : lengthM;
  }

  /** The slope of a counted length's logarithm, which is 0 on the floor. */
  @inline static slope(lengthM: v128, rate: v128, softM: v128, floorM: v128): v128 {
    return v128.and(f32x4.div(f32x4.mul(lengthM, rate), f32x4.mul(softM, softM)), f32x4.gt(softM, floorM));
  }
}
