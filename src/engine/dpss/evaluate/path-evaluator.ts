import type { Band } from '../fit/band.js';
import type { Samples } from '../fit/samples.js';
import type { Cell } from '../plan/timeline.js';

/** What is known of a channel over a cell before it is evaluated. It holds for every part of the cell too. */
export interface ChannelBounds {
  /** Half the channel's bandwidth in time: 0 if nothing moves, infinite if the cell has a corner. */
  readonly halfBandRadPerS: number;
  /** The range of the paths' delays, as lengths. */
  readonly shortestM: number;
  readonly longestM: number;
  /** Whether there is no path at all. */
  readonly empty: boolean;
  /** Whether bounding a part of the cell would tell little more. */
  readonly settled: boolean;
  /** A bound on the paths that are left out, added in phase. */
  readonly omitted: number;
  /** A guess at the level, on the low side, where some paths may fade out. */
  readonly guessedLevel?: number;
  /** The relative error of following the channel over a part of the cell from instants this far apart. */
  roughness(cell: Cell, stepS: number): number;
  /** Puts the channel into empty samples of its band, in a part of the cell that take `perFrame` instants a frame. */
  addTo(samples: Samples, band: Band, cell: Cell, perFrame: number): void;
}

/** A source of paths for a rectangle of element pairs. */
export interface PathEvaluator {
  /** A guess at the channel's half bandwidth that costs far less than its bounds. */
  roughBandRadPerS(cell: Cell): number;
  /** Paths that are negligible beside `level` are left out; without one, it is guessed. */
  bound(cell: Cell, level?: number): ChannelBounds;
}
