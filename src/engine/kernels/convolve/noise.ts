/** White Gaussian noise as a function of a key and the sample's index, four samples at a time. */
import { Simd } from '../simd/math';

/** Constants come from memory, for the reason in simd/math.ts. The series have their lowest power first. */
const ARTANH = memory.data<f32>([2, 2.0 / 3, 2.0 / 5, 2.0 / 7]);
const SINE = memory.data<f32>([1, -1.0 / 6, 1.0 / 120, -1.0 / 5040, 1.0 / 362880, -1.0 / 39916800]);
/** Samples whose words are drawn before any is shaped. Short loops of one kind overlap, where one long chain cannot. */
const BATCH = 64;
const WORDS = memory.data(8 * BATCH, 16);
/** The six keys that Threefry adds to each word, in turn. */
const SCHEDULE = memory.data(6 * 32, 16);

class Lanes {
  /** One round of Threefry, once `a` has had `b` added. */
  @inline
  static mixed(a: v128, b: v128, bits: i32): v128 {
    return v128.xor(v128.or(i32x4.shl(b, bits), i32x4.shr_u(b, 32 - bits)), a);
  }

  /** Four rounds and a key, for all the words of a batch. */
  @inline
  static mix(group: usize, first: i32, second: i32, third: i32, fourth: i32): void {
    const keyA = v128.load(SCHEDULE + 32 * group);
    const keyB = v128.load(SCHEDULE + 32 * group, 16);
    for (let at = WORDS; at < WORDS + 8 * BATCH; at += 32) {
      let b = v128.load(at, 16);
      let a = i32x4.add(v128.load(at), b);
      b = Lanes.mixed(a, b, first);
      a = i32x4.add(a, b);
      b = Lanes.mixed(a, b, second);
      a = i32x4.add(a, b);
      b = Lanes.mixed(a, b, third);
      a = i32x4.add(a, b);
      Simd.storePair(at, i32x4.add(a, keyA), i32x4.add(Lanes.mixed(a, b, fourth), keyB));
    }
  }

  /** −ln x for 0 < x ≤ 1: x = m · 2^e with m within √2 of 1, and ln m = 2 artanh((m − 1)/(m + 1)). */
  @inline
  static negativeLog(x: v128): v128 {
    const exponent = i32x4.shr_s(i32x4.sub(x, f32x4.splat(Mathf.SQRT1_2)), 23);
    const mantissa = i32x4.sub(x, i32x4.shl(exponent, 23));
    const s = f32x4.div(f32x4.sub(mantissa, f32x4.splat(1)), f32x4.add(mantissa, f32x4.splat(1)));
    const s2 = f32x4.mul(s, s);
    const series = Simd.cubic(s2, ARTANH, v128.load32_splat(ARTANH + 12));
    const log = f32x4.add(f32x4.mul(f32x4.convert_i32x4_s(exponent), f32x4.splat(Mathf.LN2)), f32x4.mul(s, series));
    return f32x4.abs(log);
  }

  /** Taylor's series, good to float32 for |x| ≤ π/2. */
  @inline
  static sin(x: v128): v128 {
    const x2 = f32x4.mul(x, x);
    const last = Simd.multiplyAdd(v128.load32_splat(SINE + 16), x2, v128.load32_splat(SINE + 20));
    return f32x4.mul(x, Simd.cubic(x2, SINE, Simd.multiplyAdd(v128.load32_splat(SINE + 12), x2, last)));
  }
}

function scheduleKeys(key0: u32, key1: u32): void {
  let first = key0;
  let second = key1;
  let third = key0 ^ key1 ^ 0x1bd11bda;
  for (let group: u32 = 0; group <= 5; group++) {
    Simd.storePair(SCHEDULE + 32 * group, i32x4.splat(first), i32x4.splat(second + group));
    const used = first;
    first = second;
    second = third;
    third = used;
  }
}

function drawWords(firstIndex: u64): void {
  const low = i32x4.splat(<i32>firstIndex);
  const high = i32x4.add(i32x4.splat(<i32>(firstIndex >> 32)), v128.load(SCHEDULE, 16));
  const four = i32x4.splat(4);
  let a = i32x4.add(low, i32x4(0, 1, 2, 3));
  for (let at = WORDS; at < WORDS + 8 * BATCH; at += 32) {
    // The comparison is −1 in a lane whose low word wrapped.
    Simd.storePair(at, i32x4.add(a, v128.load(SCHEDULE)), i32x4.sub(high, i32x4.lt_u(a, low)));
    a = i32x4.add(a, four);
  }
  for (let group: usize = 1; group <= 5; group++) {
    if (group & 1) Lanes.mix(group, 13, 15, 26, 6);
    else Lanes.mix(group, 17, 29, 16, 24);
  }
}

/**
 * Adds noise of power `amplitude`² to one element's planes. The two words of Threefry-2x32-20 at the sample's index
 * give the radius and the angle of a Box–Muller draw. Up to three values past the run are changed.
 */
export function addNoise(
  y: usize,
  planeBytes: usize,
  samples: i32,
  firstIndex: f64,
  key0: u32,
  key1: u32,
  amplitude: f32,
): void {
  scheduleKeys(key0, key1);
  for (let first = 0; first < samples; first += BATCH) {
    drawWords(<u64>firstIndex + <u64>first);
    const end = WORDS + 8 * min(BATCH, samples - first);
    for (let at = WORDS; at < end; at += 32) {
      const whole = f32x4.convert_i32x4_u(v128.load(at));
      const uniform = f32x4.mul(f32x4.add(whole, f32x4.splat(0.5)), f32x4.splat(1.0 / 4294967296.0));
      v128.store(at, f32x4.mul(f32x4.sqrt(Lanes.negativeLog(uniform)), f32x4.splat(amplitude)));
    }
    for (let at = WORDS, out = y + 4 * <usize>first; at < end; at += 32, out += 16) {
      const radius = v128.load(at);
      const halfAngle = f32x4.mul(f32x4.convert_i32x4_s(v128.load(at, 16)), f32x4.splat(Mathf.PI / 4294967296.0));
      const sin = Lanes.sin(halfAngle);
      const cos = Lanes.sin(f32x4.sub(f32x4.splat(Mathf.PI / 2), f32x4.abs(halfAngle)));
      Simd.addTo(out, f32x4.mul(radius, f32x4.sub(f32x4.mul(cos, cos), f32x4.mul(sin, sin))));
      Simd.addTo(out + planeBytes, f32x4.mul(radius, f32x4.mul(f32x4.add(sin, sin), cos)));
    }
  }
}
