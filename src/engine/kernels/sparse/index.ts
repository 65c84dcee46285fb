/** The kernels of the `sparse` engine. Their caller owns all memory from `heapStart` on. */
export { patternRows } from '../channel/pattern';
export { multiply } from '../simd/matrix';
export { joinBins, scaleMoments } from './bins';
export { addCloud } from './cloud';
export { addRays, foldGrid } from './grid';
export { sumWaves } from './waves';

export function heapStart(): usize {
  return __heap_base;
}
