/** The twin of model/factors/building-shade.ts for the legs to a cell of scatterers: one wall, and four legs at a time. */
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
  or,
  pick,
  Quad,
  root,
  Shape,
  square,
  sub,
  TINY,
} from './lanes';
import { Leg } from './leg';
import { Sitting } from './sitting';
import { Viewpoint } from './viewpoint';
import { EDGE_Q, FOOT, ROW, Search, TOP } from './wall-search';
import { ACROSS_V, Cover, Sight } from './wall-sight';

/** As float32, in the frame of the leg to the cell's middle: along and aside of P and of Q, the top and the foot. */
const CANDIDATE_BYTES: usize = 32;

/** Aims at the cell's middle, and lists at least the walls that shade any of its legs. Returns the end of the list. */
function findCandidates(from: Viewpoint, cell: usize, quadBytes: usize, quads: i32, ownRow: i32): usize {
  const last = cell + (quads - 1) * quadBytes;
  const xM = (Quad.cell(cell, 0) + Quad.cell(last, 3)) / 2;
  Leg.aim(from.xM, from.yM, from.zM, xM, (Quad.cell(cell + COLUMN, 0) + Quad.cell(last + COLUMN, 3)) / 2, 0);
  let nearM = all(Infinity);
  let farM = all(0);
  let wideM = all(0);
  let low = all(Infinity);
  let high = all(-Infinity);
  for (let quad = cell; quad <= last; quad += quadBytes) {
    const alongM = Leg.along(quad);
    const asideM = Leg.aside(quad);
    nearM = least(nearM, alongM);
    farM = most(farM, alongM);
    wideM = most(wideM, abs(asideM));
    low = least(low, div(asideM, alongM));
    high = most(high, div(asideM, alongM));
  }
  const backM = <f64>min<f32>(0, Quad.smallest(nearM));
  const aheadM = <f64>Quad.largest(farM);
  const asideM = <f64>Quad.largest(wideM);
  const zoneM = Leg.zoneM(ACROSS_V, max(aheadM, -backM) + asideM);
  // The legs lie within a wedge, if they all lead forward.
  const isWedge = Quad.smallest(nearM) > 0;
  const lowSlope = all(Quad.smallest(low));
  const highSlope = all(Quad.largest(high));
  const lowM = mul(all(<f32>-zoneM), Shape.hypot(lowSlope, all(1)));
  const highM = mul(all(<f32>zoneM), Shape.hypot(highSlope, all(1)));
  const endM = all(<f32>(aheadM + zoneM));
  const startM = all(<f32>(backM - zoneM));
  Leg.lengthM = aheadM;
  Search.open(from.walls, zoneM + asideM, zoneM - backM);
  let end = Sitting.reserve(CANDIDATE_BYTES * from.wallCount);
  while (true) {
    const quad = Search.next();
    if (!quad) break;
    const pX = Leg.along(quad);
    const pY = Leg.aside(quad);
    const qX = Leg.along(quad + EDGE_Q);
    const qY = Leg.aside(quad + EDGE_Q);
    let isClear = or(below(endM, least(pX, qX)), below(most(pX, qX), startM));
    isClear = or(isClear, Sight.isAside(pY, qY, all(<f32>(zoneM + asideM))));
    if (isWedge) {
      isClear = or(isClear, below(highM, least(sub(pY, mul(highSlope, pX)), sub(qY, mul(highSlope, qX)))));
      isClear = or(isClear, below(most(sub(pY, mul(lowSlope, pX)), sub(qY, mul(lowSlope, qX))), lowM));
    }
    const isOther = and(below(all(0), Quad.column(quad + TOP)), f32x4.ne(Quad.column(quad + ROW), all(<f32>ownRow)));
    for (let lanes = i32x4.bitmask(v128.andnot(isOther, isClear)); lanes; lanes &= lanes - 1) {
      const lane = ctz(lanes);
      v128.store(end, f32x4(Quad.lane(pX, lane), Quad.lane(pY, lane), Quad.lane(qX, lane), Quad.lane(qY, lane)));
      store<f32>(end, <f32>Quad.cell(quad + TOP, lane), 16);
      store<f32>(end, <f32>Quad.cell(quad + FOOT, lane), 20);
      end += CANDIDATE_BYTES;
    }
  }
  return end;
}

/** A wall that has put some legs out is likely to do so for their neighbours, so it goes first. */
function promote(wall: usize): void {
  for (let part: usize = 0; part < CANDIDATE_BYTES; part += 16) {
    const first = v128.load(Sitting.scratch + part);
    v128.store(Sitting.scratch + part, v128.load(wall + part));
    v128.store(wall + part, first);
  }
}

/** The amplitude that is left of the legs to a quad. */
function shadeQuad(quad: usize, candidatesEnd: usize): v128 {
  const x = Leg.along(quad);
  const y = Leg.aside(quad);
  const legM = Shape.hypot(x, y);
  const isUpright = below(legM, all(TINY));
  const cos = pick(isUpright, all(1), div(x, legM));
  const sin = v128.andnot(div(y, legM), isUpright);
  const excessM = all(<f32>Leg.excessM(ACROSS_V));
  const zoneM = mul(root(mul(excessM, add(add(legM, legM), excessM))), all(0.5));
  const endZM = Quad.column(quad + 2 * COLUMN);
  let both = all(0);
  let signed = all(0);
  let isOut = all(0);
  for (let wall = Sitting.scratch; wall < candidatesEnd; wall += CANDIDATE_BYTES) {
    const pX = v128.load32_splat(wall);
    const pY = v128.load32_splat(wall, 4);
    const qX = v128.load32_splat(wall, 8);
    const qY = v128.load32_splat(wall, 12);
    const pAsideM = sub(mul(cos, pY), mul(sin, pX));
    const qAsideM = sub(mul(cos, qY), mul(sin, qX));
    if (i32x4.all_true(or(isOut, Sight.isAside(pAsideM, qAsideM, zoneM)))) continue;
    Sight.pAsideM = pAsideM;
    Sight.qAsideM = qAsideM;
    Sight.pAlongM = add(mul(cos, pX), mul(sin, pY));
    Sight.qAlongM = add(mul(cos, qX), mul(sin, qY));
    Sight.pRestM = sub(legM, Sight.pAlongM);
    Sight.qRestM = sub(legM, Sight.qAlongM);
    const isNear = v128.andnot(Sight.measure(legM, ACROSS_V), isOut);
    if (none(isNear)) continue;
    const across = and(Sight.across(ACROSS_V), isNear);
    Sight.place(legM);
    const heightM = Sight.heightM(Leg.startZM, endZM);
    const share = mul(across, Sight.upright(v128.load32_splat(wall, 16), v128.load32_splat(wall, 20), heightM));
    isOut = or(isOut, Cover.isWhole(share));
    if (i32x4.all_true(isOut)) {
      promote(wall);
      return all(0);
    }
    both = add(both, mul(Sight.sense, share));
    signed = add(signed, share);
  }
  return v128.andnot(Cover.left(both, signed), isOut);
}

/** Shades the shares of a cell's quads, which begin with x, y and z. Returns whether any is left. */
export function shadeCell(
  from: Viewpoint,
  cell: usize,
  quadBytes: usize,
  quads: i32,
  shares: usize,
  shareBytes: usize,
  ownRow: i32,
): bool {
  const candidatesEnd = findCandidates(from, cell, quadBytes, quads, ownRow);
  let any = all(0);
  for (let k = 0; k < quads; k++) {
    const left = shadeQuad(cell + k * quadBytes, candidatesEnd);
    v128.store(shares + k * shareBytes, mul(v128.load(shares + k * shareBytes), square(left)));
    any = or(any, left);
  }
  return !none(any);
}
