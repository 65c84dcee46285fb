import type { SampledPattern } from '../../scenario/schema.js';
import { fitCurve, pieceAt, TERMS, writeQuintic, writeVelocityPoints } from '../motion/track-curve.js';

/** Bounds on the size of a function and of its first three derivatives. */
export type Bounds = [number, number, number, number];

const TURN_RAD = 2 * Math.PI;
/** Samples repeated on each side. A spline forgets its ends by at least half with each, so the seam is smooth. */
const OVERLAP = 56;
const CELLS = 256;

/** The amplitude around one cut of a pattern: twice differentiable, and always between its two nearest samples. */
export class Cut {
  readonly peak: number;
  private readonly anglesRad: Float64Array;
  private readonly coefficients: Float64Array;
  /** `levels[n][4 · cell + order]` bounds a derivative over the 2ⁿ cells from `cell` on. */
  private readonly levels = [new Float64Array(4 * CELLS)];

  constructor({ angleDeg, lossDb }: SampledPattern['horizontal']) {
    const count = angleDeg.length;
    const padded = (value: (sample: number, turns: number) => number) =>
      Float64Array.from({ length: count + 1 + 2 * OVERLAP }, (_, i) => {
        const turns = Math.floor((i - OVERLAP) / count);
        return value(i - OVERLAP - turns * count, turns);
      });
    const angles = padded((sample, turns) => (angleDeg[sample] / 360 + turns) * TURN_RAD);
    const amplitudes = padded((sample) => 10 ** (-lossDb[sample] / 20));
    const curve = fitCurve(angles, [amplitudes]);
    this.peak = Math.max(...amplitudes);
    this.anglesRad = angles.subarray(OVERLAP, OVERLAP + count + 1);
    this.coefficients = new Float64Array(count * TERMS);
    const slopes = new Float64Array(5);
    for (let piece = OVERLAP; piece < OVERLAP + count; piece++) {
      writeQuintic(curve, piece, 0, this.coefficients, (piece - OVERLAP) * TERMS);
      writeVelocityPoints(curve, piece, 0, slopes);
      const bends = differentiate([...slopes], angles[piece + 1] - angles[piece]);
      const jerks = differentiate(bends, angles[piece + 1] - angles[piece]);
      const hulls = [[amplitudes[piece], amplitudes[piece + 1]], [...slopes], bends, jerks];
      this.record(
        angles[piece],
        angles[piece + 1],
        hulls.map((hull) => Math.max(...hull.map(Math.abs))),
      );
    }
    for (let width = 1; width < CELLS; width *= 2) {
      const finer = this.levels[this.levels.length - 1];
      this.levels.push(finer.map((bound, at) => Math.max(bound, finer[(at + 4 * width) % finer.length])));
    }
  }

  amplitude(angleRad: number): number {
    const { anglesRad, coefficients: c } = this;
    const wrappedRad = angleRad - TURN_RAD * Math.floor((angleRad - anglesRad[0]) / TURN_RAD);
    // Most cuts are evenly sampled, and need no search.
    const even = Math.floor(((wrappedRad - anglesRad[0]) / TURN_RAD) * (anglesRad.length - 1));
    const piece =
      anglesRad[even] < wrappedRad && wrappedRad < anglesRad[even + 1] ? even : pieceAt(anglesRad, wrappedRad);
    const x = wrappedRad - anglesRad[piece];
    const at = piece * TERMS;
    return Math.max(0, c[at] + x * (c[at + 1] + x * (c[at + 2] + x * (c[at + 3] + x * (c[at + 4] + x * c[at + 5])))));
  }

  /**
   * The number of pieces, n; the piece in which each of n even shares of the turn begins, and the last piece; then
   * each piece's first and last angle and its six coefficients.
   */
  table(): number[] {
    const { anglesRad, coefficients } = this;
    const count = anglesRad.length - 1;
    // The hair keeps rounding from naming the piece before, where the samples are even.
    const shareRad = (share: number) => anglesRad[0] + (share / count) * TURN_RAD + 1e-14;
    const shares = Array.from(anglesRad, (_, share) => pieceAt(anglesRad, shareRad(share)));
    const pieces = Array.from({ length: count }, (_, piece) => [
      anglesRad[piece],
      piece + 1 < count ? anglesRad[piece + 1] : Number.POSITIVE_INFINITY,
      ...coefficients.subarray(piece * TERMS, (piece + 1) * TERMS),
    ]);
    return [count, ...shares, ...pieces.flat()];
  }

  /** Bounds that hold within `reachRad` of an angle. */
  bounds(angleRad: number, reachRad: number): Bounds {
    const first = cellOf(angleRad - Math.min(reachRad, Math.PI));
    const cells = Math.min(CELLS, cellOf(angleRad + Math.min(reachRad, Math.PI)) - first + 1);
    const level = 31 - Math.clz32(cells);
    const table = this.levels[level];
    const a = 4 * (first & (CELLS - 1));
    const b = 4 * ((first + cells - (1 << level)) & (CELLS - 1));
    return [
      Math.max(table[a], table[b]),
      Math.max(table[a + 1], table[b + 1]),
      Math.max(table[a + 2], table[b + 2]),
      Math.max(table[a + 3], table[b + 3]),
    ];
  }

  private record(fromRad: number, toRad: number, bounds: number[]): void {
    const [table] = this.levels;
    for (let cell = cellOf(fromRad); cell <= cellOf(toRad); cell++) {
      const at = 4 * (cell & (CELLS - 1));
      for (let order = 0; order < 4; order++) table[at + order] = Math.max(table[at + order], bounds[order]);
    }
  }
}

const cellOf = (angleRad: number) => Math.floor((angleRad / TURN_RAD) * CELLS);

/** The Bézier points of a curve's derivative. */
function differentiate(points: number[], length: number): number[] {
  return points.slice(1).map((point, k) => ((point - points[k]) * (points.length - 1)) / length);
}
