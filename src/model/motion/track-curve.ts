/**
 * A curve with continuous acceleration through timed points, as quintic pieces that never run backwards along their
 * chord. The velocity of a piece of length h from (v₀, a₀) to (v₁, a₁) is the quartic with Bézier points
 *
 *     v₀,   v₀ + a₀h/4,   5·chord/h − (the other four),   v₁ − a₁h/4,   v₁
 *
 * and it points forwards if all five do. As in Fritsch and Carlson's cubics, the ends are scaled down until it does.
 */
export interface Curve {
  times: Float64Array;
  /** One array for each axis, with a value for each point. */
  positions: Float64Array[];
  velocities: Float64Array[];
  accelerations: Float64Array[];
}

/** A node's motion as quintics, in powers of t − startS[piece]. */
export interface Pieces {
  startS: Float64Array;
  /** An array that holds this piece's position, at `[(piece · 3 + axis) · 6 + power]`. */
  coefficients(piece: number): Float64Array;
  /** The heading in radians, if the track states it: `headings[piece · 6 + power]`. It does not wrap round. */
  headings?: Float64Array;
}

export const TERMS = 6;
/** What the four outer Bézier points may add up to, in chord speeds, before the middle one turns backwards. */
const BUDGET = 5;
/** Beside a stop the middle point sets the heading, so it keeps a share. */
const BUDGET_AT_REST = 4.5;
/** A derived speed below this share of the chord's is rounding, and has no direction. */
const NEGLIGIBLE = 1e-9;

/** Equal neighbouring points are a stop, whatever `stated` says. Without it, velocities come from a cubic spline. */
export function fitCurve(times: Float64Array, positions: Float64Array[], stated?: Float64Array[]): Curve {
  const blank = () => positions.map(() => new Float64Array(times.length));
  const curve = {
    times,
    positions,
    velocities: stated?.map((axis) => axis.slice()) ?? blank(),
    accelerations: blank(),
  };
  const speeds = new Float64Array(times.length - 1);
  for (let piece = 0; piece < speeds.length; piece++) speeds[piece] = chordSpeed(curve, piece);
  // As with the height on level ground: all that follows would give zeros.
  if (!stated && speeds.every((speed) => speed === 0)) return curve;
  if (!stated) deriveVelocities(curve, speeds);
  for (let point = 0; point < times.length; point++) {
    if (besideStop(speeds, point)) scale(curve.velocities, point, 0);
  }
  deriveAccelerations(curve, speeds);
  preventRollback(curve, speeds);
  return curve;
}

/** Writes one axis of a piece in ascending powers of the time since its start. */
export function writeQuintic(curve: Curve, piece: number, axis: number, out: Float64Array, at: number): void {
  const step = curve.times[piece + 1] - curve.times[piece];
  const v = curve.velocities[axis];
  const a = curve.accelerations[axis];
  const gap = chord(curve, piece, axis) - v[piece] - (a[piece] * step) / 2;
  const faster = v[piece + 1] - v[piece] - a[piece] * step;
  const harder = (a[piece + 1] - a[piece]) * step;
  out[at] = curve.positions[axis][piece];
  out[at + 1] = v[piece];
  out[at + 2] = a[piece] / 2;
  out[at + 3] = (10 * gap - 4 * faster + harder / 2) / (step * step);
  out[at + 4] = (-15 * gap + 7 * faster - harder) / (step * step * step);
  out[at + 5] = (6 * gap - 3 * faster + harder / 2) / (step * step * step * step);
}

/** Writes the five Bézier points of one axis of a piece's velocity. Those beside a stop are exactly 0. */
export function writeVelocityPoints(curve: Curve, piece: number, axis: number, out: Float64Array): void {
  const quarter = (curve.times[piece + 1] - curve.times[piece]) / 4;
  out[0] = curve.velocities[axis][piece];
  out[1] = out[0] + curve.accelerations[axis][piece] * quarter;
  out[4] = curve.velocities[axis][piece + 1];
  out[3] = out[4] - curve.accelerations[axis][piece + 1] * quarter;
  out[2] = 5 * chord(curve, piece, axis) - out[0] - out[1] - out[3] - out[4];
}

/** The last piece that starts at or before `time`, or else the first. */
export function pieceAt(times: Float64Array, time: number, pieces = times.length - 1): number {
  let low = 0;
  let high = pieces - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (times[middle] <= time) low = middle;
    else high = middle - 1;
  }
  return low;
}

function chord({ times, positions }: Curve, piece: number, axis: number): number {
  return (positions[axis][piece + 1] - positions[axis][piece]) / (times[piece + 1] - times[piece]);
}

function chordSpeed(curve: Curve, piece: number): number {
  let squared = 0;
  for (let axis = 0; axis < curve.positions.length; axis++) squared += chord(curve, piece, axis) ** 2;
  return Math.sqrt(squared);
}

const besideStop = (speeds: Float64Array, point: number) => speeds[point - 1] === 0 || speeds[point] === 0;

function scale(axes: Float64Array[], point: number, factor: number): void {
  for (const axis of axes) axis[point] = axis[point] * factor + 0;
}

/** The size of a point's velocity plus `lead` times its acceleration. */
function size({ velocities, accelerations }: Curve, point: number, lead: number): number {
  let squared = 0;
  for (let axis = 0; axis < velocities.length; axis++) {
    squared += (velocities[axis][point] + lead * accelerations[axis][point]) ** 2;
  }
  return Math.sqrt(squared);
}

/** The scalar product of a point's vector with a piece's chord velocity. */
function along(curve: Curve, vectors: Float64Array[], point: number, piece: number): number {
  let sum = 0;
  for (let axis = 0; axis < vectors.length; axis++) sum += vectors[axis][point] * chord(curve, piece, axis);
  return sum;
}

/** The slopes of the cubic spline that is at rest beside stops and has parabolas for its first and last pieces. */
function deriveVelocities(curve: Curve, speeds: Float64Array): void {
  const { times, velocities } = curve;
  const last = times.length - 1;
  const upper = new Float64Array(last + 1);
  velocities.forEach((v, axis) => {
    if (last === 1) {
      v.fill(chord(curve, 0, axis));
      return;
    }
    for (let i = 0; i <= last; i++) {
      if (besideStop(speeds, i)) continue;
      const inner = i > 0 && i < last;
      const before = inner ? (times[i + 1] - times[i]) / (times[i + 1] - times[i - 1]) : Math.sign(i);
      const after = 1 - before;
      const mean = (i > 0 ? before * chord(curve, i - 1, axis) : 0) + (i < last ? after * chord(curve, i, axis) : 0);
      const diagonal = inner ? 2 : 1;
      const pivot = diagonal - (i > 0 ? before * upper[i - 1] : 0);
      upper[i] = after / pivot;
      v[i] = ((diagonal + 1) * mean - (i > 0 ? before * v[i - 1] : 0)) / pivot;
    }
    for (let i = last - 1; i >= 0; i--) v[i] -= upper[i] * v[i + 1];
  });
  for (let piece = 0; piece < last; piece++) {
    for (let point = piece; point <= piece + 1; point++) {
      // The slope at either end is extrapolated: one that points sideways means a start from rest.
      const sideways = point === 0 || point === last ? size(curve, point, 0) / 3 : 0;
      const least = speeds[piece] * Math.max(sideways, NEGLIGIBLE * speeds[piece]);
      if (along(curve, velocities, point, piece) < least) scale(velocities, point, 0);
    }
  }
}

/** Averages the cubics that meet at each point. The longer counts for more, as it would stray further. */
function deriveAccelerations(curve: Curve, speeds: Float64Array): void {
  const { times, velocities, accelerations } = curve;
  const last = times.length - 1;
  for (let i = 0; i <= last; i++) {
    if (besideStop(speeds, i)) continue;
    const before = i > 0 ? times[i] - times[i - 1] : 0;
    const after = i < last ? times[i + 1] - times[i] : 0;
    for (let axis = 0; axis < velocities.length; axis++) {
      const v = velocities[axis];
      const arriving = i > 0 ? 4 * v[i] + 2 * v[i - 1] - 6 * chord(curve, i - 1, axis) : 0;
      const leaving = i < last ? 6 * chord(curve, i, axis) - 4 * v[i] - 2 * v[i + 1] : 0;
      accelerations[axis][i] = (before * arriving + after * leaving) / (before * before + after * after);
    }
    const slack = (NEGLIGIBLE * Math.max(speeds[i - 1] ?? 0, speeds[i] ?? 0)) / Math.max(before, after);
    if (size(curve, i, 0) === 0 && size(curve, i, 1) < slack) scale(accelerations, i, 0);
  }
}

function preventRollback(curve: Curve, speeds: Float64Array): void {
  const { times, velocities, accelerations } = curve;
  // A stated velocity that points away from the neighbouring point asks for a turn back within the step.
  const forwards = (piece: number) =>
    speeds[piece] > 0 && along(curve, velocities, piece, piece) >= 0 && along(curve, velocities, piece + 1, piece) >= 0;
  for (let piece = 0; piece < speeds.length; piece++) {
    if (!forwards(piece)) continue;
    for (let point = piece; point <= piece + 1; point++) {
      const lead = ((point === piece ? 1 : -1) * (times[piece + 1] - times[piece])) / 4;
      const speed = along(curve, velocities, point, piece);
      const loss = -lead * along(curve, accelerations, point, piece);
      if (loss > speed) scale(accelerations, point, speed / loss);
    }
  }
  const factors = new Float64Array(times.length).fill(1);
  for (let piece = 0; piece < speeds.length; piece++) {
    if (!forwards(piece)) continue;
    const factor = room(curve, piece, speeds[piece]);
    factors[piece] = Math.min(factors[piece], factor);
    factors[piece + 1] = factor;
  }
  for (let point = 0; point < factors.length; point++) {
    scale(velocities, point, factors[point]);
    scale(accelerations, point, factors[point]);
  }
}

/** The factor on a piece's ends that keeps it going forwards. Any smaller one, on either end, does too. */
function room(curve: Curve, piece: number, speed: number): number {
  const quarter = (curve.times[piece + 1] - curve.times[piece]) / 4;
  const first = size(curve, piece, 0);
  const last = size(curve, piece + 1, 0);
  const start = (first + size(curve, piece, quarter)) / speed;
  const end = (last + size(curve, piece + 1, -quarter)) / speed;
  const rests = first === 0 || last === 0;
  const factor = (rests ? BUDGET_AT_REST : BUDGET) / (start + end);
  if (factor >= 1) return 1;
  return !rests && Math.max(start, end) <= BUDGET && staysPositive(forwardPoints(curve, piece), 4) ? 1 : factor;
}

function forwardPoints(curve: Curve, piece: number): number[] {
  const points = new Float64Array(5);
  let sums = [0, 0, 0, 0, 0];
  for (let axis = 0; axis < curve.positions.length; axis++) {
    writeVelocityPoints(curve, piece, axis, points);
    sums = sums.map((sum, k) => sum + points[k] * chord(curve, piece, axis));
  }
  return sums;
}

/** Whether halving a Bézier curve up to `depth` times shows that it is nowhere negative. */
function staysPositive(points: number[], depth: number): boolean {
  if (points.every((point) => point >= 0)) return true;
  if (depth === 0) return false;
  const [left, right]: number[][] = [[], []];
  for (let row = points; row.length > 0; row = row.slice(1).map((point, k) => (point + row[k]) / 2)) {
    left.push(row[0]);
    right.push(row[row.length - 1]);
  }
  return staysPositive(left, depth - 1) && staysPositive(right, depth - 1);
}
