/**
 * Eigenvectors of a symmetric tridiagonal matrix. Each step of one is a division that waits for the last, so all are
 * found side by side: arrays are [row][order], with the orders padded to whole vectors.
 */

// Eigenvalues of one parity differ by 2 or more, so each inverse iteration from this close gains three digits.
const BRACKET_WIDTH = 2e-3;
const INVERSE_ITERATIONS = 4;
const SMALLEST_PIVOT = 1e-10;

let rows = 0;
let rowBytes: usize = 0;
let diagonal: usize = 0;
/** `beside[n]` joins rows n − 1 and n. */
let beside: usize = 0;
/** With a row of ones before the first. */
let pivots: usize = 0;

/** The matrix for the first half of sequences that are even (`sign` 1) or odd (−1), which halves the work. */
function writeMatrix(length: i32, cosine: f64, sign: f64): void {
  for (let n = 0; n < rows; n++) {
    const fromMiddle = f64(length - 1) / 2 - n;
    store<f64>(diagonal + (n << 3), fromMiddle * fromMiddle * cosine);
    store<f64>(beside + (n << 3), (f64(n) * f64(length - n)) / 2);
  }
  const last = usize(rows - 1) << 3;
  if (2 * rows === length) store<f64>(diagonal + last, load<f64>(diagonal + last) + (sign * rows * rows) / 2);
  // A middle point has no image. Scaling it by 1/√2 keeps the matrix symmetric.
  if (2 * rows > length) store<f64>(beside + last, load<f64>(beside + last) * Math.SQRT2);
}

/** Writes the pivots of the matrix less each shift, and to `above` how many eigenvalues lie above it (Sturm's count). */
function factorise(shifts: usize, above: usize): void {
  const smallest = f64x2.splat(SMALLEST_PIVOT);
  memory.fill(above, 0, rowBytes);
  for (let n = 0, row = pivots; n < rows; n++, row += rowBytes) {
    const own = v128.load64_splat(diagonal + (n << 3));
    const link = v128.load64_splat(beside + (n << 3));
    const squared = f64x2.mul(link, link);
    for (let at: usize = 0; at < rowBytes; at += 16) {
      let pivot = f64x2.sub(f64x2.sub(own, v128.load(shifts + at)), f64x2.div(squared, v128.load(row - rowBytes + at)));
      pivot = v128.bitselect(smallest, pivot, f64x2.lt(f64x2.abs(pivot), smallest));
      v128.store(above + at, i64x2.sub(v128.load(above + at), f64x2.gt(pivot, f64x2.splat(0))));
      v128.store(row + at, pivot);
    }
  }
}

/** Leaves the largest eigenvalues in `high`, by bisection. */
function bisect(high: usize, low: usize, middle: usize, above: usize): void {
  const bound = 2 * f64(rows + 1) * f64(rows + 1);
  for (let at: usize = 0; at < rowBytes; at += 8) {
    store<f64>(low + at, -bound);
    store<f64>(high + at, bound);
  }
  for (let width = 2 * bound; width > BRACKET_WIDTH; width /= 2) {
    for (let at: usize = 0; at < rowBytes; at += 8) {
      store<f64>(middle + at, (load<f64>(low + at) + load<f64>(high + at)) / 2);
    }
    factorise(middle, above);
    for (let at: usize = 0; at < rowBytes; at += 8) {
      store<f64>((i64(at >> 3) < load<i64>(above + at) ? low : high) + at, load<f64>(middle + at));
    }
  }
}

/** One inverse iteration with the pivots, to unit energy. `vectors` has a row of zeros after its last. */
function iterate(vectors: usize, energies: usize): void {
  const end = rows * rowBytes;
  for (let n = 1, at = rowBytes; n < rows; n++) {
    const link = v128.load64_splat(beside + (n << 3));
    for (const next = at + rowBytes; at < next; at += 16) {
      const ratio = f64x2.div(link, v128.load(pivots + at - rowBytes));
      const before = v128.load(vectors + at - rowBytes);
      v128.store(vectors + at, f64x2.sub(v128.load(vectors + at), f64x2.mul(ratio, before)));
    }
  }
  for (let n = rows - 1; n >= 0; n--) {
    const link = f64x2.splat(n + 1 < rows ? load<f64>(beside + ((n + 1) << 3)) : 0);
    for (let at = n * rowBytes, next = at + rowBytes; at < next; at += 16) {
      const rest = f64x2.sub(v128.load(vectors + at), f64x2.mul(link, v128.load(vectors + at + rowBytes)));
      v128.store(vectors + at, f64x2.div(rest, v128.load(pivots + at)));
    }
  }
  memory.fill(energies, 0, rowBytes);
  for (let row = vectors; row < vectors + end; row += rowBytes) {
    for (let at: usize = 0; at < rowBytes; at += 16) {
      const value = v128.load(row + at);
      v128.store(energies + at, f64x2.add(v128.load(energies + at), f64x2.mul(value, value)));
    }
  }
  for (let at: usize = 0; at < rowBytes; at += 8) store<f64>(energies + at, 1 / sqrt(load<f64>(energies + at)));
  for (let row = vectors; row < vectors + end; row += rowBytes) {
    for (let at: usize = 0; at < rowBytes; at += 16) {
      v128.store(row + at, f64x2.mul(v128.load(row + at), v128.load(energies + at)));
    }
  }
}

/** Writes the whole of one sequence from its first half, so that it starts with a positive lobe. */
function unfold(half: usize, out: usize, pointBytes: usize, length: i32, sign: f64, scale: f64): void {
  let first = 0;
  while (first < rows && abs(load<f64>(half + first * rowBytes)) <= 1e-4) first++;
  const factor = first < rows ? copysign(Math.SQRT1_2, load<f64>(half + first * rowBytes)) : Math.SQRT1_2;
  for (let n = 0; n < rows; n++) {
    let value = factor * load<f64>(half + n * rowBytes);
    if (2 * n + 1 === length) value *= Math.SQRT2;
    store<f64>(out + n * pointBytes, value * scale);
    store<f64>(out + (length - 1 - n) * pointBytes, sign * value * scale);
  }
}

/**
 * Writes the first `count` sequences to `out`, which holds zeros, as [point][order] and with an energy of `scale`².
 * `cosine` is that of the band's edge. `scratch` holds (length + 7) · (count / 2 + 3) numbers.
 */
export function findSequences(length: i32, count: i32, cosine: f64, scale: f64, out: usize, scratch: usize): void {
  for (let parity = 0; parity < min(2, count); parity++) {
    const sign = f64(1 - 2 * parity);
    const orders = (count + 1 - parity) >> 1;
    rows = (length + 1 - parity) >> 1;
    rowBytes = usize((orders + 1) & ~1) << 3;
    const above = scratch + 3 * rowBytes;
    pivots = above + 2 * rowBytes;
    const vectors = pivots + rows * rowBytes;
    diagonal = vectors + (rows + 1) * rowBytes;
    beside = diagonal + (rows << 3);
    writeMatrix(length, cosine, sign);
    for (let at: usize = 0; at < rowBytes; at += 8) store<f64>(pivots - rowBytes + at, 1);
    bisect(scratch, scratch + rowBytes, scratch + 2 * rowBytes, above);
    factorise(scratch, above);
    for (let n = 0; n <= rows; n++) {
      // An irregular start, so that no sequence is orthogonal to it.
      const start = n < rows ? f64((n * n + 1) * 0x9e3779b1) : 0;
      for (let at: usize = 0; at < rowBytes; at += 8) store<f64>(vectors + n * rowBytes + at, start);
    }
    for (let iteration = 0; iteration < INVERSE_ITERATIONS; iteration++) iterate(vectors, above);
    for (let k = 0; k < orders; k++) {
      unfold(vectors + (k << 3), out + ((2 * k + parity) << 3), count << 3, length, sign, scale);
    }
  }
}
