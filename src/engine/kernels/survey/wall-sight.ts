/** The twins of model/factors/wall-sight.ts and wall-cover.ts. A lane has one wall, in the frame of one leg. */
import { KnifeEdge } from './knife-edge';
import {
  abs,
  add,
  all,
  and,
  below,
  div,
  least,
  most,
  mul,
  none,
  or,
  pick,
  root,
  Shape,
  square,
  sub,
  TINY,
} from './lanes';
import { Sitting } from './sitting';

export const ACROSS_V: f32 = 5;
const UPRIGHT_V: f32 = 3;
const WHOLE: f32 = 0.993;
const COVER_RANGE: f32 = 0.45;
const CORNER: f32 = 0.3;
const ROUNDING_SHARE: f32 = 1 / 25;
const FARTHEST_V: f32 = 1e12;

export class Sight {
  /** Of each edge: how far it lies along the leg, from there to the leg's end, and to its left. */
  static pAlongM: v128 = f32x4(0, 0, 0, 0);
  static pRestM: v128 = f32x4(0, 0, 0, 0);
  static pAsideM: v128 = f32x4(0, 0, 0, 0);
  static qAlongM: v128 = f32x4(0, 0, 0, 0);
  static qRestM: v128 = f32x4(0, 0, 0, 0);
  static qAsideM: v128 = f32x4(0, 0, 0, 0);
  /** From `measure`. `behind` is the sign of pV − qV where the wall crosses the leg's line beyond an end, and else 0. */
  static pV: v128 = f32x4(0, 0, 0, 0);
  static qV: v128 = f32x4(0, 0, 0, 0);
  static crosses: v128 = f32x4(0, 0, 0, 0);
  static behind: v128 = f32x4(0, 0, 0, 0);
  /** From `place`: the share of the leg up to the wall, v per metre there, and the wall's sense in the cover. */
  static part: v128 = f32x4(0, 0, 0, 0);
  static perM: v128 = f32x4(0, 0, 0, 0);
  static sense: v128 = f32x4(0, 0, 0, 0);

  /** Whether both edges lie on one side, and farther off than this. */
  @inline static isAside(pAsideM: v128, qAsideM: v128, zoneM: v128): v128 {
    return or(below(zoneM, least(pAsideM, qAsideM)), below(most(pAsideM, qAsideM), f32x4.neg(zoneM)));
  }

  @inline static edgeV(alongM: v128, restM: v128, asideM: v128, legM: v128): v128 {
    const firstM = Shape.hypot(alongM, asideM);
    const secondM = Shape.hypot(restM, asideM);
    const product = mul(firstM, secondM);
    const cross = mul(legM, abs(asideM));
    const dot = sub(mul(alongM, restM), square(asideM));
    const isBack = below(dot, all(0));
    const sum = add(product, abs(dot));
    const halfTurn = div(pick(isBack, sum, cross), most(pick(isBack, cross, sum), all(TINY)));
    const zone = div(mul(product, all(<f32>(8 / Sitting.wavelengthM))), most(add(firstM, secondM), all(TINY)));
    return Shape.signed(least(mul(root(add(all(4), zone)), halfTurn), all(FARTHEST_V)), asideM);
  }

  /** Returns the lanes that do not clear the leg by this much in v. */
  @inline static measure(legM: v128, clearV: f32): v128 {
    const p = Sight.pAsideM;
    const q = Sight.qAsideM;
    const pV = Sight.edgeV(Sight.pAlongM, Sight.pRestM, p, legM);
    const qV = Sight.edgeV(Sight.qAlongM, Sight.qRestM, q, legM);
    const straddles = i32x4.shr_s(v128.xor(p, q), 31);
    // The crossing as a mean of the edges, which rounding cannot throw off a wall that lies along the leg.
    const ofP = add(abs(q), all(TINY));
    const ofQ = add(abs(p), all(TINY));
    const firstM = add(mul(Sight.pAlongM, ofP), mul(Sight.qAlongM, ofQ));
    const secondM = add(mul(Sight.pRestM, ofP), mul(Sight.qRestM, ofQ));
    const crosses = and(straddles, below(all(0), least(firstM, secondM)));
    Sight.pV = pV;
    Sight.qV = qV;
    Sight.crosses = crosses;
    Sight.behind = and(Shape.signed(all(1), p), v128.xor(straddles, crosses));
    return or(crosses, below(least(abs(pV), abs(qV)), all(clearV)));
  }

  /** `acrossShare` of building-shade.ts. */
  @inline static across(widthV: f32): v128 {
    const scale = all(1 / widthV);
    return add(Shape.between(mul(Sight.pV, scale), mul(Sight.qV, scale)), Sight.behind);
  }

  @inline static place(legM: v128): void {
    const shrink = div(legM, Shape.hypot(legM, all(1)));
    const deepM = sub(Sight.qAlongM, Sight.pAlongM);
    const wallM = Shape.hypot(deepM, sub(Sight.qAsideM, Sight.pAsideM));
    const rounding = add(all(1), square(mul(all(ROUNDING_SHARE), wallM)));
    const pM = root(add(square(mul(shrink, Sight.pAsideM)), rounding));
    const qM = root(add(square(mul(shrink, Sight.qAsideM)), rounding));
    const inM = mul(deepM, div(pM, add(pM, qM)));
    const floor = add(all(1), square(mul(all(ROUNDING_SHARE), mul(shrink, deepM))));
    const firstM = root(add(square(mul(shrink, add(Sight.pAlongM, inM))), floor));
    const secondM = root(add(square(mul(shrink, sub(Sight.pRestM, inM))), floor));
    Sight.part = div(firstM, add(firstM, secondM));
    Sight.perM = Sitting.fresnelPerM(firstM, secondM);
    const perV = least(all(1), add(all(1 / 3), div(all(1), wallM)));
    const turned = Shape.smoothStep(mul(sub(Sight.qV, Sight.pV), perV));
    Sight.sense = pick(f32x4.eq(Sight.behind, all(0)), sub(add(turned, turned), all(1)), Sight.behind);
  }

  @inline static heightM(startM: f32, endM: v128): v128 {
    return add(all(startM), mul(sub(endM, all(startM)), Sight.part));
  }

  /** Of a wall from the ground up to `topM`, and its image. */
  @inline static stepped(topM: v128, heightM: v128): v128 {
    const scale = mul(Sight.perM, all(1 / UPRIGHT_V));
    const lowV = mul(f32x4.neg(add(topM, heightM)), scale);
    return Shape.between(lowV, mul(sub(topM, heightM), scale));
  }

  /** The upright share that shades or reflects, and the one that diffracts. */
  @inline static upright(topM: v128, footM: v128, heightM: v128): v128 {
    const whole = Sight.stepped(topM, heightM);
    return none(footM) ? whole : sub(whole, Sight.stepped(footM, heightM));
  }

  static screened(topM: v128, heightM: v128): v128 {
    return KnifeEdge.covered(mul(f32x4.neg(add(topM, heightM)), Sight.perM), mul(sub(topM, heightM), Sight.perM));
  }
}

export class Cover {
  @inline static isWhole(share: v128): v128 {
    return f32x4.ge(abs(share), all(WHOLE));
  }

  /** From the shares' sum with their senses, and without. */
  @inline static value(both: v128, signed: v128): v128 {
    const corner = div(mul(all(sqrt<f32>(1 + CORNER * CORNER)), square(signed)), Shape.hypot(signed, all(CORNER)));
    return mul(add(both, corner), all(0.5));
  }

  /** What building-shade.ts leaves of a leg. */
  @inline static left(both: v128, signed: v128): v128 {
    return Shape.smoothStep(mul(sub(all(0.5), Cover.value(both, signed)), all(1 / COVER_RANGE)));
  }
}
