/** The user's own list of paths. Nodes supply their arrays and the way that those face. */
import type { OwnPath, OwnPathsEnvironment } from '../../scenario/models/own-paths.js';
import { SPEED_OF_LIGHT_MPS } from '../../scenario/radio.js';
import type { Scenario } from '../../scenario/schema.js';
import type { World } from '../link.js';
import { complexes } from '../paths/path-source.js';
import { ignoredMotion, missingAngles } from '../warnings/delay-line-warnings.js';
import { areUneven, asListed, tonesOf } from './waves/plane-waves.js';
import { steadySource } from './waves/stretches.js';

/** Of a path's arrays here. */
const PATH_BYTES = 150;

export function createOwnPathsWorld(scenario: Scenario, { paths, timeS }: OwnPathsEnvironment): World {
  const gains = complexes(paths.length);
  for (const [k, { gain }] of paths.entries()) [gains.re[k], gains.im[k]] = gain;
  const directions = [directionsOf(paths, 'departure'), directionsOf(paths, 'arrival')];
  const waves = {
    originS: timeS,
    growthPerS: 0,
    wavelengthM: SPEED_OF_LIGHT_MPS / scenario.radio.carrierHz,
    taps: paths.map(({ kind, delayS }) => ({ component: kind, delayS, count: 1 })),
    dopplerHz: Float64Array.from(paths, ({ dopplerHz }) => dopplerHz),
    gains: () => gains,
  };
  return {
    scenario,
    reference: 'origin',
    reflects: false,
    bytes: PATH_BYTES * paths.length,
    pathSource(tx, rx) {
      const ends = asListed(scenario, tx, rx).map((terminal, end) => {
        const { motion } = terminal;
        const headingRad = motion.headingRad(Math.max(motion.fromS, Math.min(motion.toS, timeS)));
        return { terminal, headingRad, directions: directions[end] };
      });
      return steadySource(tonesOf({ ...waves, ends }, tx), areUneven([tx, rx]));
    },
    listScatterers: () => [],
    warnings: () => [
      paths.some(({ dopplerHz }) => dopplerHz !== 0) ? undefined : ignoredMotion(scenario, 'the paths’ dopplerHz'),
      missingAngles(scenario, paths),
    ],
  };
}

function directionsOf(paths: OwnPath[], end: 'departure' | 'arrival'): Float64Array {
  const directions = new Float64Array(3 * paths.length);
  for (const [k, path] of paths.entries()) {
    const azimuthDeg = path[`${end}AzimuthDeg`];
    if (azimuthDeg === undefined) continue;
    const [azimuthRad, elevationRad] = [azimuthDeg, path[`${end}ElevationDeg`] ?? 0].map(
      (deg) => (deg * Math.PI) / 180,
    );
    const level = Math.cos(elevationRad);
    directions.set([level * Math.cos(azimuthRad), level * Math.sin(azimuthRad), Math.sin(elevationRad)], 3 * k);
  }
  return directions;
}
