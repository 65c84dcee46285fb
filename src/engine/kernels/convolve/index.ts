/** Passes IQ samples through taps that move with every sample. The caller lays out the memory: apply/kernel.ts. */
export { amplify, convolve, deinterleave, interleave } from './convolve';
export { fitInterval, fittedPower, toKnotOrder } from './fit';
export { addNoise } from './noise';

export function firstFreeByte(): usize {
  return __heap_base;
}
