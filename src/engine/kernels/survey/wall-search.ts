/** Finds the walls near the leg, in the tree of boxes that model/sources/physical/survey/wall-table.ts lays out. */
import { abs, add, all, and, below, COLUMN, mul, Quad, sub } from './lanes';
import { Leg, PLANE_BYTES } from './leg';

// A wall's columns, after the x and y of its edge P.
export const EDGE_Q = 2 * COLUMN;
export const TOP = 4 * COLUMN;
export const FOOT = 5 * COLUMN;
export const BLOCK = 6 * COLUMN;
export const ROW = 7 * COLUMN;
// A box's, after the x and y of its centre. It holds the quad at this many bytes from the root: of walls, if negative.
const HALF_SIDES = 2 * COLUMN;
const HOLDS = 4 * COLUMN;

/** Each of up to 16 levels leaves three for later. */
const PENDING = memory.data(4 * 52);

export class Search {
  static root: usize = 0;
  static pending: i32 = 0;
  static widthM: f32 = 0;
  static middleM: f32 = 0;
  static halfM: f32 = 0;

  /** For at least those within `widthM` of the leg's line before its fronts, and within `beyondM` past its ends. */
  static open(root: usize, widthM: f64, beyondM: f64): void {
    let fromM = -beyondM;
    let toM = Leg.lengthM + beyondM;
    for (let front = Leg.fronts; front < Leg.frontsEnd; front += PLANE_BYTES) {
      const beforeM = load<f64>(front) * Leg.xM + load<f64>(front, 8) * Leg.yM - load<f64>(front, 16) + widthM;
      const slope = load<f64>(front) * Leg.cos + load<f64>(front, 8) * Leg.sin;
      if (slope > 0) fromM = max(fromM, -beforeM / slope);
      else if (slope < 0) toM = min(toM, -beforeM / slope);
    }
    Search.root = root;
    Search.pending = root && fromM <= toM ? 1 : 0;
    Search.widthM = <f32>widthM;
    Search.middleM = <f32>((fromM + toM) / 2);
    Search.halfM = <f32>((toM - fromM) / 2 + 1e-6 * Leg.lengthM);
    store<i32>(PENDING, 0);
  }

  /** A quad of walls, or 0 after the last. */
  @inline static next(): usize {
    const cos = all(<f32>Math.abs(Leg.cos));
    const sin = all(<f32>Math.abs(Leg.sin));
    let pending = Search.pending;
    let found: usize = 0;
    while (pending > 0) {
      const offset = load<i32>(PENDING + 4 * --pending);
      if (offset < 0) {
        found = Search.root - offset;
        break;
      }
      const quad = Search.root + offset;
      const halfX = Quad.column(quad + HALF_SIDES);
      const halfY = Quad.column(quad + HALF_SIDES + COLUMN);
      const isBeside = below(abs(Leg.aside(quad)), add(all(Search.widthM), add(mul(halfX, sin), mul(halfY, cos))));
      const offM = abs(sub(Leg.along(quad), all(Search.middleM)));
      const isAlong = below(offM, add(all(Search.halfM), add(mul(halfX, cos), mul(halfY, sin))));
      const isReal = f32x4.ne(Quad.column(quad + HOLDS), all(0));
      for (let lanes = i32x4.bitmask(and(and(isBeside, isAlong), isReal)); lanes; lanes &= lanes - 1)
        store<i32>(PENDING + 4 * pending++, <i32>Quad.cell(quad + HOLDS, ctz(lanes)));
    }
    Search.pending = pending;
    return found;
  }
}
