/** The pulse that stands for a path on a grid of delays, and the tables that undo it. Distances are in points of the grid. */
import { chebyshevAt, chebyshevCoefficients, chebyshevNode } from '../../../prolate/chebyshev.js';
import { PULSE_POINTS, PULSE_STEPS } from '../../kernels/channel/sizes.js';

/** The points of a pulse that lie before the point at or below its delay. */
export const PULSE_LEAD = PULSE_POINTS / 2 - 1;
/** The filter that undoes the pulse reaches this far to each side. */
export const UNDO_POINTS = 10;
/** For a grid twice as fine as the band needs. What folds into the band is then a few 1e-7 of the path. */
const SHARPNESS = 2.3 * PULSE_POINTS;
/** In each point, for the integral of its spectrum. */
const SAMPLES = 4;

/** The exponential of a semicircle, which is near the first prolate function. */
function height(x: number): number {
  return Math.exp(SHARPNESS * (Math.sqrt(Math.max(0, 1 - (x / (PULSE_POINTS / 2)) ** 2)) - 1));
}

function spectrum(turnsPerPoint: number): number {
  let sum = height(0);
  for (let x = 1 / SAMPLES; x < PULSE_POINTS / 2; x += 1 / SAMPLES)
    sum += 2 * height(x) * Math.cos(2 * Math.PI * turnsPerPoint * x);
  return sum / SAMPLES;
}

const UNDO = chebyshevCoefficients(
  Array.from(
    { length: UNDO_POINTS + 1 },
    (_, node) => 1 / spectrum(Math.acos((chebyshevNode(node, UNDO_POINTS) + 1) / 2) / (2 * Math.PI)),
  ),
);

/** One over the pulse's spectrum, up to a quarter turn a point. It is a polynomial in the cosine, and so a short filter. */
export function undo(turnsPerPoint: number): number {
  return chebyshevAt(UNDO, 2 * Math.cos(2 * Math.PI * turnsPerPoint) - 1);
}

/** [step][power][point]: parabolas in the offset from a step's middle. */
export function pulseTable(): Float64Array {
  const table = new Float64Array(PULSE_STEPS * 3 * PULSE_POINTS);
  const reach = Math.sqrt(3) / 4;
  for (let step = 0; step < PULSE_STEPS; step++) {
    for (let point = 0; point < PULSE_POINTS; point++) {
      const [before, middle, after] = [-reach, 0, reach].map((offset) =>
        height(point - PULSE_LEAD - (step + 0.5 + offset) / PULSE_STEPS),
      );
      const terms = [middle, (after - before) / (2 * reach), (after + before - 2 * middle) / (2 * reach ** 2)];
      for (const [power, term] of terms.entries()) table[(3 * step + power) * PULSE_POINTS + point] = term;
    }
  }
  return table;
}
