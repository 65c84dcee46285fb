import { sizeRange } from '../../../prolate/ladder.js';
import type { Lease } from '../../heap.js';
import type { Workspace } from '../workspace.js';
import { FrequencyNodes } from './frequency-nodes.js';

/** Sizes of the basis of a sub-band. */
export const BAND_SIZES = sizeRange(4, 48, 4);

/** A choice of frequencies at which to evaluate a range of delays, and the way from them to the frame's bins. */
export interface Band {
  readonly nodes: FrequencyNodes;
  /** The response is evaluated with its delays less this length, which centres them on 0. */
  readonly advanceM: number;
  /** The bins in each row that it writes: the frame's own, or the padded ones. Give it room for the padded ones. */
  readonly rowBins: number;
  /** Takes rows of [real, imaginary][node], `stride` bytes apart, to adjacent rows of [bin][real, imaginary]. */
  toBins(source: number, stride: number, rows: number, out: number): void;
  /** `toBins` in two steps, between which rows are short, so that the expansion in time is cheap there. */
  readonly folding?: Folding;
}

export interface Folding {
  /** Multiplications for each float that `spread` writes. */
  readonly cost: number;
  /** Writes adjacent rows of two floats for each node. */
  fold(source: number, stride: number, rows: number, out: number): void;
  /** Gives the second step, which holds as long as the lease. */
  spreader(lease: Lease): Spread;
}

export type Spread = (folded: number, rows: number, out: number) => void;

/** Chooses and keeps the bands of one engine. A wide band is cut into equal sub-bands, which share one matrix. */
export abstract class Bands {
  private readonly nodes = new Map<string, FrequencyNodes>();

  constructor(protected readonly workspace: Workspace) {}

  /** `undefined` if the delays are too far apart for any. */
  abstract covering(shortestM: number, longestM: number): Band | undefined;

  protected cached(key: string, places: () => number[]): FrequencyNodes {
    let nodes = this.nodes.get(key);
    if (!nodes) {
      nodes = new FrequencyNodes(places(), this.workspace);
      this.nodes.set(key, nodes);
    }
    return nodes;
  }

  /** Address of each bin's index, less `shift`, in float64. */
  protected indices(shift = 0): number {
    const { shape, paddedBins } = this.workspace;
    return this.workspace.constant(`bins ${shift}`, () =>
      Float64Array.from({ length: paddedBins }, (_, bin) => shape.firstBin + bin - shift),
    );
  }

  /** The band whose nodes are the bins themselves. */
  protected plain(place: (bin: number) => number): Band {
    const { kernel, paddedBins } = this.workspace;
    const nodes = this.cached('plain', () => Array.from({ length: paddedBins }, (_, bin) => place(bin)));
    const toBins = (source: number, stride: number, rows: number, out: number) => {
      kernel.clear(out, 8 * rows * paddedBins);
      kernel.addRotated({
        source,
        stride,
        rows,
        bins: paddedBins,
        indices: this.indices(),
        turnsPerIndex: 0,
        turns: 0,
        out,
      });
    };
    return { nodes, advanceM: 0, rowBins: paddedBins, toBins };
  }
}
