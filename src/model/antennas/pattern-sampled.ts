import type { SampledPattern } from '../../scenario/schema.js';
import { rememberCones } from './cones.js';
import { type Bounds, Cut } from './pattern-cut.js';

/** Cuts that contradict each other can multiply to more than their peak. The excess levels off at this share of it. */
const HEADROOM = 0.1;

/**
 * A whole pattern from two cuts, h(φ) and v(θ), as amplitudes. With w = (1 + cos φ)/2 weighing ahead against behind:
 *
 *     vertical = w·v(θ) + (1 − w)·v(180° − θ)
 *     shared   = w·max(h(0), v(0)) + (1 − w)·max(h(180°), v(180°))
 *     √G       = peak · vertical · (1 − f + f·h(φ)/shared)
 *
 * So the losses of the cuts add, but for what they share where they cross. f = (1 − sin¹⁶θ)² is 1 until about 45°,
 * and then lets the azimuth fade, which has no meaning at the poles.
 */
export function createSampledPattern(pattern: SampledPattern) {
  const [h, v] = [new Cut(pattern.horizontal), new Cut(pattern.vertical)];
  const gain = 10 ** (pattern.peakGainDbi / 20);
  const ceiling = Math.max(h.peak, v.peak);
  const margin = HEADROOM * ceiling;
  const peakAmplitude = gain * (ceiling + margin);
  // The floor keeps the quotient finite where both cuts cross in a null.
  const [ahead, behind] = [0, Math.PI].map((at) => Math.max(h.amplitude(at), v.amplitude(at), 1e-10 * ceiling));
  const sharedAt = (front: number) => front * ahead + (1 - front) * behind;

  function amplitude(azimuthRad: number, elevationRad: number): number {
    const front = (1 + Math.cos(azimuthRad)) / 2;
    const vertical = front * v.amplitude(elevationRad) + (1 - front) * v.amplitude(Math.PI - elevationRad);
    let steep = Math.sin(elevationRad);
    for (let doubling = 0; doubling < 4; doubling++) steep *= steep;
    const level = (1 - steep) * (1 - steep);
    const joined = vertical * (1 - level + (level * h.amplitude(azimuthRad)) / sharedAt(front));
    return gain * (joined <= ceiling ? joined : ceiling + margin * Math.tanh((joined - ceiling) / margin));
  }

  /** Carries bounds on the derivatives along a great circle through the formula, term by term. Not for a cone with a pole. */
  function derivatives(azimuthRad: number, elevationRad: number, coneRad: number): Bounds {
    const steepestRad = Math.abs(elevationRad) + coneRad;
    const [secant, sine] = [1 / Math.cos(steepestRad), Math.sin(steepestRad)];
    const tangent = sine * secant;
    const azimuth: Bounds = [0, secant, 2 * tangent * secant, 2 * secant * (1 + 4 * tangent * tangent)];
    const elevation: Bounds = [0, 1, tangent, 1 + 3 * tangent * tangent];
    const reachRad = coneRad * secant;
    const offRad = Math.acos(Math.cos(azimuthRad));
    const mostFront = (1 + Math.cos(Math.max(0, offRad - reachRad))) / 2;
    const leastFront = (1 + Math.cos(Math.min(Math.PI, offRad + reachRad))) / 2;
    const half = (weight: number, angleRad: number) =>
      product(compose([weight, 0.5, 0.5, 0.5], azimuth), compose(v.bounds(angleRad, coneRad), elevation));
    const vertical = sum(half(mostFront, elevationRad), half(1 - leastFront, Math.PI - elevationRad));

    const inverse = 1 / Math.min(sharedAt(mostFront), sharedAt(leastFront));
    const swing = Math.abs(ahead - behind) / 2;
    const slope = Math.min(swing, Math.sqrt((2 * swing) / inverse));
    const unshared = compose([inverse, inverse ** 2, 2 * inverse ** 3, 6 * inverse ** 4], [0, slope, swing, slope]);
    const horizontal = compose(product(h.bounds(azimuthRad, reachRad), unshared), azimuth);
    // sin θ and its derivatives along a great circle are at most 1.
    const low = sine ** 13;
    const steep = compose([0, 16 * low * sine * sine, 240 * low * sine, 3360 * low], [0, 1, 1, 1]);
    const level = compose([1, 2, 2, 0], steep);
    const faded: Bounds = [2 * low * sine ** 3, level[1], level[2], level[3]];
    const joined = product(vertical, sum(faded, product(level, horizontal)));
    const highest = amplitude(azimuthRad, elevationRad) / gain + joined[1] * coneRad;
    return Math.min(joined[0], highest) <= ceiling ? joined : compose([0, 1, 0.77 / margin, 2 / margin ** 2], joined);
  }

  const around = rememberCones(derivatives);

  function samplingError(azimuthRad: number, elevationRad: number, coneRad: number, stepRad: number): number {
    if (stepRad === 0) return 0;
    if (Math.abs(elevationRad) + coneRad >= Math.PI / 2) return 2 * peakAmplitude;
    const bounds = around(azimuthRad, elevationRad, coneRad);
    const third = (bounds[3] * stepRad * stepRad * stepRad) / 8;
    return Math.min(2 * peakAmplitude, gain * Math.min(third, 2 * bounds[1] * stepRad));
  }

  function table(): number[] {
    const horizontal = h.table();
    return [gain, ceiling, margin, ahead, behind, horizontal.length, ...horizontal, ...v.table()];
  }

  return { amplitude, kind: 'sampled' as const, peakAmplitude, samplingError, table };
}

function sum(f: Bounds, g: Bounds): Bounds {
  return [f[0] + g[0], f[1] + g[1], f[2] + g[2], f[3] + g[3]];
}

function product(f: Bounds, g: Bounds): Bounds {
  return [
    f[0] * g[0],
    f[1] * g[0] + f[0] * g[1],
    f[2] * g[0] + 2 * f[1] * g[1] + f[0] * g[2],
    f[3] * g[0] + 3 * (f[2] * g[1] + f[1] * g[2]) + f[0] * g[3],
  ];
}

/** Bounds on f(g(x)), by the chain rule. */
function compose(f: Bounds, g: Bounds): Bounds {
  return [
    f[0],
    f[1] * g[1],
    f[2] * g[1] * g[1] + f[1] * g[2],
    g[1] * (f[3] * g[1] * g[1] + 3 * f[2] * g[2]) + f[1] * g[3],
  ];
}
