/** A place with absolute levels: the ground, roads with their clutter and traffic, and buildings. */
import { COMPONENTS } from '../components.js';
import { MATERIAL_BAND_HZ } from '../materials.js';
import type { ScenarioNode } from '../node-schema.js';
import { quoted } from '../printable.js';
import { fieldError } from '../validate.js';
import { defineModel, type InputOf, invalid, type Setting } from './model.js';
import {
  type Building,
  PHYSICAL_FIELDS,
  type PhysicalEnvironment,
  PhysicalEnvironmentSchema,
  type PhysicalRoad,
} from './physical-schema.js';
import { BUILDING_DEFAULTS, SETTINGS, type SettingDefaults } from './physical-settings.js';
import { checkPhysicalSize, physicalPathCounts, searchedWalls } from './physical-size.js';
import { fastestMps, resolveCourse, resolveScattererMotion } from './places.js';
import { GRID_BUILDINGS, GRID_ROADS } from './street-grid.js';

type Input = InputOf<typeof PHYSICAL_FIELDS>;

/** Any lower, an element's reflection in the ground all but cancels it. */
const LOWEST_ELEMENT_M = 0.1;

export const physical = defineModel({
  names: ['physical'],
  noun: 'a physical scene',
  fields: PHYSICAL_FIELDS,
  schema: PhysicalEnvironmentSchema,
  placed: true,
  bodies: true,
  absoluteLevels: true,
  polarized: true,
  selfLinks: true,
  components: COMPONENTS,
  resolve,
  checkSize: checkPhysicalSize,
  checkHeight({ ground }, node, index, heightM) {
    if (ground) checkClearance(node, index, heightM);
  },
  pathCounts: physicalPathCounts,
  searchedWalls,
  pace: ({ traffic, scatterers }) => ({
    scattererMps: Math.max(traffic.perKm > 0 ? traffic.speedMps : 0, fastestMps(scatterers)),
    listedRays: scatterers.length,
    factored: true,
  }),
  outline: (environment) => ({ ...environment, roads: [], buildings: [], scatterers: [] }),
});

function resolve(input: Input, setting: Setting): PhysicalEnvironment {
  checkCarrier(setting.radio.carrierHz);
  if (input.ground !== false) for (const index of setting.nodes.keys()) checkAboveGround(index, setting);
  const name = input.setting ?? 'highway';
  const defaults = SETTINGS[name];
  const hasGrid = name === 'urban' && input.buildings === undefined;
  const roads = (input.roads ?? (hasGrid ? GRID_ROADS : defaults.bare ? [] : [{}])).map((road, index) =>
    resolveRoad(road, defaults, setting.nodes, `roads/${index}`),
  );
  /** What stands along the roads. `none` is how it resolves when it is left out. */
  const along = <Key extends 'roadside' | 'signs' | 'traffic'>(key: Key, none: Partial<SettingDefaults[Key]>) => {
    const given = input[key] ?? (defaults.bare || roads.length === 0 ? false : {});
    const resolved = filled(defaults[key], given === false ? none : (given as typeof none));
    if (roads.length > 0 || Object.keys(none).some((density) => resolved[density as keyof typeof none] === 0))
      return resolved;
    throw invalid(key, 'needs a road, and there is none; add one to "roads", such as {}, or remove it');
  };
  const roadside = along('roadside', { rcsM2PerM: 0, scatterersPerM: 0 });
  if (roadside.farM < roadside.nearM) {
    throw invalid('roadside/farM', `${roadside.farM} is less than nearM; give at least ${roadside.nearM}`);
  }
  return {
    model: 'physical',
    setting: name,
    ground: input.ground !== false && filled(defaults.ground, input.ground ?? {}),
    roads,
    roadside,
    signs: along('signs', { perKm: 0 }),
    traffic: along('traffic', { perKm: 0 }),
    buildings: (input.buildings ?? (hasGrid ? GRID_BUILDINGS : [])).map(resolveBuilding),
    reflections: (input.reflections ?? 2) + 0,
    reachM: input.reachM ?? 600,
    scatterers: (input.scatterers ?? []).map((scatterer) => ({
      ...resolveScattererMotion(scatterer),
      rcsDbsm: (scatterer.rcsDbsm ?? 0) + 0,
      phaseDeg: (scatterer.phaseDeg ?? 0) + 0,
      ...(scatterer.crossPolarDb !== undefined && { crossPolarDb: scatterer.crossPolarDb + 0 }),
    })),
  };
}

/** In the order of the defaults, and without −0, which JSON cannot store. */
function filled<T extends object>(defaults: T, given: Partial<T>): T {
  const entries = Object.entries(defaults).map(([key, value]) => [key, given[key as keyof T] ?? value]);
  return Object.fromEntries(entries.map(([key, value]) => [key, value === 0 ? 0 : value]));
}

function resolveRoad(
  input: Partial<PhysicalRoad>,
  defaults: SettingDefaults,
  nodes: ScenarioNode[],
  key: string,
): PhysicalRoad {
  return {
    ...(resolveCourse(input, nodes, key) ?? { centerlineM: [0, 1].map((x) => [x, 0, 0]) }),
    endless: input.endless ?? !input.centerlineM,
    ...filled(defaults.road, input),
    oneWay: input.oneWay ?? false,
  };
}

function resolveBuilding(input: Partial<Building> & Pick<Building, 'outlineM'>): Building {
  const {
    outlineM,
    holesM = [],
    heightM = BUILDING_DEFAULTS.heightM,
    material = BUILDING_DEFAULTS.material,
    name,
  } = input;
  const ring = (pointsM: number[][]) => pointsM.map(([x, y]) => [x + 0, y + 0]);
  return {
    outlineM: ring(outlineM),
    ...(holesM.length > 0 && { holesM: holesM.map(ring) }),
    heightM,
    material,
    scattering: (input.scattering ?? BUILDING_DEFAULTS[material === 'brick' ? 'brickScattering' : 'scattering']) + 0,
    ...(name !== undefined && { name }),
  };
}

function checkCarrier(carrierHz: number): void {
  const { from, to } = MATERIAL_BAND_HZ;
  if (carrierHz >= from && carrierHz <= to) return;
  const message = `${carrierHz} Hz is outside the range of the physical model's materials; give ${from / 1e6}e6 to ${to / 1e9}e9, or use another model`;
  throw fieldError('invalid-scenario', '/radio/carrierHz', message);
}

function checkAboveGround(index: number, { nodes, startS, durationS }: Setting): void {
  const node = nodes[index];
  const heightsM =
    'track' in node
      ? node.track.positionM.map((point) => point[2])
      : [startS, startS + durationS].map((timeS) => node.positionM[2] + node.velocityMps[2] * timeS);
  const lowestM = heightsM.reduce((least, heightM) => Math.min(least, heightM));
  checkClearance(node, index, lowestM);
}

/** Refuses an element that is too near the ground when its node is at its lowest. */
export function checkClearance(node: ScenarioNode, index: number, lowestM: number, when = ''): void {
  // The slack lets 0.3 − 0.2 pass for 0.1.
  const element = node.antennas.findIndex(({ offsetM }) => lowestM + offsetM[2] < LOWEST_ELEMENT_M - 1e-9);
  if (element < 0) return;
  const heightM = Number((lowestM + node.antennas[element].offsetM[2]).toPrecision(3));
  const message = `element ${element} of ${quoted(node.id)} comes down to z = ${heightM} m${when}, and under ${LOWEST_ELEMENT_M} m the ground's reflection cancels it; raise the node or the third number of offsetM, or set environment.ground to false`;
  throw fieldError('invalid-scenario', `/nodes/${index}/antennas/${element}/offsetM`, message);
}
