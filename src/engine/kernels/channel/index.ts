/** The kernels of the `dpss` engine. Their caller owns all memory from `heapStart` on. */
export { multiply } from '../simd/matrix';
export { addRotated, addSinc } from './bins';
export { addPath, addSamples } from './delay';
export { addFloats, addWeighted, packRows, peak, scaleRows, weightsAt } from './expand';
export { addPicked, filterAndHalve, loadGrid, spreadPath, transform, transformBack } from './grid';
export { momentsToSamples, sumMoments } from './group';
export { lengthsDirect, lengthsVia, lengthsViaRoute, straightRow } from './lengths';
export { expandMirrored, foldRows } from './mirror';
export { pathWeights, shadowing } from './path';
export { patternRows } from './pattern';
export { binPhasors, foldNodes, spreadNodes } from './sub-bands';
export { multiplyGains, sumTones, tapPhasors, unfoldTaps } from './tones';

export function heapStart(): usize {
  return __heap_base;
}

export function clear(at: usize, bytes: usize): void {
  memory.fill(at, 0, bytes);
}
