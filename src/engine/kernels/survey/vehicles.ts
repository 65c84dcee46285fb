/** The twin of model/factors/vehicle-blockage.ts, for four vehicles at a time. */
import { CLEAR_V, KnifeEdge } from './knife-edge';
import {
  abs,
  add,
  all,
  and,
  below,
  COLUMN,
  div,
  least,
  most,
  mul,
  none,
  Quad,
  root,
  Shape,
  square,
  sub,
  TINY,
} from './lanes';
import { Leg, PLANE_BYTES } from './leg';
import { Sitting } from './sitting';
import { Viewpoint } from './viewpoint';

// A vehicle's columns, after its x and y.
const PRESENCE = 2 * COLUMN;
const ID = 3 * COLUMN;
const RADIUS = 4 * COLUMN;
/** And the sine after it. */
const COS = 5 * COLUMN;
const LENGTH = 7 * COLUMN;
const WIDTH = 8 * COLUMN;
const ASPECT = 9 * COLUMN;
const ROOF = 10 * COLUMN;
const QUAD = 11 * COLUMN;

const NEAREST_M: f32 = 1.5;
const SHORTEST_LEG_M = 0.01;
const SOFT_CORNER: f32 = 0.03;
const MOST_SHIFT: f32 = 2.4;
/** Whether a box cuts a leg is left to float64, for all that come this near to it. */
const DOUBT_M: f32 = 0.01;

class Screen {
  /** What the screens so far leave of a leg and of its twin. */
  static plain: v128 = f32x4(0, 0, 0, 0);
  static twin: v128 = f32x4(0, 0, 0, 0);
  static cutting: i32 = 0;

  @inline static softAbs(x: v128): v128 {
    return div(square(x), root(add(square(x), all(SOFT_CORNER * SOFT_CORNER))));
  }

  @inline static onset(lengthM: v128): v128 {
    return Shape.smoothStep(sub(lengthM, all(1)));
  }

  @inline static left(share: v128, roofM: v128, heightM: v128, perM: v128): v128 {
    const upright = KnifeEdge.covered(mul(f32x4.neg(add(roofM, heightM)), perM), mul(sub(roofM, heightM), perM));
    return sub(all(1), mul(share, upright));
  }
}

/** Lists those of a quad whose boxes may hold some of the leg. */
function listCutting(quad: usize, isWide: v128, alongM: v128, firstRow: i32): void {
  const radiusM = add(Quad.column(quad + RADIUS), all(1));
  const lengthM = all(<f32>Leg.lengthM + TINY);
  const lowestM = Leg.endZM > Leg.startZM ? sub(alongM, radiusM) : add(alongM, radiusM);
  const share = least(most(div(lowestM, lengthM), all(0)), all(1));
  const heightM = add(all(Leg.startZM - DOUBT_M), mul(share, all(Leg.endZM - Leg.startZM)));
  for (let lanes = i32x4.bitmask(and(isWide, below(heightM, Quad.column(quad + ROOF)))); lanes; lanes &= lanes - 1)
    store<i32>(Sitting.scratch + 4 * Screen.cutting++, firstRow + ctz(lanes));
}

/** `firstRow` is that of the quad, if those that may cut the leg are to be listed, and else −1. */
function shadeBy(quad: usize, isNear: v128, toLeftM: v128, hasTwin: bool, firstRow: i32): void {
  const shrink = Leg.lengthM / sqrt(Leg.lengthM * Leg.lengthM + SHORTEST_LEG_M * SHORTEST_LEG_M);
  const cos = Quad.linear(quad + COS, shrink * Leg.cos, shrink * Leg.sin, 0);
  const sin = Quad.linear(quad + COS, -shrink * Leg.sin, shrink * Leg.cos, 0);
  const asideM = mul(all(<f32>shrink), toLeftM);
  const alongM = mul(all(<f32>shrink), Leg.along(quad));
  const lengthM = Quad.column(quad + LENGTH);
  const widthM = Quad.column(quad + WIDTH);
  if (firstRow >= 0) {
    const halfM = mul(add(mul(lengthM, abs(sin)), mul(widthM, abs(cos))), all(0.5));
    const isWide = and(isNear, below(abs(asideM), add(halfM, all(DOUBT_M))));
    if (!none(isWide)) listCutting(quad, isWide, alongM, firstRow);
  }
  const aspect = Quad.column(quad + ASPECT);
  const shift = div(
    mul(mul(sin, cos), sub(aspect, all(1))),
    most(add(mul(aspect, square(sin)), square(cos)), all(TINY)),
  );
  const firstM = sub(alongM, mul(shift, asideM));
  const secondM = add(mul(all(<f32>shrink), Leg.rest(quad)), mul(shift, asideM));
  const perM = Sitting.fresnelPerM(Shape.hypot(firstM, all(NEAREST_M)), Shape.hypot(secondM, all(NEAREST_M)));
  const halfM = mul(add(mul(lengthM, Screen.softAbs(sin)), mul(widthM, Screen.softAbs(cos))), all(0.5));
  const nearV = mul(sub(abs(asideM), halfM), perM);
  const shades = and(and(isNear, below(all(0), least(firstM, secondM))), below(nearV, all(CLEAR_V)));
  if (none(shades)) return;

  let share = mul(KnifeEdge.covered(nearV, mul(add(abs(asideM), halfM), perM)), Quad.column(quad + PRESENCE));
  share = mul(share, mul(Screen.onset(firstM), Screen.onset(secondM)));
  for (let front = Leg.fronts; front < Leg.frontsEnd; front += PLANE_BYTES)
    share = mul(share, Screen.onset(Leg.before(quad, front)));
  share = and(share, shades);
  const roofM = Quad.column(quad + ROOF);
  const part = and(div(firstM, all(<f32>(shrink * Leg.lengthM) + TINY)), shades);
  const startM = all(Leg.startZM);
  Screen.plain = mul(
    Screen.plain,
    Screen.left(share, roofM, add(startM, mul(part, all(Leg.endZM - Leg.startZM))), perM),
  );
  if (!hasTwin) return;
  Screen.twin = mul(Screen.twin, Screen.left(share, roofM, sub(startM, mul(part, all(Leg.endZM + Leg.startZM))), perM));
}

/** The first quad whose last vehicle has got to this place on the axis. */
function firstFrom(from: Viewpoint, placeM: f64): i32 {
  let low = 0;
  for (let high = from.vehicleQuads; low < high; ) {
    const middle = (low + high) >> 1;
    if (Quad.cell(from.vehicles + middle * QUAD + from.axis * COLUMN, 3) < placeM) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * Shades the leg by the vehicles around a viewpoint, but for its own body and one more. With `lists`, it leaves the rows
 * of those that may cut the leg in the scratch, and returns how many.
 */
export function block(from: Viewpoint, otherId: i32, lists: bool): i32 {
  const lengthM = Leg.lengthM;
  // A leg that is all but upright has no direction to speak of.
  const zoneM = <f64>CLEAR_V * sqrt((Sitting.wavelengthM * (lengthM / 2 + NEAREST_M)) / 4) * (lengthM < 1 ? 2 : 1);
  const marginM = (zoneM + from.largestM) * (1 + MOST_SHIFT);
  const startM = from.axis ? Leg.yM : Leg.xM;
  const endM = startM + lengthM * (from.axis ? Leg.sin : Leg.cos);
  const lastM = max(startM, endM) + marginM;
  const hasTwin = Sitting.twin !== 0;
  if (lists) Sitting.reserve(16 * from.vehicleQuads);
  Screen.plain = all(1);
  Screen.twin = all(1);
  Screen.cutting = 0;
  for (let k = firstFrom(from, min(startM, endM) - marginM); k < from.vehicleQuads; k++) {
    const quad = from.vehicles + k * QUAD;
    if (Quad.cell(quad + from.axis * COLUMN, 0) > lastM) break;
    const asideM = Leg.aside(quad);
    const radiusM = Quad.column(quad + RADIUS);
    let isNear = below(abs(asideM), add(all(<f32>zoneM), radiusM));
    if (none(isNear)) continue;
    const pastM = sub(abs(sub(Leg.along(quad), all(<f32>(lengthM / 2)))), all(<f32>(lengthM / 2)));
    isNear = and(isNear, below(pastM, add(radiusM, mul(all(MOST_SHIFT), abs(asideM)))));
    const ids = Quad.column(quad + ID);
    isNear = and(isNear, and(f32x4.ne(ids, all(<f32>from.bodyId)), f32x4.ne(ids, all(<f32>otherId))));
    isNear = and(isNear, below(all(0), Quad.column(quad + PRESENCE)));
    if (!none(isNear)) shadeBy(quad, isNear, asideM, hasTwin, lists ? 4 * k : -1);
  }
  Sitting.plain *= Quad.product(Screen.plain);
  Sitting.twin *= Quad.product(Screen.twin);
  return Screen.cutting;
}

/** What the one vehicle of a quad leaves of the leg from a viewpoint to a point. */
export function leftByOne(quad: usize, from: Viewpoint, xM: f64, yM: f64, zM: f64): f32 {
  const x = xM - from.xM;
  const y = yM - from.yM;
  const toX = load<f64>(quad) - from.xM;
  const toY = load<f64>(quad + COLUMN) - from.yM;
  // All three are times the leg's length.
  const half = (x * x + y * y) / 2;
  if (Math.abs(x * toX + y * toY - half) > half + MOST_SHIFT * Math.abs(x * toY - y * toX)) return 1;
  Leg.aim(from.xM, from.yM, from.zM, xM, yM, zM);
  Screen.plain = all(1);
  shadeBy(quad, i32x4(-1, 0, 0, 0), Leg.aside(quad), false, -1);
  return f32x4.extract_lane(Screen.plain, 0);
}
