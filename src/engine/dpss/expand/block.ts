import type { Cell } from '../plan/timeline.js';

/** The width of the layer that holds the power: the narrowest that the kernels take. */
export const POWER_FLOATS = 16;

/**
 * The frames of one cell, for one tile. They come in layers: one for each element pair, as [symbol][bin][real,
 * imaginary], and then, if the power is fitted, one whose rows start with L² summed over the pairs.
 */
export interface Block {
  readonly cell: Cell;
  readonly lowestLevel: number;
  readonly highestLevel: number;
  readonly peak: number;
  /** The bins in a row of a pair's layer: the frame's own, or the padded ones. */
  readonly rowBins: number;
  /** Half the channel's bandwidth in time. */
  readonly halfBandRadPerS: number;
  /** Whether it has no path at all, and so is exactly 0. */
  readonly empty?: boolean;
  /** The address of a layer, which holds until the next call. */
  layer(frame: number, layer: number): number;
}
