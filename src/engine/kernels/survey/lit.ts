/** One leg's share of the echoes of a field. A scatterer's power on a link is the product of its two ends' shares. */
import { Simd } from '../simd/math';
import { shadeCell } from './cell-shade';
import { add, all, COLUMN, div, least, most, mul, Quad, root, Shape, square } from './lanes';
import { allocate } from './memory';
import { Sitting } from './sitting';
import { Viewpoint } from './viewpoint';

// A scatterer's columns, after its x, y and z.
const AMPLITUDE = 3 * COLUMN;
const TURNS = 4 * COLUMN;
const QUAD = 5 * COLUMN;
/** So many quads in a row are neighbours, and make a cell. */
export const CELL_QUADS = 16;
/** Four shares as float32, and the lengths of their legs. */
export const SHARE_BYTES: usize = 32;
const FACING_ONSET_M: f32 = 0.5;

@unmanaged
export class Lit {
  field: usize;
  /** 0 if all is dark. */
  quads: i32;
  shares: usize;
  /** Of each cell, its shortest and its longest leg, as float32. Both are infinite if it is dark. */
  ranges: usize;
  phasors: usize;

  /** For each quad, the roots of its shares with the phases of the legs and half those of the gains: real, then imaginary. */
  withPhases(from: Viewpoint): usize {
    if (this.phasors) return this.phasors;
    this.phasors = allocate(32 * this.quads);
    for (let k = 0; k < this.quads; k++) {
      const quad = this.field + k * QUAD;
      const turns = Simd.wrapTurns(turnsOf(quad, from), turnsOf(quad + 16, from));
      const halves = Simd.halfTurns(turns);
      const rest = Simd.rest(turns, halves);
      const amplitude = Simd.flip(root(v128.load(this.shares + k * SHARE_BYTES)), halves);
      Simd.storePair(this.phasors + 32 * k, mul(amplitude, Simd.cosPi(rest)), mul(amplitude, Simd.sinPi(rest)));
    }
    return this.phasors;
  }
}

/** Of two scatterers, in float64. */
function turnsOf(at: usize, from: Viewpoint): v128 {
  const own = f64x2.mul(v128.load(at + TURNS), f64x2.splat(0.5));
  return f64x2.sub(own, f64x2.mul(from.distancesM(at), f64x2.splat(1 / Sitting.wavelengthM)));
}

/** For a facade, `wallRow` is its wall, and the viewpoint lies `beforeM` in front of its scatterers. Else the row is −1. */
export function lightField(viewpoint: usize, field: usize, points: i32, coreM: f32, wallRow: i32, beforeM: f32): usize {
  const from = changetype<Viewpoint>(viewpoint);
  const quads = (points + 3) >> 2;
  const lit = changetype<Lit>(allocate(offsetof<Lit>()));
  lit.field = field;
  lit.quads = 0;
  lit.phasors = 0;
  lit.ranges = allocate(8 * (quads / CELL_QUADS + 1));
  lit.shares = allocate(quads * SHARE_BYTES);
  if (wallRow >= 0 && beforeM <= 0) return changetype<usize>(lit);
  // Of model/factors/facing.ts, in power.
  const facing = mul(square(Shape.smoothStep(all(beforeM / FACING_ONSET_M - 1))), all(beforeM));
  for (let first = 0; first < quads; first += CELL_QUADS) {
    const count = min(CELL_QUADS, quads - first);
    const cell = field + first * QUAD;
    const shares = lit.shares + first * SHARE_BYTES;
    let nearM = all(Infinity);
    let farM = all(0);
    for (let k = 0; k < count; k++) {
      const quad = cell + k * QUAD;
      const level = add(square(Quad.from(quad, from.xM)), square(Quad.from(quad + COLUMN, from.yM)));
      const squared = add(level, square(Quad.from(quad + 2 * COLUMN, from.zM)));
      // The amplitude of two such legs is the power of one.
      let share = div(Quad.column(quad + AMPLITUDE), add(squared, all(coreM * coreM)));
      if (wallRow >= 0) share = mul(share, div(facing, root(add(squared, all(FACING_ONSET_M * FACING_ONSET_M)))));
      const lengthM = root(squared);
      Simd.storePair(shares + k * SHARE_BYTES, share, lengthM);
      nearM = least(nearM, lengthM);
      farM = most(farM, lengthM);
    }
    const isLit = !from.walls || shadeCell(from, cell, QUAD, count, shares, SHARE_BYTES, wallRow);
    const range = lit.ranges + 8 * (first / CELL_QUADS);
    store<f32>(range, isLit ? Quad.smallest(nearM) : Infinity);
    store<f32>(range, isLit ? Quad.largest(farM) : Infinity, 4);
    if (isLit) lit.quads = quads;
  }
  return changetype<usize>(lit);
}

/** For the caller to put an antenna's pattern on them. */
export function sharesOf(lit: usize): usize {
  return changetype<Lit>(lit).shares;
}
