/** Makes prolate bases, in float64. The caller lays out the memory: src/prolate/. */
export { invertBeside, multiply } from './matrices';
export { findSequences } from './sequences';

export function firstFreeByte(): usize {
  return __heap_base;
}
