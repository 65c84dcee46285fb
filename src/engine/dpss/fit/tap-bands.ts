import { weightSpectra } from '../../../prolate/spectra.js';
import { BAND_SIZES, type Band, Bands } from './band.js';

const MOST_NODES = 2 ** 15;

/** Tap l is the mean of H(Δf)·exp(j2πΔf·l/B) over the whole band, which is the sinc of the definition. */
export class TapBands extends Bands {
  covering(shortestM: number, longestM: number): Band | undefined {
    const { heap, kernel, shape, ladder, edgeRadPerM, paddedBins } = this.workspace;
    const tapM = Math.PI / edgeRadPerM;
    // The matrix depends on the advance, so that is rounded to whole taps, the more the wider the delays are spread.
    const stepTaps = 2 ** Math.max(0, Math.floor(Math.log2((longestM - shortestM) / tapM / 16)));
    const advanceTaps = stepTaps * Math.round((shortestM + longestM) / 2 / tapM / stepTaps);
    const advanceM = advanceTaps * tapM;
    const neededRad = edgeRadPerM * Math.max(longestM - advanceM, advanceM - shortestM);
    const parts = 1 + Math.floor((1.001 * neededRad) / ladder.halfBandRad(BAND_SIZES[BAND_SIZES.length - 1]));
    const size = ladder.sizeFor(neededRad / parts, BAND_SIZES);
    if (!(parts * size <= MOST_NODES)) return undefined;

    const basis = ladder.basis(size);
    const centres = Array.from({ length: parts }, (_, part) => (2 * part + 1) / parts - 1);
    const places = (centre: number) => Array.from(basis.nodes, (x) => centre + x / parts);
    const nodes = this.cached(`${parts} ${size}`, () => centres.flatMap(places));
    const matrices = this.workspace.constant(`taps ${parts} ${size} ${advanceTaps}`, () => {
      const omegaRad = (_: unknown, bin: number) => (Math.PI * (shape.firstBin + bin - advanceTaps)) / parts;
      const [re, im] = weightSpectra(basis, Array.from({ length: paddedBins }, omegaRad));
      return Float32Array.from(
        { length: 2 * re.length },
        (_, k) => (k < re.length ? re[k] : im[k - re.length]) / parts,
      );
    });
    const indices = this.indices(advanceTaps);
    const rowBytes = 8 * paddedBins;
    const toBins = (source: number, stride: number, rows: number, out: number) => {
      const planes = heap.allocate(rows * rowBytes);
      const expand = (part: number, matrix: number) => {
        for (let plane = 0; plane < 2; plane++) {
          kernel.multiply({
            a: source + 4 * (plane * nodes.count + part * size),
            aRowStride: stride,
            aInnerStride: 4,
            b: matrix,
            bStride: 4 * paddedBins,
            c: planes + 4 * plane * paddedBins,
            cStride: rowBytes,
            rows,
            inner: size,
            columns: paddedBins,
          });
        }
      };
      kernel.clear(out, rows * rowBytes);
      for (const [part, centre] of centres.entries()) {
        // The matrix's real part, then its imaginary part, a quarter turn on.
        for (let quarter = 0; quarter < 2; quarter++) {
          expand(part, matrices + 4 * quarter * size * paddedBins);
          const [turnsPerIndex, turns] = [centre / 2, quarter / 4];
          kernel.addRotated({
            source: planes,
            stride: rowBytes,
            rows,
            bins: paddedBins,
            indices,
            turnsPerIndex,
            turns,
            out,
          });
        }
      }
      heap.release(planes, rows * rowBytes);
    };
    return { nodes, advanceM, rowBins: paddedBins, toBins };
  }
}
