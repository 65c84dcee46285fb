import { createKernel, type Kernel } from '../wasm/calls/prolate.js';

const PAGE_BYTES = 65_536;
/** A kernel's memory never shrinks, so one that very long sequences have swollen is let go. */
const MOST_KEPT_BYTES = 4 * 2 ** 20;

let kept: Kernel | undefined;

/** The kernel, and arrays of zeros in its memory that last until the next call. Their addresses are their `byteOffset`. */
export function kernelWith(...lengths: number[]): [Kernel, ...Float64Array[]] {
  const kernel = kept ?? createKernel();
  const { memory } = kernel;
  const starts = [16 * Math.ceil(kernel.firstFreeByte() / 16)];
  for (const length of lengths) starts.push(starts[starts.length - 1] + 16 * Math.ceil(length / 2));
  const endByte = starts[lengths.length];
  const lacking = endByte - memory.buffer.byteLength;
  if (lacking > 0) memory.grow(Math.ceil(lacking / PAGE_BYTES));
  kept = endByte <= MOST_KEPT_BYTES ? kernel : undefined;
  return [kernel, ...lengths.map((length, k) => new Float64Array(memory.buffer, starts[k], length).fill(0))];
}
