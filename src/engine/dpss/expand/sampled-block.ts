import type { Band } from '../fit/band.js';
import type { Samples } from '../fit/samples.js';
import type { Cell } from '../plan/timeline.js';
import type { Workspace } from '../workspace.js';
import { type Block, POWER_FLOATS } from './block.js';

/** Symbols that were evaluated themselves, with no fit in time: one frame's, or those of every frame if nothing moves. */
export class SampledBlock implements Block {
  lowestLevel = Number.POSITIVE_INFINITY;
  highestLevel = 0;
  peak = 0;
  /** Where the level jumps: the largest peak over its own instant's level, and the lowest level that is not 0. */
  private crest = 0;
  private weakest = Number.POSITIVE_INFINITY;
  private readonly layers: { address: number; floats: number }[];

  constructor(
    readonly cell: Cell,
    pairs: number,
    private readonly band: Band,
    readonly halfBandRadPerS: number,
    readonly empty: boolean,
    private readonly workspace: Workspace,
  ) {
    const { shape, paddedBins } = workspace;
    this.layers = Array.from({ length: pairs + 1 }, (_, layer) => {
      const [floats, room] = layer < pairs ? [2 * band.rowBins, 2 * paddedBins] : [POWER_FLOATS, POWER_FLOATS];
      return { address: cell.lease.allocate(4 * shape.symbols * room), floats };
    });
  }

  get rowBins(): number {
    return this.band.rowBins;
  }

  /** Takes the symbols from `first` on from measured samples. */
  set(first: number, count: number, samples: Samples): void {
    const { band } = this;
    for (const [layer, { address, floats }] of this.layers.entries()) {
      const out = address + 4 * first * floats;
      if (layer < samples.pairs)
        band.toBins(samples.values + 8 * layer * band.nodes.count, 4 * samples.rowFloats, count, out);
      const { f32 } = this.workspace.heap;
      for (let k = 0; layer === samples.pairs && k < count; k++) f32[out / 4 + k * floats] = f32[samples.power / 4 + k];
    }
    this.highestLevel = Math.max(this.highestLevel, samples.highestLevel);
    if (samples.jumps) this.judgeEach(count, samples);
    else {
      this.lowestLevel = Math.min(this.lowestLevel, samples.lowestLevel);
      this.peak = Math.max(this.peak, samples.peak);
    }
  }

  /** Takes each instant's peak as if its level were the lowest. An instant without paths has no error. */
  private judgeEach(count: number, samples: Samples): void {
    for (let k = 0; k < count; k++) {
      const peak = samples.peakAt(k);
      if (peak === 0) continue;
      const level = Math.sqrt(this.workspace.heap.f32[samples.power / 4 + k] / samples.pairs);
      this.crest = Math.max(this.crest, peak / level);
      this.weakest = Math.min(this.weakest, level);
    }
    this.lowestLevel = Number.isFinite(this.weakest) ? this.weakest : 0;
    this.peak = this.crest * this.lowestLevel;
  }

  repeatFirstSymbol(): void {
    const { heap, shape } = this.workspace;
    for (const { address, floats } of this.layers) {
      const first = address / 4;
      for (let symbol = 1; symbol < shape.symbols; symbol++)
        heap.f32.copyWithin(first + symbol * floats, first, first + floats);
    }
  }

  layer(_frame: number, layer: number): number {
    return this.layers[layer].address;
  }
}
