/** The twins of model/factors/building-shade.ts and building-diffraction.ts: one leg, and four walls at a time. */
import { Simd } from '../simd/math';
import { CLEAR_V, KnifeEdge } from './knife-edge';
import { abs, add, all, and, below, div, most, mul, none, pick, Quad, Shape, sub } from './lanes';
import { Leg, PLANE_BYTES } from './leg';
import { Sitting } from './sitting';
import { Viewpoint } from './viewpoint';
import { BLOCK, EDGE_Q, FOOT, ROW, Search, TOP } from './wall-search';
import { ACROSS_V, Cover, Sight } from './wall-sight';

export const IN_PLANE_M: f32 = 0.05;
const LEAST = 1e-3;
const LEVELLING: f32 = 0.005;
/** A block's number, and from 16 on the two sums of its cover: of the leg, of its twin, of the leg, of its twin. */
const BLOCK_BYTES: usize = 32;

class Walls {
  /** Puts the pieces of a quad that stand before the fronts in sight, and returns those that do not clear the leg. */
  @inline static sight(quad: usize, zoneM: f32, clearV: f32): v128 {
    const pAsideM = Leg.aside(quad);
    const qAsideM = Leg.aside(quad + EDGE_Q);
    let isNear = v128.andnot(below(all(0), Quad.column(quad + TOP)), Sight.isAside(pAsideM, qAsideM, all(zoneM)));
    if (none(isNear)) return isNear;
    // The shares that are cut off at P and at Q.
    let head = all(0);
    let tail = all(0);
    for (let front = Leg.fronts; front < Leg.frontsEnd; front += PLANE_BYTES) {
      const p = sub(Leg.before(quad, front), all(IN_PLANE_M));
      const q = sub(Leg.before(quad + EDGE_Q, front), all(IN_PLANE_M));
      const first = add(p, mul(head, sub(q, p)));
      const last = add(q, mul(tail, sub(p, q)));
      isNear = and(isNear, below(all(IN_PLANE_M), most(first, last)));
      head = pick(and(isNear, below(first, all(0))), div(p, sub(p, q)), head);
      tail = pick(and(isNear, below(last, all(0))), div(q, sub(q, p)), tail);
    }
    if (none(isNear)) return isNear;
    const pAlongM = Leg.along(quad);
    const qAlongM = Leg.along(quad + EDGE_Q);
    const deepM = sub(qAlongM, pAlongM);
    const wideM = sub(qAsideM, pAsideM);
    Sight.pAlongM = add(pAlongM, mul(head, deepM));
    Sight.qAlongM = sub(qAlongM, mul(tail, deepM));
    Sight.pRestM = sub(Leg.rest(quad), mul(head, deepM));
    Sight.qRestM = add(Leg.rest(quad + EDGE_Q), mul(tail, deepM));
    Sight.pAsideM = add(pAsideM, mul(head, wideM));
    Sight.qAsideM = sub(qAsideM, mul(tail, wideM));
    return and(isNear, Sight.measure(all(<f32>Leg.lengthM), clearV));
  }

  @inline static left(both: v128, signed: v128): f64 {
    return f32x4.extract_lane(Cover.left(all(Simd.sumLanes(both)), all(Simd.sumLanes(signed))), 0);
  }
}

/** Shades the leg of an echo or of a wall path. */
export function shade(from: Viewpoint): void {
  const zoneM = Leg.zoneM(ACROSS_V, Leg.lengthM);
  let both = all(0);
  let signed = all(0);
  let twinBoth = all(0);
  let twinSigned = all(0);
  Search.open(from.walls, zoneM, Leg.excessM(ACROSS_V));
  while (Sitting.plain !== 0 || Sitting.twin !== 0) {
    const quad = Search.next();
    if (!quad) break;
    const isNear = Walls.sight(quad, <f32>zoneM, ACROSS_V);
    if (none(isNear)) continue;
    const across = and(Sight.across(ACROSS_V), isNear);
    Sight.place(all(<f32>Leg.lengthM));
    const topM = Quad.column(quad + TOP);
    const footM = Quad.column(quad + FOOT);
    const share = mul(across, Sight.upright(topM, footM, Sight.heightM(Leg.startZM, all(Leg.endZM))));
    if (!none(Cover.isWhole(share))) Sitting.plain = 0;
    both = add(both, mul(Sight.sense, share));
    signed = add(signed, share);
    if (Sitting.twin === 0) continue;
    const twin = mul(across, Sight.upright(topM, footM, Sight.heightM(Leg.startZM, all(-Leg.endZM))));
    if (!none(Cover.isWhole(twin))) Sitting.twin = 0;
    twinBoth = add(twinBoth, mul(Sight.sense, twin));
    twinSigned = add(twinSigned, twin);
  }
  if (Sitting.plain !== 0) Sitting.plain *= Walls.left(both, signed);
  if (Sitting.twin !== 0) Sitting.twin *= Walls.left(twinBoth, twinSigned);
}

function screened(quad: usize, endZM: f32): v128 {
  const heightM = Sight.heightM(Leg.startZM, all(endZM));
  const footM = Quad.column(quad + FOOT);
  const whole = Sight.screened(Quad.column(quad + TOP), heightM);
  return none(footM) ? whole : sub(whole, Sight.screened(footM, heightM));
}

function floored(left: f64): f64 {
  return sqrt(LEAST * LEAST + (1 - LEAST * LEAST) * left * left);
}

/** Shades the direct leg, block by block. Leaves the rows of the walls that may cut it in the scratch, and returns how many. */
export function diffract(from: Viewpoint): i32 {
  const listBytes = <usize>(4 * from.wallCount + 31) & ~31;
  const blocks = Sitting.reserve(listBytes + BLOCK_BYTES * from.wallCount) + listBytes;
  let blocksEnd = blocks;
  let count = 0;
  const zoneM = Leg.zoneM(CLEAR_V, Leg.lengthM);
  Search.open(from.walls, zoneM, Leg.excessM(CLEAR_V));
  while (true) {
    const quad = Search.next();
    if (!quad) break;
    const isNear = Walls.sight(quad, <f32>zoneM, CLEAR_V);
    if (none(isNear)) continue;
    const pFar = sub(all(1), KnifeEdge.nearness(abs(Sight.pV)));
    const qFar = sub(all(1), KnifeEdge.nearness(abs(Sight.qV)));
    const fade = sub(all(1), v128.andnot(mul(pFar, qFar), Sight.crosses));
    const across = mul(fade, add(sub(KnifeEdge.tail(Sight.qV), KnifeEdge.tail(Sight.pV)), Sight.behind));
    Sight.place(all(<f32>Leg.lengthM));
    const share = mul(across, screened(quad, Leg.endZM));
    const twin = mul(across, screened(quad, -Leg.endZM));
    for (let lanes = i32x4.bitmask(isNear); lanes; lanes &= lanes - 1) {
      const lane = ctz(lanes);
      store<i32>(Sitting.scratch + 4 * count++, <i32>Quad.cell(quad + ROW, lane));
      const number = Quad.cell(quad + BLOCK, lane);
      let block = blocksEnd - BLOCK_BYTES;
      while (block >= blocks && load<f64>(block) !== number) block -= BLOCK_BYTES;
      if (block < blocks) {
        block = blocksEnd;
        blocksEnd += BLOCK_BYTES;
        store<f64>(block, number);
        v128.store(block, all(0), 16);
      }
      const sense = Quad.lane(Sight.sense, lane);
      const own = Quad.lane(share, lane);
      const its = Quad.lane(twin, lane);
      Simd.addTo(block + 16, f32x4(sense * own, sense * its, own, its));
    }
  }
  let plain: f64 = 1;
  let twin: f64 = 1;
  for (let block = blocks; block < blocksEnd; block += BLOCK_BYTES) {
    const clear = sub(all(1), Cover.value(v128.load64_splat(block + 16), v128.load64_splat(block + 24)));
    // Twice over, the sum below would cancel, so its equal is taken.
    const sum = add(abs(clear), Shape.hypot(clear, all(2 * LEVELLING)));
    const rounded = pick(below(clear, all(0)), div(all(4 * LEVELLING * LEVELLING), sum), sum);
    const left = div(rounded, all(1 + sqrt<f32>(1 + 4 * LEVELLING * LEVELLING)));
    plain *= f32x4.extract_lane(left, 0);
    twin *= f32x4.extract_lane(left, 1);
  }
  Sitting.plain *= floored(plain);
  Sitting.twin *= floored(twin);
  return count;
}
