/**
 * Discrete prolate spheroidal sequences, as eigenvectors of the tridiagonal matrix that commutes with the sinc kernel
 * (Slepian 1978). Its eigenvalues lie well apart, where the kernel's own cluster at 0 and 1.
 */
import { kernelWith } from './kernel.js';

/**
 * The first `count` sequences of this length for the band ±`halfBandwidth` in cycles per sample (0 to 0.5).
 * Each has unit energy and starts with a positive lobe. They are even and odd by turns.
 */
export function prolateSequences(length: number, halfBandwidth: number, count: number): Float64Array[] {
  const values = prolateValues(length, halfBandwidth, count, 1);
  return Array.from({ length: count }, (_, order) => sequenceOf(values, count, order));
}

/** The same as [point][order], times `scale`. */
export function prolateValues(length: number, halfBandwidth: number, count: number, scale: number): Float64Array {
  const [kernel, values, scratch] = kernelWith(length * count, (length + 7) * Math.ceil(count / 2 + 3));
  const cosine = Math.cos(2 * Math.PI * halfBandwidth);
  kernel.findSequences({ length, count, cosine, scale, out: values.byteOffset, scratch: scratch.byteOffset });
  return values.slice();
}

export function sequenceOf(values: Float64Array, count: number, order: number): Float64Array {
  const sequence = new Float64Array(values.length / count);
  for (let n = 0; n < sequence.length; n++) sequence[n] = values[n * count + order];
  return sequence;
}
