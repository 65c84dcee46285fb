/** Series in the time x of a piece, from −1 to 1: how many terms they need, and the matrices that sum them. */

export const MOST_MOMENTS = 12;
export const MOST_INSTANTS = 16;

const sizes = new Float64Array(MOST_INSTANTS + 1);

/** The Taylor coefficients of exp(νx + γx²/2), which bound those of a tone with a chirp. The next call overwrites them. */
export function majorants(turnRad: number, chirpRad: number, last: number): Float64Array {
  sizes[0] = 1;
  sizes[1] = turnRad;
  for (let n = 2; n <= last; n++) sizes[n] = (turnRad * sizes[n - 1] + chirpRad * sizes[n - 2]) / n;
  return sizes;
}

/** The error of following such a tone from this many `chebyshevPoints`. */
export function instantsError(turnRad: number, chirpRad: number, instants: number): number {
  return (2 * majorants(turnRad + chirpRad, chirpRad, instants)[instants]) / (1 << instants);
}

/** The error of `momentWeights`, which are nearly the best for a plain tone, and no worse than Taylor's for the rest. */
export function momentsError(turnRad: number, growth: number, chirpRad: number, moments: number): number {
  const plain = majorants(turnRad, 0, moments)[moments];
  return majorants(turnRad + growth, chirpRad, moments)[moments] - plain + (2.5 * plain) / (1 << moments);
}

export function chebyshevPoints(count: number): number[] {
  return Array.from({ length: count }, (_, k) => -Math.cos((Math.PI * (k + 0.5)) / count));
}

export function evenPoints(count: number): number[] {
  return Array.from({ length: count }, (_, k) => (count === 1 ? 0 : (2 * k) / (count - 1) - 1));
}

/** [place][point]: the weights that take a polynomial's values at the points to its values at the places. */
export function lagrangeWeights(points: readonly number[], places: readonly number[]): Float32Array {
  const weight = (x: number, own: number) =>
    points.reduce((product, point) => (point === own ? product : (product * (x - point)) / (own - point)), 1);
  return Float32Array.from(places.flatMap((x) => points.map((own) => weight(x, own))));
}

/** Past the last moment, the series of a tone of 3 rad has died away after this many more terms. */
const TAIL_TERMS = 16;

/**
 * [place][moment]: the weights that take the first powers of w = jν to exp(wx), for |ν| up to `turnRad`. Higher powers
 * are not dropped but reduced modulo the Chebyshev polynomial in ν, which gains a factor of 2 for each moment.
 */
export function momentWeights(moments: number, turnRad: number, places: readonly number[]): Float32Array {
  let modulus = [1];
  for (const root of chebyshevPoints(moments).slice(moments / 2)) {
    const before = modulus;
    modulus = [0, 0, ...before].map((term, n) => term + (before[n] ?? 0) * (root * turnRad) ** 2);
  }
  const weights = new Float64Array(places.length * moments);
  let power = Array.from({ length: moments }, (_, n) => Number(n === 0));
  for (let order = 0, factorial = 1; order < moments + TAIL_TERMS; factorial *= ++order) {
    for (const [place, x] of places.entries()) {
      const term = x ** order / factorial;
      for (let n = 0; n < moments; n++) weights[place * moments + n] += term * power[n];
    }
    const before = power;
    power = before.map((_, n) => (before[n - 1] ?? 0) - before[moments - 1] * modulus[n]);
  }
  return Float32Array.from(weights);
}
