import type { Track } from '../../scenario/schema.js';
import { type Kinematics, type Span, trackKinematics } from './kinematics.js';
import { type Curve, fitCurve, type Pieces, pieceAt, TERMS, writeQuintic, writeVelocityPoints } from './track-curve.js';

/** Braking evenly over a whole step starts at twice the mean speed. A faster start comes to rest before the step ends. */
const FASTEST_BESIDE_REST = 2.2;
/** A rest shorter than this share of a step, or a move shorter than this many seconds, gets no piece of its own. */
const SHORTEST_PART = 1e-6;

const east = new Float64Array(5);
const north = new Float64Array(5);

/** A node on a track. The ground plan and the height are separate curves, so that a climb does not bend the route. */
export class TrackMotion {
  readonly fixedHeading: boolean;
  readonly fromS: number;
  readonly toS: number;
  readonly pieces: Pieces;
  private readonly plan: Curve;
  /** The heading with which each piece ends. */
  private readonly finalRad: Float64Array;

  /** With a later `toS`, the last piece runs on until then. */
  constructor(
    track: Track,
    private readonly givenRad: number | undefined,
    toS = track.timeS[track.timeS.length - 1],
  ) {
    const { timeS, positionM, velocityMps, headingDeg } = withRestsInsideSteps(track);
    const times = new Float64Array(timeS);
    const columns = (rows: number[][], axes: number[]) => axes.map((axis) => columnOf(rows, axis));
    const fit = (axes: number[]) =>
      fitCurve(times, columns(positionM, axes), velocityMps && columns(velocityMps, axes));
    const [plan, height] = [fit([0, 1]), fit([2])];
    const count = times.length - 1;
    const coefficients = quinticsOnDemand(plan, height);
    this.plan = plan;
    const headings = headingDeg && headingQuintics(times, headingDeg);
    this.pieces = { startS: times.subarray(0, count), coefficients, headings };
    this.fromS = times[0];
    this.toS = toS;
    this.fixedHeading = givenRad !== undefined;
    this.finalRad = this.fixedHeading || headings ? new Float64Array(0) : finalHeadings(plan);
  }

  positionM(timeS: number, out: Float64Array): Float64Array {
    const piece = pieceAt(this.plan.times, timeS);
    const t = timeS - this.plan.times[piece];
    const c = this.pieces.coefficients(piece);
    for (let axis = 0, at = piece * 3 * TERMS; axis < 3; axis++, at += TERMS) {
      out[axis] = c[at] + t * (c[at + 1] + t * (c[at + 2] + t * (c[at + 3] + t * (c[at + 4] + t * c[at + 5]))));
    }
    return out;
  }

  velocityMps(timeS: number, out: Float64Array): Float64Array {
    const piece = pieceAt(this.plan.times, timeS);
    const t = timeS - this.plan.times[piece];
    const c = this.pieces.coefficients(piece);
    for (let axis = 0, at = piece * 3 * TERMS; axis < 3; axis++, at += TERMS) {
      out[axis] = c[at + 1] + t * (2 * c[at + 2] + t * (3 * c[at + 3] + t * (4 * c[at + 4] + t * 5 * c[at + 5])));
    }
    return out;
  }

  kinematics(span: Span): Kinematics | undefined {
    return trackKinematics(this, span);
  }

  /** At the ends and middles of the pieces. */
  topSpeedMps({ fromS, toS }: Span): number {
    const velocity = new Float64Array(3);
    let topMps = 0;
    let startS = fromS;
    for (const endS of [...this.pieces.startS.filter((timeS) => timeS > fromS && timeS < toS), toS]) {
      for (const timeS of [startS, (startS + endS) / 2, endS]) {
        this.velocityMps(timeS, velocity);
        topMps = Math.max(topMps, Math.hypot(velocity[0], velocity[1], velocity[2]));
      }
      startS = endS;
    }
    return topMps;
  }

  headingRad(timeS: number): number {
    if (this.givenRad !== undefined) return this.givenRad;
    const c = this.pieces.headings;
    if (!c) return this.courseRad(timeS);
    const piece = pieceAt(this.plan.times, timeS);
    const t = timeS - this.plan.times[piece];
    const at = piece * TERMS;
    const rad = c[at] + t * (c[at + 1] + t * (c[at + 2] + t * (c[at + 3] + t * (c[at + 4] + t * c[at + 5]))));
    return rad - 2 * Math.PI * Math.round(rad / (2 * Math.PI));
  }

  /** From the Bézier form, which keeps the direction as the speed vanishes. The powers of t would cancel there. */
  private courseRad(timeS: number): number {
    const { times } = this.plan;
    const piece = pieceAt(times, timeS);
    const share = Math.min(1, Math.max(0, (timeS - times[piece]) / (times[piece + 1] - times[piece])));
    loadPiece(this.plan, piece);
    const [x, y] = [bezier(east, share), bezier(north, share)];
    if (x !== 0 || y !== 0) return Math.atan2(y + 0, x);
    if (share > 0) return this.finalRad[piece];
    return piece > 0 ? this.finalRad[piece - 1] : (endHeading(0, 1) ?? this.finalRad[0]);
  }
}

function columnOf(rows: number[][], axis: number): Float64Array {
  const column = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) column[i] = rows[i][axis];
  return column;
}

/** Most requests read few pieces of a long track, and memory that is never written costs nothing. */
function quinticsOnDemand(plan: Curve, height: Curve): Pieces['coefficients'] {
  const written = new Uint8Array(plan.times.length - 1);
  const coefficients = new Float64Array(written.length * 3 * TERMS);
  return (piece) => {
    if (written[piece] === 0) {
      writeQuintic(plan, piece, 0, coefficients, piece * 3 * TERMS);
      writeQuintic(plan, piece, 1, coefficients, (piece * 3 + 1) * TERMS);
      writeQuintic(height, piece, 0, coefficients, (piece * 3 + 2) * TERMS);
      written[piece] = 1;
    }
    return coefficients;
  };
}

/** Each step turns the shorter way round, and half a turn goes the way that it is written. */
function headingQuintics(times: Float64Array, headingDeg: number[]): Float64Array {
  let turns = 0;
  const unwrappedRad = times.map((_, i) => {
    const stepDeg = i > 0 ? headingDeg[i] - headingDeg[i - 1] : 0;
    turns -= Math.sign(stepDeg) * Math.ceil(Math.abs(stepDeg) / 360 - 0.5);
    return ((headingDeg[i] + 360 * turns) * Math.PI) / 180;
  });
  const curve = fitCurve(times, [unwrappedRad]);
  const quintics = new Float64Array((times.length - 1) * TERMS);
  for (let piece = 0; piece < times.length - 1; piece++) writeQuintic(curve, piece, 0, quintics, piece * TERMS);
  return quintics;
}

function loadPiece(plan: Curve, piece: number): void {
  writeVelocityPoints(plan, piece, 0, east);
  writeVelocityPoints(plan, piece, 1, north);
}

function bezier(points: Float64Array, u: number): number {
  const w = 1 - u;
  return (
    w * w * (w * (w * points[0] + 4 * u * points[1]) + 6 * u * u * points[2]) +
    u * u * u * (4 * w * points[3] + u * points[4])
  );
}

/** The limit of the direction of travel at one end of the loaded piece, if it moves at all. */
function endHeading(end: 0 | 4, inwards: 1 | -1): number | undefined {
  for (let k: number = end; k >= 0 && k <= 4; k += inwards) {
    if (east[k] !== 0 || north[k] !== 0) return Math.atan2(north[k] + 0, east[k]);
  }
  return undefined;
}

function finalHeadings(plan: Curve): Float64Array {
  const headings = new Float64Array(plan.times.length - 1);
  let held: number | undefined;
  for (let piece = 0; piece < headings.length; piece++) {
    loadPiece(plan, piece);
    if (held === undefined) {
      held = endHeading(0, 1);
      if (held === undefined) continue;
      headings.fill(held, 0, piece);
    }
    held = endHeading(4, -1) ?? held;
    headings[piece] = held;
  }
  return headings;
}

/** Adds the instants at which stated velocities show that the node came to rest, or set off, between two points. */
function withRestsInsideSteps(track: Track): Track {
  const { timeS, positionM, velocityMps } = track;
  if (!velocityMps) return track;
  const times: number[] = [];
  const points: number[] = [];
  const add = (time: number, point: number) => {
    times.push(time);
    points.push(point);
  };
  const speedMps = ([x, y, z]: number[]) => Math.sqrt(x * x + y * y + z * z);
  add(timeS[0], 0);
  for (let i = 1; i < timeS.length; i++) {
    const [before, after] = [speedMps(velocityMps[i - 1]), speedMps(velocityMps[i])];
    if ((before === 0) !== (after === 0)) {
      const distanceM = speedMps(positionM[i].map((value, axis) => value - positionM[i - 1][axis]));
      const movingS = (FASTEST_BESIDE_REST * distanceM) / (before + after);
      if (movingS > SHORTEST_PART && movingS < (timeS[i] - timeS[i - 1]) * (1 - SHORTEST_PART)) {
        const restS = after === 0 ? timeS[i - 1] + movingS : timeS[i] - movingS;
        if (restS > timeS[i - 1] && restS < timeS[i]) add(restS, after === 0 ? i : i - 1);
      }
    }
    add(timeS[i], i);
  }
  const at = <T>(values: T[]) => points.map((point) => values[point]);
  return {
    timeS: times,
    positionM: at(positionM),
    velocityMps: at(velocityMps),
    headingDeg: track.headingDeg && at(track.headingDeg),
  };
}
