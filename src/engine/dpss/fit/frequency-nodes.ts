import { invert } from '../../../prolate/invert.js';
import type { Workspace } from '../workspace.js';

/** The widest phase u, in radians, that moments describe. Beyond it their powers cancel and float32 loses digits. */
export const MAX_MOMENT_RAD = 2;

/** How far u may range for this many moments: the error of Chebyshev interpolation is 2·(u/2)ⁿ/n!. */
function momentRangeRad(count: number, accuracy: number): number {
  let factorial = 1;
  for (let k = 2; k <= count; k++) factorial *= k;
  return Math.min(MAX_MOMENT_RAD, 2 * ((accuracy * factorial) / 2) ** (1 / count));
}

/** How far u may range for 2, 4, … moments, up to the first count that reaches `MAX_MOMENT_RAD`. */
export function momentRangesRad(accuracy: number): number[] {
  const ranges = [momentRangeRad(2, accuracy)];
  while (ranges[ranges.length - 1] < MAX_MOMENT_RAD) ranges.push(momentRangeRad(2 * ranges.length + 2, accuracy));
  return ranges;
}

/** Frequencies at which a response is evaluated, with the matrices that bring a group's response to them. */
export class FrequencyNodes {
  readonly count: number;
  /** Address of the phases per metre of delay, in turns: the middle's, then each node's less that. */
  readonly slopes: number;
  private readonly fromBases: number[] = [];
  private readonly fromMomentCounts: number[] = [];

  /** `places` run from −1 to 1 across the band. They fill whole vectors, and lie symmetrically about their middle. */
  constructor(
    private readonly places: number[],
    private readonly workspace: Workspace,
  ) {
    this.count = places.length;
    const middle = (places[0] + places[this.count - 1]) / 2;
    const slope = (x: number) => (-x * workspace.edgeRadPerM) / (2 * Math.PI);
    this.slopes = workspace.heap.upload(new Float64Array([slope(middle)].concat(places.map((x) => slope(x - middle)))));
  }

  /** Address of the matrix [node of the basis][node here]. */
  fromBasis(size: number): number {
    this.fromBases[size] ??= this.matrix(size, (x) => this.workspace.ladder.basis(size).weightsAt(x));
    return this.fromBases[size];
  }

  /** Address of the matrix [moment][node]: the polynomial in u for exp(−jxu), whose odd terms have lost their −j. */
  fromMoments(count: number): number {
    if (this.fromMomentCounts[count] === undefined) {
      const rangeRad = momentRangeRad(count, this.workspace.ladder.accuracy);
      const points = Array.from({ length: count }, (_, k) => Math.cos((Math.PI * (k + 0.5)) / count));
      const fit = invert(
        Float64Array.from({ length: count * count }, (_, k) => points[Math.floor(k / count)] ** (k % count)),
        count,
      );
      this.fromMomentCounts[count] = this.matrix(count, (x) => {
        // The cosine gives the even terms and the sine the odd ones, so one fit of their sum gives both.
        const values = points.map((point) => Math.cos(x * point * rangeRad) + Math.sin(x * point * rangeRad));
        return points.map(
          (_, power) => values.reduce((sum, value, k) => sum + fit[power * count + k] * value, 0) / rangeRad ** power,
        );
      });
    }
    return this.fromMomentCounts[count];
  }

  private matrix(rows: number, column: (x: number) => ArrayLike<number>): number {
    const matrix = new Float32Array(rows * this.count);
    for (const [node, x] of this.places.entries()) {
      const values = column(x);
      for (let row = 0; row < rows; row++) matrix[row * this.count + node] = values[row];
    }
    return this.workspace.heap.upload(matrix);
  }
}
