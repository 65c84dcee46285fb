/**
 * From frequency nodes to subcarriers. A sub-band's nodes and bins lie symmetrically, so a bin and its image share every
 * product once the nodes are folded.
 *
 * folded   [sub-band][node of the first half][sum, difference with its image][real, imaginary]
 * matrix   [tile][node of the first half][for the sum, for the difference][8 bins]
 *
 * The tiles cover the first half of a sub-band. The last one overlaps its neighbour where that is no multiple of 8.
 */
import { Simd } from '../simd/math';

/** Folds rows of [real, imaginary][node], `stride` bytes apart, into adjacent rows. `size` nodes make a sub-band. */
export function foldNodes(source: usize, stride: usize, rows: u32, nodes: u32, size: u32, out: usize): void {
  const plane = <usize>nodes * 4;
  for (let row = source; row < source + rows * stride; row += stride) {
    for (let first = row; first < row + plane; first += size * 4) {
      for (let near = first, far = first + size * 4 - 8; near < far; near += 8, far -= 8, out += 32) {
        const own = v128.shuffle<f32>(v128.load64_zero(near), v128.load64_zero(near + plane), 0, 4, 1, 5);
        const image = v128.shuffle<f32>(v128.load64_zero(far), v128.load64_zero(far + plane), 1, 5, 0, 4);
        const sum = f32x4.add(own, image);
        const difference = f32x4.sub(own, image);
        Simd.storePair(out, v128.shuffle<f64>(sum, difference, 0, 2), v128.shuffle<f64>(sum, difference, 1, 3));
      }
    }
  }
}

/** Writes a row of cosines and one of sines, of `turnsPerBin` times each bin's index. */
export function binPhasors(firstBin: f64, bins: u32, turnsPerBin: f64, out: usize): void {
  const rate = f64x2.splat(turnsPerBin);
  let indices = f64x2.add(f64x2.splat(firstBin), f64x2(0, 1));
  for (let at = out; at < out + bins * 4; at += 16, indices = f64x2.add(indices, f64x2.splat(4))) {
    const turns = Simd.wrapTurns(f64x2.mul(rate, indices), f64x2.mul(rate, f64x2.add(indices, f64x2.splat(2))));
    const halves = Simd.halfTurns(turns);
    const rest = Simd.rest(turns, halves);
    v128.store(at, Simd.flip(Simd.cosPi(rest), halves));
    v128.store(at + bins * 4, Simd.flip(Simd.sinPi(rest), halves));
  }
}

class Bins {
  /** Stores four bins, each turned by its phasor. */
  @inline static put(re: v128, im: v128, cosines: usize, sines: usize, out: usize, offset: usize): void {
    const cos = v128.load(cosines + offset);
    const sin = v128.load(sines + offset);
    const turnedRe = Simd.productRe(re, im, cos, sin);
    const turnedIm = Simd.productIm(re, im, cos, sin);
    Simd.storePair(
      out + 2 * offset,
      v128.shuffle<f32>(turnedRe, turnedIm, 0, 4, 1, 5),
      v128.shuffle<f32>(turnedRe, turnedIm, 2, 6, 3, 7),
    );
  }
}

/** One sub-band of one row. `width` is its bins times 4, and `nodeBytes` the size of its folded nodes. */
function spreadOne(
  folded: usize,
  nodeBytes: usize,
  matrix: usize,
  width: usize,
  cosines: usize,
  sines: usize,
  out: usize,
): void {
  const end = folded + nodeBytes;
  for (let tile: usize = 0; tile < width / 2; tile += 32) {
    let low = v128.load(matrix);
    let high = v128.load(matrix, 16);
    let factor = v128.load32_splat(folded);
    let sumRe0 = f32x4.mul(factor, low);
    let sumRe1 = f32x4.mul(factor, high);
    factor = v128.load32_splat(folded, 4);
    let sumIm0 = f32x4.mul(factor, low);
    let sumIm1 = f32x4.mul(factor, high);
    let oddRe0 = f32x4.splat(0);
    let oddRe1 = oddRe0;
    let oddIm0 = oddRe0;
    let oddIm1 = oddRe0;
    // V8 does all loads between two branches first. With the exit in the middle, they fit in its registers.
    for (let at = folded; ; ) {
      low = v128.load(matrix, 32);
      high = v128.load(matrix, 48);
      factor = v128.load32_splat(at, 8);
      oddRe0 = Simd.multiplyAdd(oddRe0, factor, low);
      oddRe1 = Simd.multiplyAdd(oddRe1, factor, high);
      factor = v128.load32_splat(at, 12);
      oddIm0 = Simd.multiplyAdd(oddIm0, factor, low);
      oddIm1 = Simd.multiplyAdd(oddIm1, factor, high);
      matrix += 64;
      at += 16;
      if (at === end) break;
      low = v128.load(matrix);
      high = v128.load(matrix, 16);
      factor = v128.load32_splat(at);
      sumRe0 = Simd.multiplyAdd(sumRe0, factor, low);
      sumRe1 = Simd.multiplyAdd(sumRe1, factor, high);
      factor = v128.load32_splat(at, 4);
      sumIm0 = Simd.multiplyAdd(sumIm0, factor, low);
      sumIm1 = Simd.multiplyAdd(sumIm1, factor, high);
    }
    const near = min(tile, width / 2 - 32);
    const far = width - 32 - near;
    Bins.put(f32x4.add(sumRe0, oddRe0), f32x4.add(sumIm0, oddIm0), cosines, sines, out, near);
    const imageRe0 = Simd.reverse(f32x4.sub(sumRe0, oddRe0));
    Bins.put(imageRe0, Simd.reverse(f32x4.sub(sumIm0, oddIm0)), cosines, sines, out, far + 16);
    Bins.put(f32x4.add(sumRe1, oddRe1), f32x4.add(sumIm1, oddIm1), cosines, sines, out, near + 16);
    const imageRe1 = Simd.reverse(f32x4.sub(sumRe1, oddRe1));
    Bins.put(imageRe1, Simd.reverse(f32x4.sub(sumIm1, oddIm1)), cosines, sines, out, far);
  }
}

/**
 * Takes adjacent folded rows to rows of [bin][real, imaginary], `bins` long, turned by `phasors`. Each sub-band has
 * `size` nodes, an even `width` of 16 bins or more, and its first bin in the float32 `firsts`. A row's padding spills
 * into the next, which is written after it.
 */
export function spreadNodes(
  folded: usize,
  rows: u32,
  parts: u32,
  size: u32,
  width: u32,
  firsts: usize,
  matrix: usize,
  phasors: usize,
  paddedBins: u32,
  bins: u32,
  out: usize,
): void {
  for (let row: u32 = 0; row < rows; row++, out += bins * 8) {
    for (let part: u32 = 0; part < parts; part++, folded += size * 8) {
      const first = <usize>load<f32>(firsts + part * 4) * 4;
      spreadOne(
        folded,
        size * 8,
        matrix,
        width * 4,
        phasors + first,
        phasors + paddedBins * 4 + first,
        out + 2 * first,
      );
    }
  }
}
