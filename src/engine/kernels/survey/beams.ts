/** The image method for up to two walls, with each end's half of the work done once. */
import { add, all, and, below, COLUMN, least, mul, Quad, square, sub } from './lanes';
import { Leg } from './leg';
import { allocate } from './memory';
import { Sitting } from './sitting';
import { EXTENT_V, setMirror, standsBefore, weighRun } from './specular';
import { Viewpoint } from './viewpoint';

/** A wall's columns are the x and y of its edges P and Q, its top and its foot. */
const WALL_QUAD = 6 * COLUMN;
/** As float32: the x and y of the image less the end's own, of the wedge's right side, and of its left side. */
const WEDGE_QUAD = 6 * 16;

/** For each wall that an end sees, the wedge from the end's image through the wall and the Fresnel zones of its edges. */
@unmanaged
class Beams {
  from!: Viewpoint;
  walls: usize;
  count: i32;
  wedges: usize;

  @inline cell(row: i32, column: i32): f64 {
    return Quad.cell(this.walls + (row >> 2) * WALL_QUAD + column * COLUMN, row & 3);
  }

  @inline wedge(row: i32): usize {
    return this.wedges + (row >> 2) * WEDGE_QUAD + 4 * (row & 3);
  }

  setMirror(index: i32, row: i32): void {
    setMirror(
      index,
      this.cell(row, 0),
      this.cell(row, 1),
      this.cell(row, 2),
      this.cell(row, 3),
      this.cell(row, 4),
      this.cell(row, 5),
    );
  }
}

/** The sine of the angle from a wall's normal, up to which the zone of an edge so far out and to the left reaches. */
function leftmost(outM: f64, leftM: f64): f64 {
  const distanceM = sqrt(outM * outM + leftM * leftM);
  // However far the other end, an edge at this angle from the leg lengthens the way by too much.
  const cos = 1 - Leg.excessM(EXTENT_V) / distanceM;
  if (cos <= 0) return 1;
  const sin = sqrt(1 - cos * cos);
  // No ray leaves the wall backwards, which keeps the wedge within half a turn.
  return outM * cos > leftM * sin ? min<f64>(1, (leftM * cos + outM * sin) / distanceM) : 1;
}

/** Of walls that the viewpoint stands in front of. */
export function createBeams(viewpoint: usize, walls: usize, count: i32): usize {
  const beams = changetype<Beams>(allocate(offsetof<Beams>()));
  const from = changetype<Viewpoint>(viewpoint);
  beams.from = from;
  beams.walls = walls;
  beams.count = count;
  beams.wedges = allocate(((count + 3) >> 2) * WEDGE_QUAD);
  for (let row = 0; row < count; row++) {
    const pX = beams.cell(row, 0) - from.xM;
    const pY = beams.cell(row, 1) - from.yM;
    const qX = beams.cell(row, 2) - from.xM;
    const qY = beams.cell(row, 3) - from.yM;
    const lengthM = sqrt((qX - pX) * (qX - pX) + (qY - pY) * (qY - pY));
    const x = (qY - pY) / lengthM;
    const y = (pX - qX) / lengthM;
    const outM = -x * pX - y * pY;
    const pLeftM = x * pY - y * pX;
    const left = max(leftmost(outM, pLeftM), leftmost(outM, pLeftM + lengthM));
    const right = -max(leftmost(outM, -pLeftM), leftmost(outM, -pLeftM - lengthM));
    const at = beams.wedge(row);
    store<f32>(at, <f32>(-2 * outM * x));
    store<f32>(at, <f32>(-2 * outM * y), 16);
    storeSide(at + 32, x, y, right);
    storeSide(at + 64, x, y, left);
  }
  return changetype<usize>(beams);
}

function storeSide(at: usize, normalX: f64, normalY: f64, sin: f64): void {
  const cos = sqrt(1 - sin * sin);
  store<f32>(at, <f32>(cos * normalX - sin * normalY));
  store<f32>(at, <f32>(cos * normalY + sin * normalX), 16);
}

/** Negative where a direction lies outside a wedge. */
function within(x: v128, y: v128, rightX: v128, rightY: v128, leftX: v128, leftY: v128): v128 {
  return least(sub(mul(rightX, y), mul(rightY, x)), sub(mul(x, leftY), mul(y, leftX)));
}

/** The next run to try: the first end's row, and the second's, or −1 for that wall alone. */
let nextFirst = 0;
let nextSecond = -1;

export function openRuns(): void {
  nextFirst = 0;
  nextSecond = -1;
}

/**
 * Weighs runs until one carries a path, lists its walls' rows, and returns how many they are: 0 after the last run.
 */
export function nextRun(first: usize, second: usize, mostWalls: i32): i32 {
  const a = changetype<Beams>(first);
  const b = changetype<Beams>(second);
  const from = changetype<usize>(a.from);
  const to = changetype<usize>(b.from);
  const rows = Sitting.reserve(8);
  const longestM = all(<f32>a.from.distanceM(b.from.xM, b.from.yM, b.from.zM) + Sitting.reachM);
  for (; nextFirst < a.count; nextFirst++, nextSecond = -1) {
    const own = a.wedge(nextFirst);
    const x = sub(all(<f32>(b.from.xM - a.from.xM)), v128.load32_splat(own));
    const y = sub(all(<f32>(b.from.yM - a.from.yM)), v128.load32_splat(own, 16));
    const rightX = v128.load32_splat(own, 32);
    const rightY = v128.load32_splat(own, 48);
    const leftX = v128.load32_splat(own, 64);
    const leftY = v128.load32_splat(own, 80);
    store<i32>(rows, nextFirst);
    a.setMirror(0, nextFirst);
    if (nextSecond < 0) {
      nextSecond = 0;
      if (f32x4.extract_lane(within(x, y, rightX, rightY, leftX, leftY), 0) >= 0 && weighRun(from, to, 1)) return 1;
    }
    for (let base = nextSecond & ~3; base < b.count && mostWalls > 1; base += 4) {
      const its = b.wedges + (base >> 2) * WEDGE_QUAD;
      const dx = add(x, v128.load(its));
      const dy = add(y, v128.load(its, 16));
      // With its sides swapped, the test is for the opposite direction.
      const theirs = within(dx, dy, v128.load(its, 64), v128.load(its, 80), v128.load(its, 32), v128.load(its, 48));
      const isHeld = f32x4.ge(least(within(dx, dy, rightX, rightY, leftX, leftY), theirs), all(0));
      const isShort = below(add(square(dx), square(dy)), square(longestM));
      for (let lanes = i32x4.bitmask(and(isHeld, isShort)); lanes; lanes &= lanes - 1) {
        const row = base + ctz(lanes);
        if (row < nextSecond || row >= b.count) continue;
        nextSecond = row + 1;
        b.setMirror(1, row);
        if (!standsBefore(0, 1) || !standsBefore(1, 0) || !weighRun(from, to, 2)) continue;
        store<i32>(rows, row, 4);
        return 2;
      }
    }
  }
  return 0;
}
