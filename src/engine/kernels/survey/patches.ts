/** The diffuse echoes of a link, from the patches that both its ends light. */
import { Simd } from '../simd/math';
import { Band } from './band';
import { add, all, below, COLUMN, mul, Quad, Shape, square, sub } from './lanes';
import { CELL_QUADS, Lit, SHARE_BYTES } from './lit';
import { Sitting } from './sitting';
import { ID, PATCH_QUAD, Viewpoint } from './viewpoint';

/** A patch's column, after its x and y. */
const RADIUS = 2 * COLUMN;

let nextRow = 0;
let power: f64 = 0;

/** Σ aₖ·bₖ·reach². */
function powerOf(a: Lit, b: Lit, apartM: f32): f32 {
  let sum = all(0);
  for (let first = 0, range: usize = 0; first < a.quads; first += CELL_QUADS, range += 8) {
    if (load<f32>(a.ranges + range) + load<f32>(b.ranges + range) - apartM >= Sitting.reachM) continue;
    const end = min(a.quads, first + CELL_QUADS) * SHARE_BYTES;
    const x = a.shares;
    const y = b.shares;
    if (load<f32>(a.ranges + range, 4) + load<f32>(b.ranges + range, 4) - apartM <= (Sitting.reachM * 2) / 3) {
      for (let at = first * SHARE_BYTES; at < end; at += SHARE_BYTES)
        sum = add(sum, mul(v128.load(x + at), v128.load(y + at)));
      continue;
    }
    for (let at = first * SHARE_BYTES; at < end; at += SHARE_BYTES) {
      const fade = Sitting.reach(sub(add(v128.load(x + at, 16), v128.load(y + at, 16)), all(apartM)));
      sum = add(sum, mul(mul(v128.load(x + at), v128.load(y + at)), square(fade)));
    }
  }
  return Simd.sumLanes(sum);
}

function addToBand(a: Lit, b: Lit, x: usize, y: usize, apartM: f32): void {
  for (let first = 0, range: usize = 0; first < a.quads; first += CELL_QUADS, range += 8) {
    if (load<f32>(a.ranges + range) + load<f32>(b.ranges + range) - apartM >= Sitting.reachM) continue;
    const end = min(a.quads, first + CELL_QUADS) * SHARE_BYTES;
    for (let at = first * SHARE_BYTES; at < end; at += SHARE_BYTES) {
      const excessM = sub(add(v128.load(a.shares + at, 16), v128.load(b.shares + at, 16)), all(apartM));
      const fade = Sitting.reach(excessM);
      const re = mul(fade, v128.load(x + at));
      const im = mul(fade, v128.load(x + at, 16));
      const yRe = v128.load(y + at);
      const yIm = v128.load(y + at, 16);
      Band.add(Simd.productRe(re, im, yRe, yIm), Simd.productIm(re, im, yRe, yIm), excessM);
    }
  }
}

export function openPatches(): void {
  nextRow = 0;
  power = 0;
}

/**
 * Goes on through the first end's patches, and returns 0 when it is done. It stops at one that is yet to be lit, and
 * returns 1 + its row at the first end, or minus that at the second.
 */
export function sumPatches(first: usize, second: usize, fading: bool): i32 {
  const a = changetype<Viewpoint>(first);
  const b = changetype<Viewpoint>(second);
  const apartM = <f32>a.distanceM(b.xM, b.yM, b.zM);
  for (let base = nextRow & ~3; base < a.patchCount; base += 4) {
    const quad = a.patches + (base >> 2) * PATCH_QUAD;
    const outM = Shape.hypot(Quad.from(quad, a.xM), Quad.from(quad + COLUMN, a.yM));
    const backM = Shape.hypot(Quad.from(quad, b.xM), Quad.from(quad + COLUMN, b.yM));
    const leastM = sub(add(outM, backM), mul(all(2), Quad.column(quad + RADIUS)));
    for (let lanes = i32x4.bitmask(below(leastM, all(apartM + Sitting.reachM))); lanes; lanes &= lanes - 1) {
      const row = base + ctz(lanes);
      if (row < nextRow || row >= a.patchCount) continue;
      nextRow = row;
      const theirs = b.rowOf(<i32>Quad.cell(quad + ID, row & 3));
      if (theirs < 0) continue;
      const x = load<Lit>(a.lits + 4 * row);
      if (!changetype<usize>(x)) return 1 + row;
      if (x.quads === 0) continue;
      const y = load<Lit>(b.lits + 4 * theirs);
      if (!changetype<usize>(y)) return -1 - theirs;
      if (y.quads === 0) continue;
      power += powerOf(x, y, apartM);
      if (fading) addToBand(x, y, x.withPhases(a), y.withPhases(b), apartM);
    }
  }
  return 0;
}

export function keepLit(viewpoint: usize, row: i32, lit: usize): void {
  store<usize>(changetype<Viewpoint>(viewpoint).lits + 4 * row, lit);
}

export function diffusePower(): f64 {
  return power;
}
