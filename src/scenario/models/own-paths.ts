/** A list of paths that the user brings, from a ray tracer, a sounder or another model. */
import { type Static, Type } from '@sinclair/typebox';
import { COMPONENTS } from '../components.js';
import { closed, oneOf, quantity } from '../fields.js';
import { checkLimit, LIMITS } from '../limits.js';
import { bandwidthHz, type Radio, SPEED_OF_LIGHT_MPS } from '../radio.js';
import { SIZE_LIMIT } from '../validate.js';
import { defineModel, invalid } from './model.js';
import { latestS } from './places.js';

/** 3,000 km. A larger delay is one in another unit. */
const LATEST_S = 0.01;
/** A path between two elements may come this much before the one between their nodes: 30 m, and half the early taps. */
const EARLIEST = { timeS: 1e-7, taps: 3 };
const LARGEST_GAIN = 10 ** (LIMITS.gainDb / 20);

const azimuth = (from: string) =>
  Type.Optional(quantity(-360, 360, `${from}, in degrees counter-clockwise from +x.`, 30));
const elevation = (from: string) => Type.Optional(quantity(-90, 90, `${from}, in degrees above level. Default: 0.`, 0));

const path = {
  kind: oneOf(COMPONENTS, 'The component that it counts toward. K is that of `los`. Default: `diffuse`.'),
  delayS: Type.Number({
    description: 'In seconds. It is used as it is, whatever `delayReference` says.',
    examples: [1e-7],
  }),
  dopplerHz: Type.Number({ description: 'In Hz, positive while the path shortens. Default: 0.', examples: [500] }),
  gain: Type.Array(Type.Number({ minimum: -LARGEST_GAIN, maximum: LARGEST_GAIN }), {
    minItems: 2,
    maxItems: 2,
    description: 'Complex amplitude at `timeS` as [real, imaginary], with the carrier phase.',
    examples: [[1e-4, 0]],
  }),
  departureAzimuthDeg: azimuth('From the first node along the path'),
  departureElevationDeg: elevation('From the first node along the path'),
  arrivalAzimuthDeg: azimuth('From the second node back along the path'),
  arrivalElevationDeg: elevation('From the second node back along the path'),
};

const dropped = { description: 'Dropped. It lets an entry of `/paths` be used as it is.' };
const PathInputSchema = closed(
  {
    ...path,
    kind: Type.Optional(path.kind),
    dopplerHz: Type.Optional(path.dopplerHz),
    walls: Type.Optional(Type.Integer(dropped)),
    grounds: Type.Optional(Type.Integer(dropped)),
    reflectionsM: Type.Optional(Type.Array(Type.Array(Type.Number()), dropped)),
    scatterer: Type.Optional(Type.Integer(dropped)),
    positionM: Type.Optional(Type.Array(Type.Number(), dropped)),
    velocityMps: Type.Optional(Type.Array(Type.Number(), dropped)),
  },
  'One path between isotropic antennas at the node origins.',
);

const list = {
  maxItems: LIMITS.listedPaths,
  description: 'For `paths`: H = Σ gain · exp(j2π(dopplerHz · (t − timeS) − Δf · delayS)).',
  [SIZE_LIMIT]: 'keep the strongest',
};
const timeS = quantity(-LIMITS.timeS, LIMITS.timeS, 'For `paths`: when the gains hold, in seconds. Default: 0.', 0);

const OwnPathsEnvironmentSchema = closed(
  { model: Type.Literal('paths'), timeS, paths: Type.Array(closed(path, 'One path.'), list) },
  'A list of paths of your own.',
);

export type OwnPathsEnvironment = Static<typeof OwnPathsEnvironmentSchema>;
export type OwnPath = OwnPathsEnvironment['paths'][number];

export const ownPaths = defineModel({
  names: ['paths'],
  noun: 'a list of paths',
  fields: { timeS, paths: Type.Array(PathInputSchema, list) },
  schema: OwnPathsEnvironmentSchema,
  placed: false,
  bodies: false,
  absoluteLevels: true,
  polarized: false,
  selfLinks: false,
  components: COMPONENTS,
  tolerates: { shadowing: false },

  resolve({ timeS = 0, paths }, { radio }): OwnPathsEnvironment {
    if (!paths) throw invalid('paths', 'is missing; give a list such as [{"delayS": 0, "gain": [1, 0]}]');
    return { model: 'paths', timeS: timeS + 0, paths: paths.map((each, k) => resolvePath(each, radio, `paths/${k}`)) };
  },

  checkSize({ timeS, paths }, setting) {
    const fastestHz = paths.reduce((most, { dopplerHz }) => Math.max(most, Math.abs(dopplerHz)), 0);
    const cycles = fastestHz * (latestS(setting) + Math.abs(timeS));
    const remedy = 'rounding would spoil the phase, so keep the times nearer to 0';
    checkLimit(cycles, LIMITS.wavelengths, '/durationS', 'Doppler cycles since t = 0', remedy);
  },

  pathCounts: ({ paths }) => ({ listed: paths.length }),
  pace: ({ paths }) => ({ dopplerHz: paths.reduce((most, { dopplerHz }) => Math.max(most, Math.abs(dopplerHz)), 0) }),
  outline: (environment) => ({ ...environment, paths: [] }),
});

function resolvePath(input: Static<typeof PathInputSchema>, radio: Radio, key: string): OwnPath {
  const { kind = 'diffuse', delayS, dopplerHz = 0, gain } = input;
  if (delayS < -Math.min(EARLIEST.timeS, EARLIEST.taps / bandwidthHz(radio))) {
    throw invalid(`${key}/delayS`, `${delayS} s would arrive before it is sent; count the delays from the first path`);
  }
  if (delayS > LATEST_S) {
    throw invalid(`${key}/delayS`, `${delayS} s is past the limit of ${LATEST_S} s; check that it is in seconds`);
  }
  // Both ends and a scatterer, which counts twice, at the limit of speed.
  const mostHz = Math.ceil((4 * LIMITS.speedMps * radio.carrierHz) / SPEED_OF_LIGHT_MPS);
  if (Math.abs(dopplerHz) > mostHz) {
    const message = `${dopplerHz} Hz is past the ${mostHz} Hz that any motion gives at this carrier; give the shift alone, in Hz`;
    throw invalid(`${key}/dopplerHz`, message);
  }
  const resolved: OwnPath = { kind, delayS: delayS + 0, dopplerHz: dopplerHz + 0, gain: [gain[0] + 0, gain[1] + 0] };
  for (const end of ['departure', 'arrival'] as const) {
    const [azimuthDeg, elevationDeg] = [input[`${end}AzimuthDeg`], input[`${end}ElevationDeg`]];
    if (azimuthDeg !== undefined) {
      resolved[`${end}AzimuthDeg`] = azimuthDeg + 0;
      resolved[`${end}ElevationDeg`] = (elevationDeg ?? 0) + 0;
    } else if (elevationDeg !== undefined) {
      throw invalid(`${key}/${end}AzimuthDeg`, `is missing; give it, or remove ${end}ElevationDeg`);
    }
  }
  return resolved;
}
