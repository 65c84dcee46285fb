/** Expansion on sequences that are even and odd by turns, so that an instant and its mirror image share every product. */
import { Simd } from '../simd/math';

/** The even orders' sums for one tile. Holding both parities in registers makes V8 spill, and takes twice as long. */
const EVEN = memory.data(8 * 16, 64);

class Tile {
  /** Sums every other order for 2 rows × 16 columns. The odd pass finishes the tile. */
  @inline static pass(
    odd: bool,
    values: usize,
    second: usize,
    end: usize,
    coefficients: usize,
    width: usize,
    near0: usize,
    near1: usize,
    far0: usize,
    far1: usize,
  ): void {
    let a0 = f32x4.splat(0);
    let b0 = a0;
    let c0 = a0;
    let d0 = a0;
    let a1 = a0;
    let b1 = a0;
    let c1 = a0;
    let d1 = a0;
    let from = coefficients;
    let at = values;
    do {
      const upper = v128.load32_splat(at);
      const lower = v128.load32_splat(at + second);
      let column = v128.load(from);
      a0 = Simd.multiplyAdd(a0, upper, column);
      a1 = Simd.multiplyAdd(a1, lower, column);
      column = v128.load(from, 16);
      b0 = Simd.multiplyAdd(b0, upper, column);
      b1 = Simd.multiplyAdd(b1, lower, column);
      column = v128.load(from, 32);
      c0 = Simd.multiplyAdd(c0, upper, column);
      c1 = Simd.multiplyAdd(c1, lower, column);
      column = v128.load(from, 48);
      d0 = Simd.multiplyAdd(d0, upper, column);
      d1 = Simd.multiplyAdd(d1, lower, column);
      from += 2 * width;
      at += 8;
    } while (at !== end);
    Tile.store(odd, a0, b0, c0, d0, EVEN, near0, far0);
    Tile.store(odd, a1, b1, c1, d1, EVEN + 64, near1, far1);
  }

  @inline static store(odd: bool, a: v128, b: v128, c: v128, d: v128, even: usize, near: usize, far: usize): void {
    if (odd) {
      Tile.finish(v128.load(even), a, near, far);
      Tile.finish(v128.load(even, 16), b, near + 16, far + 16);
      Tile.finish(v128.load(even, 32), c, near + 32, far + 32);
      Tile.finish(v128.load(even, 48), d, near + 48, far + 48);
    } else {
      Simd.storePair(even, a, b);
      Simd.storePair(even + 32, c, d);
    }
  }

  /** A middle row is its own image, so `near` is written last. */
  @inline static finish(even: v128, odd: v128, near: usize, far: usize): void {
    v128.store(far, f32x4.sub(even, odd));
    v128.store(near, f32x4.add(even, odd));
  }
}

/**
 * Expands an even number of coefficients at `rows` instants and at their images. `values` is [row][order], and
 * `coefficients` is [order][column] with 16 `columns` or more. Row r goes to `near + r·nearStride`, and its image
 * to `far + r·farStride`.
 */
export function expandMirrored(
  values: usize,
  rows: u32,
  orders: u32,
  coefficients: usize,
  columns: u32,
  near: usize,
  nearStride: isize,
  far: usize,
  farStride: isize,
): void {
  const width = <usize>columns * 4;
  for (let row: u32 = 0; row < rows; row += 2) {
    const next = min(row + 1, rows - 1);
    const first = values + row * orders * 4;
    const second = (next - row) * orders * 4;
    const end = first + orders * 4;
    const near0 = near + row * nearStride;
    const near1 = near + next * nearStride;
    const far0 = far + row * farStride;
    const far1 = far + next * farStride;
    for (let tile: usize = 0; tile < width; tile += 64) {
      const at = min(tile, width - 64);
      Tile.pass(false, first, second, end, coefficients + at, width, 0, 0, 0, 0);
      Tile.pass(
        true,
        first + 4,
        second,
        end + 4,
        coefficients + width + at,
        width,
        near0 + at,
        near1 + at,
        far0 + at,
        far1 + at,
      );
    }
  }
}

/** Replaces each row of the first half by its sum with its image, and the image by their difference. */
export function foldRows(values: usize, rows: u32, columns: u32): void {
  const width = <usize>columns * 4;
  for (let near = values, far = values + (rows - 1) * width; near < far; near += width, far -= width) {
    for (let at: usize = 0; at < width; at += 16) {
      Tile.finish(v128.load(near + at), v128.load(far + at), near + at, far + at);
    }
  }
}
