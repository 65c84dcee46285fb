import { LRUCache } from 'lru-cache';
import { ProlateBasis } from './basis.js';
import { halfBandRad } from './dimension.js';

const MAX_BASIS_SIZE = 64;

/** Each thread keeps its own bases. All sizes of one accuracy come to 17 MB; a scenario uses about a quarter of that. */
const bases = new LRUCache<number, ProlateBasis>({
  maxSize: 24 * 2 ** 20,
  sizeCalculation: (basis) => basis.byteLength,
});

/** By accuracy and size. Each takes a search, which every new engine would repeat. */
const halfBands = new Map<number, Float64Array>();

/** The bases of one accuracy, a rung for each size. A bandwidth is rounded up to a rung, so the cache nearly always hits. */
export class Ladder {
  /** The accuracy asked for, rounded down to a power of two. */
  readonly accuracy: number;
  private readonly halfBandsRad: Float64Array;

  constructor(accuracy: number) {
    this.accuracy = 2 ** Math.floor(Math.log2(accuracy));
    this.halfBandsRad = halfBands.get(this.accuracy) ?? new Float64Array(MAX_BASIS_SIZE + 1);
    halfBands.set(this.accuracy, this.halfBandsRad);
  }

  halfBandRad(size: number): number {
    this.halfBandsRad[size] ||= halfBandRad(size, this.accuracy);
    return this.halfBandsRad[size];
  }

  /** The first of `sizes` whose basis holds the band, or 0 if none does. */
  sizeFor(neededRad: number, sizes: readonly number[]): number {
    for (const size of sizes) if (this.halfBandRad(size) >= neededRad) return size;
    return 0;
  }

  basis(size: number): ProlateBasis {
    // The accuracy is below 1, so the sum tells both.
    const key = size + this.accuracy;
    let basis = bases.get(key);
    if (!basis) {
      basis = new ProlateBasis(size, this.accuracy);
      bases.set(key, basis);
    }
    return basis;
  }
}

/** first, first + step, … up to last. */
export function sizeRange(first: number, last: number, step: number): number[] {
  return Array.from({ length: Math.floor((last - first) / step) + 1 }, (_, k) => first + k * step);
}
