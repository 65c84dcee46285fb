/** Short names for arithmetic on four float32 lanes, which the compiler inlines, and the model's smooth shapes. */
import { Simd } from '../simd/math';

export function all(value: f32): v128 {
  return f32x4.splat(value);
}

export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

export function div(a: v128, b: v128): v128 {
  return f32x4.div(a, b);
}

export function abs(a: v128): v128 {
  return f32x4.abs(a);
}

export function root(a: v128): v128 {
  return f32x4.sqrt(a);
}

export function square(a: v128): v128 {
  return f32x4.mul(a, a);
}

export function least(a: v128, b: v128): v128 {
  return f32x4.pmin(a, b);
}

export function most(a: v128, b: v128): v128 {
  return f32x4.pmax(a, b);
}

export function below(a: v128, b: v128): v128 {
  return f32x4.lt(a, b);
}

export function and(a: v128, b: v128): v128 {
  return v128.and(a, b);
}

export function or(a: v128, b: v128): v128 {
  return v128.or(a, b);
}

export function pick(mask: v128, yes: v128, no: v128): v128 {
  return v128.bitselect(yes, no, mask);
}

export function none(mask: v128): bool {
  return !v128.any_true(mask);
}

/** Keeps a divisor off zero. */
export const TINY: f32 = 1e-20;
/** A table holds its rows four at a time, as a quad: four float64 of one column, then four of the next. */
export const COLUMN: usize = 32;

const STEP = memory.data<f32>([1, 8, 36, 120, 330, 792, 1716, 3432]);
/** atan t / t in powers of t², for t ≤ 1, to 2e-8: Abramowitz and Stegun 4.4.49. */
const ATAN = memory.data<f32>([
  1, -0.3333314528, 0.1999355085, -0.1420889944, 0.1065626393, -0.07528964, 0.0429096138, -0.0161657367, 0.0028662257,
]);
const SPILL = memory.data(16, 16);

export class Shape {
  /** Of model/factors/smooth.ts. */
  @inline static smoothStep(x: v128): v128 {
    const tail = Shape.tail(x);
    return pick(i32x4.shr_s(x, 31), tail, sub(all(1), tail));
  }

  /** smoothStep(high) − smoothStep(low), which keeps its digits where both are all but 1. */
  @inline static between(low: v128, high: v128): v128 {
    const whole = f32x4.convert_i32x4_s(i32x4.sub(i32x4.shr_s(high, 31), i32x4.shr_s(low, 31)));
    return add(whole, sub(Shape.signed(Shape.tail(low), low), Shape.signed(Shape.tail(high), high)));
  }

  /** How far the step is from 0 or 1, whichever is nearer. */
  @inline static tail(x: v128): v128 {
    const one = v128.load32_splat(STEP);
    if (none(below(abs(x), one))) return all(0);
    const u = mul(sub(one, least(abs(x), one)), all(0.5));
    const w = sub(one, u);
    return mul(square(square(square(u))), Simd.cubic(w, STEP, Simd.quartic(w, STEP + 12)));
  }

  /** atan2(y, x)/π for y ≥ 0. */
  @inline static angle(y: v128, x: v128): v128 {
    const t = div(least(y, abs(x)), most(most(y, abs(x)), all(TINY)));
    const s = square(t);
    const sum = Simd.cubic(s, ATAN, Simd.cubic(s, ATAN + 12, Shape.quadratic(s, ATAN + 24)));
    const small = mul(mul(t, all(<f32>(1 / Math.PI))), sum);
    const acute = pick(below(abs(x), y), sub(all(0.5), small), small);
    return pick(below(x, all(0)), sub(all(1), acute), acute);
  }

  @inline static quadratic(x: v128, at: usize): v128 {
    return add(v128.load32_splat(at), mul(x, add(v128.load32_splat(at + 4), mul(x, v128.load32_splat(at + 8)))));
  }

  @inline static hypot(a: v128, b: v128): v128 {
    return root(add(square(a), square(b)));
  }

  /** `size` with the sign of `sign`, if it has none of its own. */
  @inline static signed(size: v128, sign: v128): v128 {
    return v128.xor(size, v128.xor(sign, abs(sign)));
  }
}

export class Quad {
  @inline static column(at: usize): v128 {
    return Simd.narrow(v128.load(at), v128.load(at, 16));
  }

  @inline static cell(at: usize, lane: i32): f64 {
    return load<f64>(at + 8 * lane);
  }

  /** A column less an origin. Places stay in float64 up to here, so neither a long leg nor a far one costs digits. */
  @inline static from(at: usize, origin: f64): v128 {
    const both = f64x2.splat(origin);
    return Simd.narrow(f64x2.sub(v128.load(at), both), f64x2.sub(v128.load(at, 16), both));
  }

  /** a·x + b·y + c, of the columns x and y at this address. */
  @inline static linear(at: usize, a: f64, b: f64, c: f64): v128 {
    const ofX = f64x2.splat(a);
    const ofY = f64x2.splat(b);
    const rest = f64x2.splat(c);
    return Simd.narrow(
      f64x2.add(f64x2.add(f64x2.mul(ofX, v128.load(at)), f64x2.mul(ofY, v128.load(at, 32))), rest),
      f64x2.add(f64x2.add(f64x2.mul(ofX, v128.load(at, 16)), f64x2.mul(ofY, v128.load(at, 48))), rest),
    );
  }

  @inline static lane(value: v128, lane: i32): f32 {
    v128.store(SPILL, value);
    return load<f32>(SPILL + 4 * lane);
  }

  @inline static product(value: v128): f64 {
    const halves = mul(value, v128.shuffle<f32>(value, value, 2, 3, 0, 1));
    return <f64>f32x4.extract_lane(halves, 0) * <f64>f32x4.extract_lane(halves, 1);
  }

  @inline static smallest(value: v128): f32 {
    const halves = least(value, v128.shuffle<f32>(value, value, 2, 3, 0, 1));
    return f32x4.extract_lane(least(halves, v128.shuffle<f32>(halves, halves, 1, 0, 1, 0)), 0);
  }

  @inline static largest(value: v128): f32 {
    return -Quad.smallest(f32x4.neg(value));
  }
}
