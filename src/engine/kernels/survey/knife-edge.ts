/** Of model/factors/knife-edge.ts. */
import { abs, add, all, most, mul, Shape, sub } from './lanes';

const SLOPE: f32 = 1.392;
export const CLEAR_V: f32 = 12;

export class KnifeEdge {
  @inline static nearness(clearV: v128): v128 {
    return Shape.smoothStep(sub(all(2), mul(clearV, all(0.25))));
  }

  @inline static covered(lowV: v128, highV: v128): v128 {
    // Only one edge can be far on its outer side.
    const fade = KnifeEdge.nearness(most(lowV, f32x4.neg(highV)));
    const turned = add(all(1), mul(all(SLOPE * SLOPE), mul(lowV, highV)));
    return mul(fade, Shape.angle(mul(all(SLOPE), sub(highV, lowV)), turned));
  }

  @inline static tail(v: v128): v128 {
    return Shape.signed(Shape.angle(mul(all(SLOPE), abs(v)), all(1)), v);
  }
}
