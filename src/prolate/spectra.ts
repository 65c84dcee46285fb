/** Fourier integrals of a basis's weights, by way of their Legendre series, at a cost that no frequency raises. */
import type { ProlateBasis } from './basis.js';

function legendre(x: number, count: number): Float64Array {
  const values = new Float64Array(count);
  values[0] = 1;
  values[1] = x;
  for (let n = 2; n < count; n++) values[n] = ((2 * n - 1) * x * values[n - 1] - (n - 1) * values[n - 2]) / n;
  return values;
}

/** The Gauss-Legendre rule on −1 to 1, by Newton's method. */
export function gaussRule(count: number): { x: number; weight: number }[] {
  return Array.from({ length: count }, (_, k) => {
    let x = Math.cos((Math.PI * (k + 0.75)) / (count + 0.5));
    let slope = 1;
    for (let step = 0; step < 5; step++) {
      const values = legendre(x, count + 1);
      slope = (count * (values[count - 1] - x * values[count])) / (1 - x * x);
      x -= values[count] / slope;
    }
    return { x, weight: 2 / ((1 - x * x) * slope * slope) };
  });
}

/** The spherical Bessel functions j₀(x), j₁(x), … for x ≥ 0. */
export function sphericalBessel(x: number, count: number): Float64Array {
  const values = new Float64Array(count);
  values[0] = x === 0 ? 1 : Math.sin(x) / x;
  // The recurrence is stable upward while n < x, and beyond that only as ratios taken downward.
  const upward = Math.min(count - 1, Math.floor(x));
  for (let n = 1; n <= upward; n++) {
    values[n] = ((2 * n - 1) / x) * values[n - 1] - (n === 1 ? Math.cos(x) / x : values[n - 2]);
  }
  let ratio = 0;
  for (let n = count + 40; n > upward && upward < count - 1; n--) {
    ratio = x / (2 * n + 1 - x * ratio);
    if (n < count) values[n] = ratio;
  }
  for (let n = upward + 1; n < count; n++) values[n] *= values[n - 1];
  return values;
}

/** ½∫ w(x)·exp(jωx) dx over −1 ≤ x ≤ 1, for the weight w of each node: real and imaginary parts as [node][ω]. */
export function weightSpectra(basis: ProlateBasis, omegasRad: ArrayLike<number>): [Float64Array, Float64Array] {
  const { size } = basis;
  const terms = Math.ceil(Math.max(size, basis.halfBandRad)) + 24;
  const series = new Float64Array(size * terms);
  for (const { x, weight } of gaussRule(terms)) {
    const [weights, values] = [basis.weightsAt(x), legendre(x, terms)];
    for (let node = 0; node < size; node++) {
      for (let n = 0; n < terms; n++) series[node * terms + n] += (n + 0.5) * weight * weights[node] * values[n];
    }
  }
  const columns = omegasRad.length;
  const [re, im] = [new Float64Array(size * columns), new Float64Array(size * columns)];
  for (let column = 0; column < columns; column++) {
    // ½∫ Pₙ(x)·exp(jωx) dx = jⁿ·jₙ(ω)
    const bessel = sphericalBessel(Math.abs(omegasRad[column]), terms);
    for (let n = 0; n < terms; n++) bessel[n] *= (n & 2 ? -1 : 1) * (n & 1 ? Math.sign(omegasRad[column]) : 1);
    for (let node = 0; node < size; node++) {
      for (let n = 0; n < terms; n++)
        (n & 1 ? im : re)[node * columns + column] += series[node * terms + n] * bessel[n];
    }
  }
  return [re, im];
}
