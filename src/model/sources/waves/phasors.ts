import { type Complexes, complexes } from '../../paths/path-source.js';

const STEPS = 256;
const STEP_RAD = (2 * Math.PI) / STEPS;
/** The cosine and the sine of each step. */
const TABLE = Float64Array.from({ length: 2 * STEPS }, (_, k) => (k % 2 ? Math.sin : Math.cos)((k >> 1) * STEP_RAD));

/**
 * exp(j2π(scale · value + shift)) for each value, to float64's rounding. A new seed needs thousands, and a table with
 * a short series spares the calls of `Math.cos` and `Math.sin`. The values may be a part of the result.
 */
export function phasors(values: Float64Array, scale = 1, shift = 0, result = complexes(values.length)): Complexes {
  const { re, im } = result;
  for (let k = 0; k < values.length; k++) {
    const turns = scale * values[k] + shift;
    const place = (turns - Math.floor(turns)) * STEPS;
    const step = (place + 0.5) | 0;
    const x = (place - step) * STEP_RAD;
    const squared = x * x;
    const sin = x * (1 - squared * (1 / 6 - squared * (1 / 120)));
    const cos = 1 - squared * (1 / 2 - squared * (1 / 24 - squared * (1 / 720)));
    const at = 2 * (step % STEPS);
    re[k] = TABLE[at] * cos - TABLE[at + 1] * sin;
    im[k] = TABLE[at + 1] * cos + TABLE[at] * sin;
  }
  return result;
}

export const TURNS_PER_RAD = 0.5 / Math.PI;
