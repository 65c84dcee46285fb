/** The user's own scatterers. */
import type { Component } from '../../../scenario/components.js';
import type { PhysicalScatterer } from '../../../scenario/models/physical-schema.js';
import { StraightMotion } from '../../motion/motion.js';
import { type Echo, EchoField, EchoTable } from './echoes.js';

/** Fewer alike scatterers than this are quicker one by one. */
const FEWEST_IN_CLOUD = 16;
/** Each cloud holds a gain for every listed scatterer, so only so many are made. */
const MOST_CLOUDS = 16;

export interface Loose {
  readonly component: Component;
  readonly motion: StraightMotion;
  readonly echo: Echo;
  readonly rcsM2: number;
  readonly scatterer?: number;
}

export interface Listed {
  /** Diffuse ones at rest, of one cross-section. */
  readonly fields: EchoField[];
  readonly loose: Loose[];
  readonly fastestMps: number;
}

export function sortListed(scatterers: readonly PhysicalScatterer[], wavelengthM: number): Listed {
  const echoes = scatterers.map(({ positionM: [xM, yM, zM], phaseDeg, crossPolarDb = Infinity }): Echo => {
    const phaseRad = (phaseDeg * Math.PI) / 180;
    return {
      xM,
      yM,
      zM,
      verticalRad: phaseRad,
      horizontalRad: phaseRad,
      crossRad: phaseRad,
      crossAmplitude: 10 ** (-crossPolarDb / 20),
    };
  });
  const alike = new Map<number, number[]>();
  for (const [row, { kind, velocityMps, rcsDbsm }] of scatterers.entries()) {
    if (kind !== 'diffuse' || velocityMps.some((speedMps) => speedMps !== 0)) continue;
    const rows = alike.get(rcsDbsm) ?? [];
    alike.set(rcsDbsm, rows);
    rows.push(row);
  }
  const clouds = [...alike].filter(([, rows]) => rows.length >= FEWEST_IN_CLOUD).slice(0, MOST_CLOUDS);
  const inCloud = new Set(clouds.flatMap(([, rows]) => rows));
  const loose = scatterers.flatMap(({ kind, positionM, velocityMps, rcsDbsm }, row) =>
    inCloud.has(row)
      ? []
      : {
          component: kind,
          motion: new StraightMotion(positionM, velocityMps),
          echo: echoes[row],
          rcsM2: 10 ** (rcsDbsm / 10),
          scatterer: row,
        },
  );
  const table = EchoTable.of(clouds.length > 0 ? echoes : []);
  return {
    fields: clouds.map(
      ([rcsDbsm, rows]) => new EchoField(table, 10 ** (rcsDbsm / 10), wavelengthM, Uint32Array.from(rows)),
    ),
    loose,
    fastestMps: loose.reduce((most, { motion }) => Math.max(most, motion.topSpeedMps()), 0),
  };
}
