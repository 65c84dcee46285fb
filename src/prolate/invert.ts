import { kernelWith } from './kernel.js';

/** The inverse of a square, row-major matrix. */
export function invert(matrix: Float64Array, size: number): Float64Array {
  const [kernel, both] = kernelWith(2 * size * size);
  for (let row = 0; row < size; row++) {
    both.set(matrix.subarray(row * size, (row + 1) * size), 2 * row * size);
    both[(2 * row + 1) * size + row] = 1;
  }
  kernel.invertBeside(both.byteOffset, size);
  const inverse = new Float64Array(size * size);
  for (let row = 0; row < size; row++)
    inverse.set(both.subarray((2 * row + 1) * size, (2 * row + 2) * size), row * size);
  return inverse;
}
