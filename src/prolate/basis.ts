import { halfBandRad } from './dimension.js';
import { invert } from './invert.js';
import { kernelWith } from './kernel.js';
import { prolateValues, sequenceOf } from './sequences.js';

// With these, reading between a sequence's points is accurate to 1e-8 for the fastest tone that a basis holds.
const POINTS_PER_SEQUENCE = 16;
const STENCIL_POINTS = 8;

/** The peaks of a sequence's lobes, with both ends: like Gauss-Lobatto points, they keep a fit well conditioned. */
function lobePeaks(sequence: Float64Array, lobes: number): number[] {
  const peaks = [0];
  for (let n = 1; n < sequence.length; n++) {
    const peak = sequence[peaks[peaks.length - 1]];
    if (sequence[n] * peak < 0) peaks.push(n);
    else if (peaks.length > 1 && Math.abs(sequence[n]) > Math.abs(peak)) peaks[peaks.length - 1] = n;
  }
  const last = sequence.length - 1;
  return Array.from({ length: lobes }, (_, k) => (2 * k < lobes ? peaks[k] : last - peaks[lobes - 1 - k]));
}

/**
 * The first `size` DPSS on a fine grid over −1 ≤ x ≤ 1, with the `size` points whose values decide the coefficients of
 * a band-limited signal. The grid is finer than any signal's own, so one basis serves every spacing of symbols, frames
 * and subcarriers.
 */
export class ProlateBasis {
  /** The basis holds exp(jωx) for |ω| up to this. */
  readonly halfBandRad: number;
  readonly length: number;
  /** Where to sample the signal, ascending and symmetric about 0. */
  readonly nodes: Float64Array;
  /** [order][node]: takes the samples to the coefficients. */
  readonly fit: Float64Array;
  /** [point][order], each sequence with a mean square of 1. */
  private readonly values: Float64Array;
  private table: Float32Array | undefined;

  constructor(
    readonly size: number,
    accuracy: number,
  ) {
    this.halfBandRad = halfBandRad(size, accuracy);
    const steps = POINTS_PER_SEQUENCE * size;
    this.length = steps + 1;
    this.values = prolateValues(this.length, this.halfBandRad / (Math.PI * steps), size, Math.sqrt(this.length));
    const points = lobePeaks(sequenceOf(this.values, size, size - 1), size);
    this.nodes = Float64Array.from(points, (n) => (2 * n) / steps - 1);
    const atNodes = new Float64Array(size * size);
    for (const [row, n] of points.entries()) atNodes.set(this.values.subarray(n * size, (n + 1) * size), row * size);
    this.fit = invert(atNodes, size);
  }

  get byteLength(): number {
    return this.length * this.size * 12 + this.fit.byteLength;
  }

  /** The value of each sequence at x. */
  sequencesAt(x: number): Float64Array {
    const { size, values } = this;
    const place = ((x + 1) / 2) * (this.length - 1);
    const first = Math.max(0, Math.min(this.length - STENCIL_POINTS, Math.floor(place) + 1 - STENCIL_POINTS / 2));
    const result = new Float64Array(size);
    for (let point = first; point < first + STENCIL_POINTS; point++) {
      let weight = 1;
      for (let other = first; other < first + STENCIL_POINTS; other++) {
        if (other !== point) weight *= (place - other) / (point - other);
      }
      for (let order = 0; order < size; order++) result[order] += weight * values[point * size + order];
    }
    return result;
  }

  /** The weight of each node's sample in the fitted signal at x: the fit and the expansion in one step. */
  weightsAt(x: number): Float64Array {
    const { size, fit } = this;
    const sequences = this.sequencesAt(x);
    const weights = new Float64Array(size);
    for (let order = 0; order < size; order++) {
      const value = sequences[order];
      for (let node = 0; node < size; node++) weights[node] += value * fit[order * size + node];
    }
    return weights;
  }

  /** [point][node]: `weightsAt` every point of the grid, for kernels that read between the points themselves. */
  weightTable(): Float32Array {
    if (!this.table) {
      const { size, length } = this;
      const rows = (length + 1) / 2;
      const [kernel, values, fit, half] = kernelWith(rows * size, size * size, rows * size);
      values.set(this.values.subarray(0, rows * size));
      fit.set(this.fit);
      kernel.multiply(values.byteOffset, fit.byteOffset, half.byteOffset, rows, size);
      this.table = new Float32Array(length * size);
      this.table.set(half);
      // The other half is the mirror image, in points and in nodes.
      this.table.set(half.reverse(), (rows - 1) * size);
    }
    return this.table;
  }
}
