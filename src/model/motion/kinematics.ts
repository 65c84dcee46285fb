import { type Pieces, pieceAt, TERMS } from './track-curve.js';

/** A stretch of time. */
export interface Span {
  readonly fromS: number;
  readonly toS: number;
}

/** What `trackKinematics` reads of a node on a track. */
interface Tracked {
  readonly pieces: Pieces;
  readonly fixedHeading: boolean;
  velocityMps(timeS: number, out: Float64Array): Float64Array;
  headingRad(timeS: number): number;
}

/** A span of more pieces than this is not examined, and so is never fitted whole. */
const MOST_PIECES = 256;
const PROBES_PER_PIECE = 6;
/** Covers what a quintic's derivatives can do between the probes. */
const PROBE_MARGIN = 1.25;

/** Bounds on a node's motion over a span. The arrays are indexed by the order of the derivative. */
export interface Kinematics {
  /** The largest difference from the velocity in the middle of the span. */
  swerveMps: number;
  slowestLevelMps: number;
  /** The largest difference from the heading in the middle of the span. */
  headingSpreadRad: number;
  turnRadPerS: number;
  derivatives: Float64Array;
  /** The largest step in each derivative where two pieces of a track meet. */
  jumps: Float64Array;
  joints: number;
  /** The same two for a heading that the track states, which is smooth even where the node stops. */
  statedHeading?: { derivatives: Float64Array; jumps: Float64Array };
}

function derivative(motion: Tracked, piece: number, order: number, timeS: number, out: Float64Array): Float64Array {
  const { startS } = motion.pieces;
  const coefficients = motion.pieces.coefficients(piece);
  for (let axis = 0; axis < 3; axis++) {
    out[axis] = quinticDerivative(coefficients, piece * 3 + axis, order, timeS - startS[piece]);
  }
  return out;
}

function quinticDerivative(coefficients: Float64Array, quintic: number, order: number, sinceS: number): number {
  let sum = 0;
  for (let power = TERMS - 1; power >= order; power--) {
    let term = coefficients[quintic * TERMS + power];
    for (let k = 0; k < order; k++) term *= power - k;
    sum = sum * sinceS + term;
  }
  return sum;
}

const ORIGIN = new Float64Array(3);
const middleMps = new Float64Array(3);
const first = new Float64Array(3);
const second = new Float64Array(3);

function apart(a: Float64Array, b: Float64Array): number {
  return Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);
}

export const STRAIGHT: Kinematics = {
  swerveMps: 0,
  slowestLevelMps: 0,
  headingSpreadRad: 0,
  turnRadPerS: 0,
  derivatives: new Float64Array(TERMS),
  jumps: new Float64Array(TERMS),
  joints: 0,
};

/** `undefined` when the span holds too many pieces to examine. */
export function trackKinematics(motion: Tracked, span: Span): Kinematics | undefined {
  const { startS, headings } = motion.pieces;
  const [firstPiece, lastPiece] = [span.fromS, span.toS].map((timeS) => pieceAt(startS, timeS, startS.length));
  motion.velocityMps((span.fromS + span.toS) / 2, middleMps);
  if (lastPiece - firstPiece > MOST_PIECES) return undefined;
  const bounds: Kinematics = {
    ...STRAIGHT,
    slowestLevelMps: Number.POSITIVE_INFINITY,
    derivatives: new Float64Array(TERMS),
    jumps: new Float64Array(TERMS),
    joints: lastPiece - firstPiece,
  };
  const middleRad = motion.headingRad((span.fromS + span.toS) / 2);
  for (let piece = firstPiece; piece <= lastPiece; piece++) {
    const fromS = piece === firstPiece ? span.fromS : motion.pieces.startS[piece];
    const toS = piece === lastPiece ? span.toS : motion.pieces.startS[piece + 1];
    for (let order = 1; order < TERMS && piece > firstPiece; order++) {
      const jump = apart(
        derivative(motion, piece, order, fromS, first),
        derivative(motion, piece - 1, order, fromS, second),
      );
      bounds.jumps[order] = Math.max(bounds.jumps[order], jump);
    }
    for (let probe = 0; probe <= PROBES_PER_PIECE; probe++) {
      const timeS = Math.min(toS, fromS + ((toS - fromS) * probe) / PROBES_PER_PIECE);
      for (let order = 2; order < TERMS; order++) {
        const size = PROBE_MARGIN * apart(derivative(motion, piece, order, timeS, second), ORIGIN);
        bounds.derivatives[order] = Math.max(bounds.derivatives[order], size);
      }
      const velocity = derivative(motion, piece, 1, timeS, first);
      bounds.swerveMps = Math.max(bounds.swerveMps, PROBE_MARGIN * apart(velocity, middleMps));
      if (motion.fixedHeading || motion.pieces.headings) continue;
      const acceleration = derivative(motion, piece, 2, timeS, second);
      const squared = velocity[0] ** 2 + velocity[1] ** 2;
      const turn = Math.abs(velocity[0] * acceleration[1] - velocity[1] * acceleration[0]) / (squared || 1);
      const turned = Math.abs(motion.headingRad(timeS) - middleRad) % (2 * Math.PI);
      bounds.slowestLevelMps = Math.min(bounds.slowestLevelMps, Math.sqrt(squared));
      bounds.turnRadPerS = Math.max(bounds.turnRadPerS, PROBE_MARGIN * turn);
      bounds.headingSpreadRad = Math.max(
        bounds.headingSpreadRad,
        PROBE_MARGIN * Math.min(turned, 2 * Math.PI - turned),
      );
    }
  }
  return headings ? { ...bounds, ...statedTurning(startS, headings, span, firstPiece, lastPiece) } : bounds;
}

function statedTurning(
  startS: Float64Array,
  headings: Float64Array,
  span: Span,
  firstPiece: number,
  lastPiece: number,
) {
  const [derivatives, jumps] = [new Float64Array(TERMS), new Float64Array(TERMS)];
  const at = (piece: number, order: number, timeS: number) =>
    quinticDerivative(headings, piece, order, timeS - startS[piece]);
  for (let piece = firstPiece; piece <= lastPiece; piece++) {
    const fromS = piece === firstPiece ? span.fromS : startS[piece];
    const toS = piece === lastPiece ? span.toS : startS[piece + 1];
    for (let order = 1; order < TERMS; order++) {
      const jump = piece > firstPiece ? at(piece, order, fromS) - at(piece - 1, order, fromS) : 0;
      jumps[order] = Math.max(jumps[order], Math.abs(jump));
      for (let probe = 0; probe <= PROBES_PER_PIECE; probe++) {
        const size = Math.abs(at(piece, order, fromS + ((toS - fromS) * probe) / PROBES_PER_PIECE));
        derivatives[order] = Math.max(derivatives[order], PROBE_MARGIN * size);
      }
    }
  }
  const headingSpreadRad = (derivatives[1] * (span.toS - span.fromS)) / 2;
  return { turnRadPerS: derivatives[1], headingSpreadRad, statedHeading: { derivatives, jumps } };
}
