import { Lease } from '../heap.js';
import { FINAL_CELL, FIRST_CELL, LAST_CELL, SPLINE_ROWS } from '../kernels/sparse/layout.js';
import type { Band, Frequencies } from './band.js';
import type { Gap } from './course.js';
import { chebyshevPoints, evenPoints, lagrangeWeights, momentWeights } from './series.js';
import type { Workspace } from './workspace.js';

/** `joinBins` writes this far past both ends of a row. */
const MARGIN_BYTES = 32;

const placesOf: number[][][] = [[], []];

/** The instants at which a piece is evaluated: its symbols themselves, or fewer. */
export function instantPlaces(instants: number, symbols: number): readonly number[] {
  const known = placesOf[Number(instants === symbols)];
  known[instants] ??= instants === symbols ? evenPoints(instants) : chebyshevPoints(instants);
  return known[instants];
}

/** What a grid holds. */
export interface Contents {
  readonly moments: number;
  readonly turnRad: number;
  readonly instants: number;
  readonly symbols: number;
  /** The length of cell 0. */
  readonly originM: number;
  /** What delays count from, if not from 0. */
  readonly reference: Gap | undefined;
}

/** Takes the grid to the symbols of a piece. */
export class Transform {
  private readonly lease: Lease;
  private readonly pairs: number;
  private readonly middleM: number;
  private readonly columns: number;
  private readonly folded: [sums: number, differences: number];
  private readonly holdsAll: boolean;

  /** Empties the grid. */
  constructor(
    private readonly workspace: Workspace,
    private readonly band: Band,
    private readonly contents: Contents,
  ) {
    const { kernel, heap, momentPlanes, instantPlanes, figures } = workspace;
    const { moments, instants, originM } = contents;
    const [first, final] = [workspace.figure(FIRST_CELL), workspace.figure(FINAL_CELL)];
    this.holdsAll = first >= 0 && first <= final && final <= LAST_CELL;
    const [firstRow, lastCell] = this.holdsAll ? [first, final] : [0, LAST_CELL];
    this.lease = new Lease(heap);
    this.pairs = Math.ceil((lastCell - firstRow + SPLINE_ROWS) / 2);
    this.middleM = originM + (firstRow + this.pairs - SPLINE_ROWS / 2) / band.rowsPerM;
    this.columns = moments + instants;
    const bytes = 8 * this.pairs * this.columns;
    const [sums, differences] = [this.lease.allocate(bytes), this.lease.allocate(bytes)];
    const { pairs } = this;
    kernel.foldGrid({ momentPlanes, moments, instantPlanes, instants, firstRow, pairs, sums, differences, figures });
    this.folded = [sums, differences];
  }

  release(): void {
    this.lease.release();
  }

  /** Writes [symbol][bin][real, imaginary], and gives the largest size at any frequency. Nothing if the grid is too long. */
  write(bins: number, out: Float32Array, offset: number): number | undefined {
    const { band, lease, pairs } = this;
    const { heap } = this.workspace;
    const { instants, symbols, reference } = this.contents;
    const [middleM, halfM] = [
      this.middleM - (reference?.lengthM ?? 0),
      pairs / band.rowsPerM + (reference?.travelM ?? 0),
    ];
    const frequencies = this.holdsAll && band.frequencies(heap, pairs, middleM - halfM, middleM + halfM);
    if (!frequencies) return undefined;

    const { width } = band;
    let stride = 16 * frequencies.count + 2 * MARGIN_BYTES;
    let rows = lease.allocate(instants * stride) + MARGIN_BYTES;
    const peak = this.respond(frequencies, rows, stride);
    if (frequencies.taps !== undefined) {
      const inner = 4 * frequencies.count;
      rows = this.product(rows, stride, 4, frequencies.taps, 4 * width, instants, inner, width);
      stride = 4 * width;
    }
    if (instants < symbols) {
      const weights = heap.constant(`symbols ${instants} ${symbols}`, () =>
        lagrangeWeights(instantPlaces(instants, symbols), evenPoints(symbols)),
      );
      rows = this.product(weights, 4 * instants, 4, rows, stride, symbols, instants, width);
      stride = 4 * width;
    }
    if (stride === 8 * bins) heap.copyOut(rows, 2 * bins * symbols, out, offset);
    else for (let k = 0; k < symbols; k++) heap.copyOut(rows + k * stride, 2 * bins, out, offset + 2 * bins * k);
    return peak;
  }

  /** Writes [instant][frequency][real, imaginary], and gives its peak. */
  private respond(frequencies: Frequencies, rows: number, stride: number): number {
    const { band, lease, pairs, columns } = this;
    const { kernel, heap } = this.workspace;
    const { moments, turnRad, instants, symbols, reference } = this.contents;
    const { count, half, centred, shares, turnsPerM } = frequencies;
    const places = instantPlaces(instants, symbols);
    const [sums, differences] = this.folded;
    const cosines = this.product(sums, 4, 8 * columns, frequencies.cosines, 4 * half, 2 * columns, pairs, half);
    const sines = this.product(differences, 4, 8 * columns, frequencies.sines, 4 * half, 2 * columns, pairs, half);

    let clouds: number;
    if (moments > 0) {
      const out = lease.allocate(16 * half * moments);
      kernel.scaleMoments({ cosines, sines, moments, half, shares, out });
      const weights = heap.constant(`moments ${moments} ${turnRad} ${instants} ${instants === symbols}`, () =>
        momentWeights(moments, turnRad, places),
      );
      clouds = this.product(weights, 4 * moments, 4, out, 16 * half, instants, moments, 4 * half);
    } else {
      clouds = lease.allocate(16 * half * instants);
      heap.f32.fill(0, clouds / 4, clouds / 4 + 4 * half * instants);
    }

    const phases = lease.allocate(16 * instants);
    for (let instant = 0; instant < instants; instant++) {
      const referenceM = reference?.at(places[instant]) ?? 0;
      heap.f64[phases / 8 + 2 * instant] = band.middleTurnsPerM * referenceM;
      heap.f64[phases / 8 + 2 * instant + 1] = this.middleM - referenceM;
    }
    const below = rows + 8 * (count - 1);
    const skipped = 8 * half * moments;
    return Math.sqrt(
      kernel.joinBins({
        cosines: cosines + skipped,
        sines: sines + skipped,
        clouds,
        instants,
        half,
        turnsPerM,
        phases,
        above: centred ? below : below + 8,
        below,
        stride,
      }),
    );
  }

  /** The matrix product, in new memory. */
  private product(
    a: number,
    aRowStride: number,
    aInnerStride: number,
    b: number,
    bStride: number,
    rows: number,
    inner: number,
    columns: number,
  ): number {
    const c = this.lease.allocate(4 * rows * columns);
    const cStride = 4 * columns;
    this.workspace.kernel.multiply({ a, aRowStride, aInnerStride, b, bStride, c, cStride, rows, inner, columns });
    return c;
  }
}
