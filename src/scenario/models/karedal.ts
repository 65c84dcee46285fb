/** The roads that Karedal et al. measured, and free space under the same laws. */
import { FIRST_COMPONENTS } from '../components.js';
import { checkLimit, LIMITS } from '../limits.js';
import { SPEED_OF_LIGHT_MPS } from '../radio.js';
import { type RoadStatistics, roadStatistics, TRAFFIC_SPEED } from '../road-statistics.js';
import {
  type GeometricEnvironment,
  GeometricEnvironmentSchema,
  KAREDAL_FIELDS,
  type RoadSettings,
  type Scatterer,
} from './karedal-schema.js';
import { defineModel, type InputOf, invalid, type Setting } from './model.js';
import {
  checkExtent,
  ends,
  fastestMps,
  largest,
  latestS,
  movingExtentM,
  polylineLengthM,
  resolveCourse,
  resolveScattererMotion,
} from './places.js';

/** Both strips together. */
export const DIFFUSE_PER_METRE = 8;
/** Default counts stop here, so that a day's drive is thinned and not refused. */
export const MOST_BY_DEFAULT = { diffuse: 1_000_000, discrete: LIMITS.shadowedScatterers / 2 };

export const karedal = defineModel({
  names: ['highway', 'rural', 'empty'],
  noun: 'a measured road',
  fields: KAREDAL_FIELDS,
  schema: GeometricEnvironmentSchema,
  placed: true,
  bodies: false,
  absoluteLevels: false,
  polarized: false,
  selfLinks: false,
  components: FIRST_COMPONENTS,
  // It generates nothing, so a preset's counts must not carry over.
  dropsPreset: ['empty'],
  resolve,

  checkSize({ shadowing, static: signs, mobile, road, scatterers }, setting) {
    const shadowed = shadowing ? signs.count + mobile.count : 0;
    const what = 'static and mobile scatterers with shadowing';
    checkLimit(
      shadowed,
      LIMITS.shadowedScatterers,
      '/environment',
      what,
      'lower the counts, or set shadowing to false',
    );
    const trafficM = mobile.count > 0 ? TRAFFIC_SPEED.meanMps * latestS(setting) : 0;
    const extentM = Math.max(largest(road.centerlineM) + trafficM, movingExtentM(scatterers, setting));
    checkExtent(extentM, setting, '/environment');
  },

  pathCounts: ({ static: signs, mobile, diffuse, scatterers }) => ({
    los: 1,
    static: signs.count,
    mobile: mobile.count,
    diffuse: diffuse.count,
    listed: scatterers.length,
  }),

  pace({ mobile, scatterers }) {
    const resting = scatterers.filter(({ velocityMps }) => velocityMps.every((speedMps) => speedMps === 0));
    const laws = new Set(resting.map(({ kind, law, exponent }) => `${kind} ${law} ${exponent}`)).size;
    return {
      scattererMps: Math.max(mobile.count > 0 ? TRAFFIC_SPEED.meanMps : 0, fastestMps(scatterers)),
      // Those at rest under one law are summed together.
      listedRays: scatterers.length - resting.length + laws,
    };
  },

  outline({ road, ...rest }) {
    return {
      ...rest,
      road: road.centerlineM ? { ...road, centerlineM: ends(road.centerlineM) } : road,
      scatterers: [],
    };
  },
});

function resolve(
  input: InputOf<typeof KAREDAL_FIELDS>,
  setting: Setting,
  model: GeometricEnvironment['model'],
): GeometricEnvironment {
  const table = roadStatistics(model);
  const empty = model === 'empty';
  const los = empty ? freeSpace(setting.radio.carrierHz) : table.los;
  const road = resolveRoad(input.road ?? {}, table, setting);
  const lengthM = roadLengthM(road, setting);
  const byDensity = (perMetre: number, most: number) => (empty ? 0 : Math.min(most, Math.round(perMetre * lengthM)));
  const environment = {
    model,
    shadowing: input.shadowing ?? !empty,
    los: {
      enabled: input.los?.enabled ?? true,
      gainDb: input.los?.gainDb ?? los.gainDb,
      exponent: input.los?.exponent ?? los.exponent,
    },
    road,
    static: { count: input.static?.count ?? byDensity(table.static.perMetre, MOST_BY_DEFAULT.discrete) },
    mobile: { count: input.mobile?.count ?? byDensity(table.mobile.perMetre, MOST_BY_DEFAULT.discrete) },
    diffuse: {
      count: input.diffuse?.count ?? byDensity(DIFFUSE_PER_METRE, MOST_BY_DEFAULT.diffuse),
      law: input.diffuse?.law ?? 'distance-product',
      gainDb: input.diffuse?.gainDb ?? table.diffuse.gainDb,
      exponent: input.diffuse?.exponent ?? table.diffuse.exponent,
      offsetM: input.diffuse?.offsetM ?? table.diffuse.offsetM,
      widthM: input.diffuse?.widthM ?? table.diffuse.widthM,
    },
    scatterers: (input.scatterers ?? []).map(resolveScatterer),
  };
  if (environment.static.count + environment.mobile.count + environment.diffuse.count > 0) {
    checkLimit(lengthM, LIMITS.roadLengthM, '/environment/road', 'metres of road', 'give a shorter centreline');
  }
  return environment;
}

/** Friis: (λ / 4π)² at 1 m. */
function freeSpace(carrierHz: number) {
  return { gainDb: 20 * Math.log10(SPEED_OF_LIGHT_MPS / (4 * Math.PI * carrierHz)), exponent: 2 };
}

function resolveScatterer(input: Partial<Scatterer>): Scatterer {
  return {
    ...resolveScattererMotion(input),
    gain: input.gain ? [input.gain[0] + 0, input.gain[1] + 0] : [1, 0],
    exponent: input.exponent ?? 2,
    law: input.law ?? 'path-length',
  };
}

function resolveRoad(input: Partial<RoadSettings>, table: RoadStatistics, { nodes }: Setting): RoadSettings {
  const lanes = { widthM: input.widthM ?? table.widthM, lanes: input.lanes ?? table.lanes };
  const course = resolveCourse(input, nodes, 'road');
  if (course?.follow !== undefined) return { ...course, marginM: input.marginM ?? 150, ...lanes };
  if (input.marginM !== undefined) throw invalid('road/marginM', 'is for a road that follows a node; remove it');
  return { centerlineM: course?.centerlineM ?? [-250, 250].map((x) => [x, 0, 0]), ...lanes };
}

/** A track counts as the straight lines between its points. */
function roadLengthM({ centerlineM, follow, marginM = 0 }: RoadSettings, { nodes, durationS }: Setting): number {
  const node = nodes.find(({ id }) => id === follow);
  if (node && !('track' in node)) return Math.hypot(...node.velocityMps) * durationS + 2 * marginM;
  const points = node?.track.positionM ?? centerlineM ?? [];
  return polylineLengthM(points, 2 * marginM);
}
