/** Plane waves between two arrays, as tones: equation 7.5-22 of 3GPP TR 38.901, with its polarisation model 2. */
import type { Scenario } from '../../../scenario/schema.js';
import type { AntennaElement, Terminal } from '../../antennas/terminal.js';
import { type Complexes, complexes, type ToneRun, type ToneSet, type ToneTap } from '../../paths/path-source.js';
import { phasors } from './phasors.js';

/** About how many gains one set keeps, at 16 bytes each. */
const KEPT_GAINS = 2 ** 19;

export interface WaveEnd {
  readonly terminal: Terminal;
  readonly headingRad: number;
  /** For each wave, [x, y, z] of the unit vector from this end along it. It is 0 where the direction is unknown. */
  readonly directions: Float64Array;
}

export interface PlaneWaves {
  readonly originS: number;
  readonly growthPerS: number;
  readonly wavelengthM: number;
  readonly taps: readonly ToneRun[];
  readonly dopplerHz: Float64Array;
  /** The model's own two ends, whichever of them sends. */
  readonly ends: readonly WaveEnd[];
  /** At `originS`, between isotropic elements with these slants at the two reference points. */
  gains(firstSlantRad: number, secondSlantRad: number): Complexes;
}

/** A link's ends in the order of the scenario's nodes, so that it is the same link in both directions. */
export function asListed({ nodes }: Scenario, tx: Terminal, rx: Terminal): Terminal[] {
  return nodes.find(({ id }) => id === tx.id || id === rx.id)?.id === rx.id ? [rx, tx] : [tx, rx];
}

/** Whether patterns or polarisations can make one element pair much stronger than another. */
export function areUneven(ends: readonly Terminal[]): boolean {
  const differs = (a: AntennaElement, b: AntennaElement) => a.slantRad !== b.slantRad || !looksAlike(a, b);
  return ends.some(({ elements }) => elements.some((element) => differs(element, elements[0])));
}

/** `tx` is one of the two ends. */
export function tonesOf(waves: PlaneWaves, tx: Terminal): ToneSet {
  const { originS, growthPerS, dopplerHz, ends } = waves;
  const reversed = ends[0].terminal !== tx;
  const responses = ends.map((end) => responder(end, waves.wavelengthM));
  const bySlants = new Map<string, Complexes>();
  const keyOf = (rx = -1, tx = -1) => (reversed ? ((rx + 1) << 16) | (tx + 1) : ((tx + 1) << 16) | (rx + 1));

  function factorsOf(key: number): [Complexes, Complexes, Complexes] {
    const [a, b] = [key >> 16, key & 0xffff].map(
      (index, end) => ends[end].terminal.elements[index - 1] ?? ends[end].terminal.reference,
    );
    const slants = `${a.slantRad} ${b.slantRad}`;
    const gains = bySlants.get(slants) ?? waves.gains(a.slantRad, b.slantRad);
    if (bySlants.size < 16) bySlants.set(slants, gains);
    return [gains, responses[0](a), responses[1](b)];
  }

  // A tap of its own takes as much memory as some twenty gains.
  const tapsOf = kept(dopplerHz.length + 20 * waves.taps.length, (key: number): ToneTap[] => {
    const { re, im } = product(...factorsOf(key));
    let to = 0;
    return waves.taps.map(({ component, delayS, count }) => {
      to += count;
      const own = (all: Float64Array) => all.subarray(to - count, to);
      return { component, delayS, dopplerHz: own(dopplerHz), gainRe: own(re), gainIm: own(im) };
    });
  });

  return {
    originS,
    growthPerS,
    taps: (rx, tx) => tapsOf(keyOf(rx, tx)),
    waves: { taps: waves.taps, dopplerHz, factors: (rx, tx) => factorsOf(keyOf(rx, tx)) },
    directions(tone) {
      const [first, second] = ends.map(({ directions }) => {
        const toward = directions.subarray(3 * tone, 3 * tone + 3);
        return toward.some((part) => part !== 0) ? toward : undefined;
      });
      return reversed ? { departure: second, arrival: first } : { departure: first, arrival: second };
    },
  };
}

/** Remembers results of this many gains each, and starts anew when they are too many. */
function kept<Key, Value>(gains: number, make: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => {
    let value = known.get(key);
    if (value === undefined) {
      if (known.size * gains > KEPT_GAINS) known.clear();
      value = make(key);
      known.set(key, value);
    }
    return value;
  };
}

/** Gives an element's pattern toward each wave, with the phase of its offset from the reference point. */
function responder(end: WaveEnd, wavelengthM: number): (element: AntennaElement) => Complexes {
  const { terminal, headingRad, directions } = end;
  const count = directions.length / 3;
  const amplitudesOf = kept(count, (element: AntennaElement) => amplitudes(end, element));
  const responseOf = kept(count, (element: AntennaElement) => {
    const sizes = amplitudesOf(terminal.elements.find((other) => looksAlike(element, other)) ?? element);
    const [forward, left, up] = element.offsetM.map((m, axis) => (m - terminal.reference.offsetM[axis]) / wavelengthM);
    const east = forward * Math.cos(headingRad) - left * Math.sin(headingRad);
    const north = forward * Math.sin(headingRad) + left * Math.cos(headingRad);
    const { re, im } = complexes(count);
    if (forward === 0 && left === 0 && up === 0) return { re: sizes, im };
    addAlong(directions, [east, north, up], 1, re);
    phasors(re, 1, 0, { re, im });
    for (let k = 0; k < count; k++) {
      re[k] *= sizes[k];
      im[k] *= sizes[k];
    }
    return { re, im };
  });
  // The two elements of a cross-polar pair share one response.
  const isTwin = (a: AntennaElement, b: AntennaElement) =>
    looksAlike(a, b) && a.offsetM.every((m, axis) => m === b.offsetM[axis]);
  return kept(count, (element) => responseOf(terminal.elements.find((other) => isTwin(element, other)) ?? element));
}

function looksAlike(a: AntennaElement, b: AntennaElement): boolean {
  return a.pattern === b.pattern && a.azimuthRad === b.azimuthRad;
}

function amplitudes({ headingRad, directions }: WaveEnd, { pattern, azimuthRad }: AntennaElement): Float64Array {
  const sizes = new Float64Array(directions.length / 3).fill(1);
  for (let k = 0; pattern.kind !== 'isotropic' && k < sizes.length; k++) {
    const x = directions[3 * k];
    const y = directions[3 * k + 1];
    const z = directions[3 * k + 2];
    if (x === 0 && y === 0 && z === 0) continue;
    sizes[k] = pattern.amplitude(Math.atan2(y, x) - headingRad - azimuthRad, Math.atan2(z, Math.sqrt(x * x + y * y)));
  }
  return sizes;
}

function product({ re: aRe, im: aIm }: Complexes, { re: bRe, im: bIm }: Complexes, { re: cRe, im: cIm }: Complexes) {
  const out = complexes(aRe.length);
  const { re: outRe, im: outIm } = out;
  for (let k = 0; k < aRe.length; k++) {
    const re = aRe[k] * bRe[k] - aIm[k] * bIm[k];
    const im = aRe[k] * bIm[k] + aIm[k] * bRe[k];
    outRe[k] = re * cRe[k] - im * cIm[k];
    outIm[k] = re * cIm[k] + im * cRe[k];
  }
  return out;
}

/** Adds to each ray's sum the part of a vector along its direction, times a factor. */
export function addAlong(directions: Float64Array, vector: ArrayLike<number>, factor: number, sums: Float64Array) {
  const [x, y, z] = [factor * vector[0], factor * vector[1], factor * vector[2]];
  for (let k = 0; k < sums.length; k++)
    sums[k] += directions[3 * k] * x + directions[3 * k + 1] * y + directions[3 * k + 2] * z;
}
