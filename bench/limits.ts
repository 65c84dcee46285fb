/** What no engine can beat on this machine. */
import { createChannelKernel } from './product.js';
import { secondsFor, type Trial } from './timing.js';

/** Each trial moves or multiplies about this many floats. */
const FLOATS = 2 ** 27;

/** Measures seconds to copy a frame from the cache into a buffer of the size that the engines fill. */
export function writingTrial(frameFloats: number, bufferFloats: number): Trial {
  const piece = new Float32Array(Math.min(frameFloats, 2 ** 12)).fill(1);
  const buffer = new Float32Array(Math.max(frameFloats, bufferFloats));
  const pieces = Math.floor(buffer.length / piece.length);
  const fill = () => {
    for (let done = 0; done < FLOATS / piece.length; done++) buffer.set(piece, (done % pieces) * piece.length);
  };
  return async () => ((await secondsFor(fill)) * frameFloats) / FLOATS;
}

/** Measures seconds for one float's multiplication and addition in WebAssembly, in a product of cached matrices. */
export function multiplyingTrial(): Trial {
  const kernel = createChannelKernel();
  const [side, start] = [48, kernel.memory.buffer.byteLength];
  kernel.memory.grow(1);
  new Float32Array(kernel.memory.buffer, start).fill(1);
  const [a, b, c] = [0, 1, 2].map((matrix) => start + 4 * side * side * matrix);
  const [stride, calls] = [4 * side, Math.ceil((8 * FLOATS) / side ** 3)];
  const sizes = { rows: side, inner: side, columns: side };
  const product = { a, aRowStride: stride, aInnerStride: 4, b, bStride: stride, c, cStride: stride, ...sizes };
  const multiply = () => {
    for (let call = 0; call < calls; call++) kernel.multiply(product);
  };
  return async () => (await secondsFor(multiply)) / (calls * side ** 3);
}
