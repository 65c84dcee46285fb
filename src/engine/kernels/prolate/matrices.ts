/** Row-major matrices. */

/** target += factor · source */
function addScaled(target: usize, source: usize, factor: f64, count: i32): void {
  const factors = f64x2.splat(factor);
  const end = usize(count & ~1) << 3;
  for (let at: usize = 0; at < end; at += 16) {
    v128.store(target + at, f64x2.add(v128.load(target + at), f64x2.mul(factors, v128.load(source + at))));
  }
  if (count & 1) store<f64>(target + end, load<f64>(target + end) + factor * load<f64>(source + end));
}

/** out += a · b, where b is square. */
export function multiply(a: usize, b: usize, out: usize, rows: i32, size: i32): void {
  const rowBytes = usize(size) << 3;
  for (let row = 0; row < rows; row++, a += rowBytes, out += rowBytes) {
    for (let k = 0; k < size; k++) addScaled(out, b + k * rowBytes, load<f64>(a + (k << 3)), size);
  }
}

/** Takes [A I] to [I A⁻¹], by Gauss-Jordan elimination with partial pivoting. */
export function invertBeside(matrix: usize, size: i32): void {
  const rowBytes = usize(size) << 4;
  const end = matrix + size * rowBytes;
  for (let column = 0; column < size; column++) {
    const offset = usize(column) << 3;
    const pivotRow = matrix + column * rowBytes;
    let best = pivotRow;
    for (let row = pivotRow + rowBytes; row < end; row += rowBytes) {
      if (abs(load<f64>(row + offset)) > abs(load<f64>(best + offset))) best = row;
    }
    const scale = 1 / load<f64>(best + offset);
    for (let at = offset; at < rowBytes; at += 8) {
      const value = load<f64>(best + at);
      store<f64>(best + at, load<f64>(pivotRow + at));
      store<f64>(pivotRow + at, value * scale);
    }
    for (let row = matrix; row < end; row += rowBytes) {
      if (row !== pivotRow) addScaled(row + offset, pivotRow + offset, -load<f64>(row + offset), 2 * size - column);
    }
  }
}
