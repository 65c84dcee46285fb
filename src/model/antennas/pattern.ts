import { LRUCache } from 'lru-cache';
import type { Pattern } from '../../scenario/schema.js';
import { createSampledPattern } from './pattern-sampled.js';
import { tilt } from './pattern-tilted.js';

/** An element's gain by direction, in its own frame: azimuth counter-clockwise from boresight, elevation upwards. */
export interface AntennaPattern {
  /** The square root of the power gain. Any azimuth will do. */
  amplitude(azimuthRad: number, elevationRad: number): number;
  readonly kind: Extract<Pattern, string> | 'sampled' | 'tilted';
  /** No direction has a larger amplitude. */
  readonly peakAmplitude: number;
  /**
   * A bound on the error of interpolating the amplitude along a smooth path within `coneRad` of a direction, from
   * points `stepRad` apart, with a scheme of high order that resolves 20 radians of phase per radian. It is 0 where
   * the pattern is that smooth. Where its slope changes by J it is about J·step/4, and where its third derivative
   * reaches M, M·(step/2)³.
   */
  samplingError(azimuthRad: number, elevationRad: number, coneRad: number, stepRad: number): number;
  /** Of a tilted pattern: the one that it turns, and by how much. */
  readonly upright?: AntennaPattern;
  readonly tiltRad?: number;
  /** Of a sampled pattern: its numbers, for a kernel that evaluates it. */
  table?(): number[];
}

/** How fast a pattern's amplitude is taken to vary with angle; `samplingError` covers any that is sharper. */
export const PATTERN_PER_RAD = 20;

/** A singular point at the poles has a spectrum that falls as exp(−20·distance): 1e-7 from this far away. */
const CLEAR_OF_POLE_RAD = 0.8;

const fromPoleRad = (elevationRad: number, coneRad: number) =>
  Math.max(0, Math.PI / 2 - Math.abs(elevationRad) - coneRad);

const ISOTROPIC: AntennaPattern = { amplitude: () => 1, kind: 'isotropic', peakAmplitude: 1, samplingError: () => 0 };

/** The directivity of a half-wave dipole is 4/Cin(2π), or 2.15 dBi. */
const DIPOLE_PEAK = Math.sqrt(4 / 2.437653393057224);

const DIPOLE: AntennaPattern = {
  kind: 'dipole',
  peakAmplitude: DIPOLE_PEAK,
  /** cos(π/2 · sin θ)/cos θ, written so that it does not cancel along the axis. */
  amplitude(_azimuthRad, elevationRad) {
    const cos = Math.abs(Math.cos(elevationRad));
    return (DIPOLE_PEAK * Math.sin(((Math.PI / 2) * cos * cos) / (1 + Math.abs(Math.sin(elevationRad))))) / cos;
  },
  /** Around the axis the amplitude is a cone, of slope π/4 times the peak. */
  samplingError(_azimuthRad, elevationRad, coneRad, stepRad) {
    const distanceRad = fromPoleRad(elevationRad, coneRad);
    if (distanceRad > CLEAR_OF_POLE_RAD || stepRad === 0) return 0;
    return (Math.PI / 4) * DIPOLE_PEAK * stepRad * Math.min(0.6, (stepRad / distanceRad) ** 2 / 2);
  },
};

// 3GPP TR 38.901, table 7.3-1: 8 dBi, less 12 dB · (angle/65°)² in each plane, and at most 30 dB in all.
const SECTOR_PEAK = 10 ** (8 / 20);
export const SECTOR_FLOOR = 10 ** ((8 - 30) / 20);
export const SECTOR_DECAY = ((12 / 20) * Math.LN10) / ((65 * Math.PI) / 180) ** 2;
/** Where the beam meets the floor, as a radius in the plane of azimuth and elevation, and its slope there. */
const SECTOR_EDGE_RAD = Math.sqrt(Math.log(SECTOR_PEAK / SECTOR_FLOOR) / SECTOR_DECAY);
const SECTOR_EDGE_SLOPE = 2 * SECTOR_DECAY * SECTOR_EDGE_RAD * SECTOR_FLOOR;

const centred = (angleRad: number) => angleRad - 2 * Math.PI * Math.round(angleRad / (2 * Math.PI));

const SECTOR: AntennaPattern = {
  kind: 'sector',
  peakAmplitude: SECTOR_PEAK,
  amplitude(azimuthRad, elevationRad) {
    return Math.max(
      SECTOR_FLOOR,
      SECTOR_PEAK * Math.exp(-SECTOR_DECAY * (centred(azimuthRad) ** 2 + elevationRad ** 2)),
    );
  },
  /** The beam's edge is a kink. The poles are steps, since the standard's gain there depends on the azimuth. */
  samplingError(azimuthRad, elevationRad, coneRad, stepRad) {
    if (stepRad === 0) return 0;
    const distanceRad = fromPoleRad(elevationRad, coneRad);
    if (distanceRad === 0) return SECTOR_PEAK;
    const stretch = 1 / Math.sin(distanceRad);
    const beyondEdgeRad = Math.sqrt(centred(azimuthRad) ** 2 + elevationRad ** 2) - SECTOR_EDGE_RAD;
    if (beyondEdgeRad > coneRad * stretch) return 0;
    const edge = beyondEdgeRad < -coneRad * stretch ? 0 : (SECTOR_EDGE_SLOPE * stretch * stepRad) / 2;
    const pole = distanceRad > CLEAR_OF_POLE_RAD ? 0 : SECTOR_PEAK * (stretch * stepRad) ** 3;
    return Math.min(SECTOR_PEAK, edge + pole);
  },
};

const NAMED = { isotropic: ISOTROPIC, dipole: DIPOLE, sector: SECTOR };

/** The elements of an array mostly share a pattern, and engines tell that by identity. */
const recent = new LRUCache<string, AntennaPattern>({ max: 16 });

/** A positive tilt is downwards. */
export function createPattern(pattern: Pattern, tiltDeg = 0): AntennaPattern {
  if (tiltDeg === 0 || pattern === 'isotropic') {
    return typeof pattern === 'string' ? NAMED[pattern] : shared([pattern], () => createSampledPattern(pattern));
  }
  return shared([pattern, tiltDeg], () => {
    const upright = createPattern(pattern);
    const tiltRad = (tiltDeg * Math.PI) / 180;
    return { kind: 'tilted', peakAmplitude: upright.peakAmplitude, upright, tiltRad, ...tilt(upright, tiltRad) };
  });
}

function shared(definition: unknown[], create: () => AntennaPattern): AntennaPattern {
  const key = JSON.stringify(definition);
  const pattern = recent.get(key) ?? create();
  recent.set(key, pattern);
  return pattern;
}
