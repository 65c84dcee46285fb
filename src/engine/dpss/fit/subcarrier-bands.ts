import { SPEED_OF_LIGHT_MPS } from '../../../scenario/radio.js';
import { padded } from '../workspace.js';
import { BAND_SIZES, type Band, Bands } from './band.js';

/** A wider sub-band would make its matrix outgrow the cache. */
const MOST_SUBCARRIERS = 256;
/** Nodes that save less than this over the subcarriers themselves do not pay for their matrix. */
const WORTHWHILE = 0.85;

export class SubcarrierBands extends Bands {
  covering(shortestM: number, longestM: number): Band {
    const { scenario, shape, ladder, halfBandHz, paddedBins } = this.workspace;
    const turnsPerBinM = scenario.radio.subcarrierSpacingHz / SPEED_OF_LIGHT_MPS;
    const place = (bin: number) => ((shape.firstBin + bin) * scenario.radio.subcarrierSpacingHz) / halfBandHz;
    const mostNodes = WORTHWHILE * paddedBins;

    for (let parts = Math.ceil(paddedBins / MOST_SUBCARRIERS); parts * BAND_SIZES[0] < mostNodes; parts++) {
      const bins = padded(paddedBins / parts);
      const size = ladder.sizeFor((Math.PI * (bins - 1) * turnsPerBinM * (longestM - shortestM)) / 2, BAND_SIZES);
      if (size === 0) continue;
      if (parts * size >= mostNodes) break;
      const basis = ladder.basis(size);
      // Sub-bands are laid from both ends and overlap in the middle, which keeps the nodes symmetric.
      const fromLeft = (part: number) => Math.min(part * bins, (paddedBins - bins) / 2);
      const firsts = Array.from({ length: parts }, (_, part) =>
        2 * part < parts ? fromLeft(part) : paddedBins - bins - fromLeft(parts - 1 - part),
      );
      const places = (first: number) => Array.from(basis.nodes, (x) => place(first + ((x + 1) * (bins - 1)) / 2));
      const nodes = this.cached(`${parts} ${size}`, () => firsts.flatMap(places));
      // Kept for all engines, as every new seed has one of its own.
      const matrix = this.workspace.heap.constant(`subcarriers ${bins} ${size} ${ladder.accuracy}`, () => {
        const weights = new Float32Array(size * bins);
        for (let bin = 0; bin < bins; bin++) {
          const column = basis.weightsAt((2 * bin) / (bins - 1) - 1);
          for (let node = 0; node < size; node++) weights[node * bins + bin] = column[node];
        }
        return weights;
      });
      const advanceM = (shortestM + longestM) / 2;
      return this.expanding(nodes, advanceM, this.indices(), (expand, add) => {
        for (const [part, firstBin] of firsts.entries())
          expand({ firstNode: part * size, size, matrix, firstBin, bins });
        add(-advanceM * turnsPerBinM, 0);
      });
    }
    return this.plain(place);
  }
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
