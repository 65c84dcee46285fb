import type { ProlateBasis } from '../../../prolate/basis.js';
import { SPEED_OF_LIGHT_MPS } from '../../../scenario/radio.js';
import { Lease } from '../../heap.js';
import { padded, type Workspace } from '../workspace.js';
import { BAND_SIZES, type Band, Bands, type Folding } from './band.js';

/** The bins of one tile of the kernel. A sub-band has a tile and its image at least. */
const TILE_BINS = 8;
/** Nodes that save less than this over the subcarriers themselves do not pay for their matrix. */
const WORTHWHILE = 0.85;
/** Turning and storing a float, in multiplications. */
const TURNING_COST = 2.5;

export class SubcarrierBands extends Bands {
  /** Sub-bands of fewer than `widestBins` need more nodes in all, and fewer for each bin. */
  constructor(
    workspace: Workspace,
    private readonly widestBins: number,
  ) {
    super(workspace);
  }

  covering(shortestM: number, longestM: number): Band {
    const { scenario, shape, ladder, halfBandHz, paddedBins } = this.workspace;
    const turnsPerBinM = scenario.radio.subcarrierSpacingHz / SPEED_OF_LIGHT_MPS;
    const place = (bin: number) => ((shape.firstBin + bin) * scenario.radio.subcarrierSpacingHz) / halfBandHz;

    for (let parts = Math.ceil(paddedBins / this.widestBins); 2 * TILE_BINS * parts <= paddedBins; parts++) {
      const width = Math.min(paddedBins, padded(paddedBins / parts, 2 * TILE_BINS));
      const size = ladder.sizeFor((Math.PI * (width - 1) * turnsPerBinM * (longestM - shortestM)) / 2, BAND_SIZES);
      if (size === 0 || width * (parts - 1) >= paddedBins) continue;
      if (parts * size >= WORTHWHILE * paddedBins) break;
      const basis = ladder.basis(size);
      // Sub-bands are laid from both ends and overlap in the middle, which keeps the nodes symmetric.
      const fromLeft = (part: number) => Math.min(part * width, (paddedBins - width) / 2);
      const firsts = Array.from({ length: parts }, (_, part) =>
        2 * part < parts ? fromLeft(part) : paddedBins - width - fromLeft(parts - 1 - part),
      );
      const places = (first: number) => Array.from(basis.nodes, (x) => place(first + ((x + 1) * (width - 1)) / 2));
      const nodes = this.cached(`${parts} ${size}`, () => firsts.flatMap(places));
      const advanceM = (shortestM + longestM) / 2;
      const folding = this.folding(basis, width, firsts, -advanceM * turnsPerBinM);
      const toBins = (source: number, stride: number, rows: number, out: number) => {
        const lease = new Lease(this.workspace.heap);
        const folded = lease.allocate(8 * rows * nodes.count);
        folding.fold(source, stride, rows, folded);
        folding.spreader(lease)(folded, rows, out);
        lease.release();
      };
      return { nodes, advanceM, rowBins: shape.bins, toBins, folding };
    }
    return this.plain(place);
  }

  private folding(basis: ProlateBasis, width: number, firstBins: number[], turnsPerBin: number): Folding {
    const { workspace } = this;
    const { kernel, shape, paddedBins } = workspace;
    const [{ size }, { bins }, parts] = [basis, shape, firstBins.length];
    const matrix = workspace.constant(`subcarriers ${width} ${size}`, () => foldedMatrix(basis, width));
    const firsts = workspace.constant(`sub-bands ${parts}`, () => Float32Array.from(firstBins));
    return {
      cost: size / 2 + TURNING_COST,
      fold: (source, stride, rows, out) => kernel.foldNodes({ source, stride, rows, nodes: parts * size, size, out }),
      spreader(lease) {
        const phasors = lease.allocate(8 * paddedBins);
        kernel.binPhasors(shape.firstBin, paddedBins, turnsPerBin, phasors);
        return (folded, rows, out) =>
          kernel.spreadNodes({ folded, rows, parts, size, width, firsts, matrix, phasors, paddedBins, bins, out });
      },
    };
  }
}

/** As kernels/channel/sub-bands.ts lays it out. */
function foldedMatrix(basis: ProlateBasis, width: number): Float32Array {
  const { size } = basis;
  const matrix = new Float32Array(padded(width / 2, TILE_BINS) * size);
  for (let tile = 0; tile < width / 2; tile += TILE_BINS) {
    for (let lane = 0; lane < TILE_BINS; lane++) {
      const weights = basis.weightsAt((2 * (Math.min(tile, width / 2 - TILE_BINS) + lane)) / (width - 1) - 1);
      for (let node = 0, at = tile * size + lane; node < size / 2; node++, at += 2 * TILE_BINS) {
        matrix[at] = (weights[node] + weights[size - 1 - node]) / 2;
        matrix[at + TILE_BINS] = (weights[node] - weights[size - 1 - node]) / 2;
      }
    }
  }
  return matrix;
}

/** For paths that are added at the frame's own subcarriers or taps, at a cost that does not grow with their delays. */
export class OwnBins extends Bands {
  covering(): Band {
    const { scenario, shape, halfBandHz } = this.workspace;
    const { subcarrierSpacingHz } = scenario.radio;
    return this.plain((bin) =>
      shape.domain === 'taps' ? 0 : ((shape.firstBin + bin) * subcarrierSpacingHz) / halfBandHz,
    );
  }
}
