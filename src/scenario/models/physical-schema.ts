import { type Static, type TObject, Type } from '@sinclair/typebox';
import { SCATTERER_KINDS } from '../components.js';
import { closed, oneOf, position, quantity, velocity } from '../fields.js';
import { LIMITS } from '../limits.js';
import { MATERIALS } from '../materials.js';
import { SIZE_LIMIT } from '../validate.js';
import { courseFields } from './places.js';

export const CROP = 'crop the map to the streets near the nodes, as with "osmium extract --bbox"';

const BY_SETTING = 'Default: the setting’s.';
const amount = (least: number, most: number, what: string, example: number) =>
  quantity(least, most, `${what}. ${BY_SETTING}`, example);
const crossPolar = 'How far the cross-polar echo lies below the co-polar one, in dB';

const GroundSchema = closed(
  {
    material: oneOf(MATERIALS, 'What it is made of. Default: `asphalt`.'),
    roughnessM: amount(0, 10, 'The rms height of its surface, in metres', 0.2),
  },
  'The plane z = 0.',
);

const RoadSchema = closed(
  {
    ...courseFields('the x axis'),
    endless: Type.Boolean({
      description: 'Whether it goes straight on past both ends. Default: true, unless `centerlineM` is given.',
    }),
    widthM: amount(0.1, 1000, 'Width of all lanes together, in metres', 18),
    lanes: Type.Integer({ minimum: 1, maximum: 100, description: `Lanes in all. ${BY_SETTING}`, examples: [4] }),
    oneWay: Type.Boolean({
      description: 'Whether all its traffic runs along the centreline’s direction. Default: false.',
    }),
  },
  'A road. It has either `centerlineM` or `follow`.',
);

const RoadsideSchema = closed(
  {
    rcsM2PerM: amount(0, 1000, 'Radar cross-section on each side, in m² per metre of road', 1),
    scatterersPerM: amount(0, 1e6, 'The scatterers that share it, on each side, per metre of road', 1),
    nearM: amount(0, 1000, 'From the road’s edge to where the clutter starts, in metres', 2),
    farM: amount(0, 1000, 'From the road’s edge to where it ends, in metres', 7),
    heightM: amount(0, 1000, 'How high it reaches, in metres', 4),
    crossPolarDb: amount(0, 100, crossPolar, 9),
  },
  'Diffuse clutter beside the roads.',
);

const SignsSchema = closed(
  {
    perKm: amount(0, 1e6, 'How many there are on a kilometre of road', 10),
    rcsDbsm: amount(-100, 100, 'Their mean radar cross-section, in dBsm', 10),
    deviationDb: amount(0, 20, 'Its standard deviation, in dB', 5),
  },
  'Signs and other strong static scatterers beside the roads.',
);

const TrafficSchema = closed(
  {
    perKm: amount(0, 1e6, 'Vehicles on a kilometre of road, all lanes together', 10),
    truckShare: amount(0, 1, 'The share of them that are trucks', 0.1),
    speedMps: amount(
      0,
      200,
      'Their mean speed, in metres per second. Inner lanes are up to a tenth faster, and outer ones slower',
      27,
    ),
  },
  'Vehicles that are not nodes.',
);

const coordinate = Type.Number({ minimum: -LIMITS.coordinateM, maximum: LIMITS.coordinateM });
const ring = (description: string) =>
  Type.Array(
    Type.Array(coordinate, { minItems: 2, maxItems: 2, description: '[x, y], in metres.', examples: [[10, 10]] }),
    {
      minItems: 3,
      maxItems: LIMITS.outlinePoints,
      description,
      [SIZE_LIMIT]: CROP,
    },
  );

const BuildingSchema = closed(
  {
    outlineM: ring('Its corners, either way round.'),
    holesM: Type.Optional(Type.Array(ring('The corners of a courtyard.'), { description: 'Its courtyards.' })),
    heightM: quantity(0.1, 1000, 'Its height, in metres. Default: 15.', 15),
    material: oneOf(MATERIALS, 'What its walls are made of. Default: `concrete`.'),
    scattering: quantity(
      0,
      1,
      'The share S of the reflected amplitude that is diffuse. Default: 0.4, for brick 0.2.',
      0.4,
    ),
    name: Type.Optional(Type.String({ maxLength: 1000, description: 'For you; it changes nothing.' })),
  },
  'A building with upright walls and a flat roof.',
);

export const PhysicalScattererSchema = closed(
  {
    kind: oneOf(SCATTERER_KINDS, 'The component that it counts toward. Default: `mobile` if it moves, else `static`.'),
    positionM: position('Position at t = 0, in metres.', [30, 12, 1]),
    velocityMps: velocity('Constant velocity, in metres per second. Default: at rest.', [0, 0]),
    rcsDbsm: quantity(-200, 200, 'Radar cross-section, in dBsm. Default: 0.', 10),
    phaseDeg: quantity(-720, 720, 'The phase that it adds, in degrees. Default: 0.', 0),
    crossPolarDb: Type.Optional(quantity(0, 100, `${crossPolar}. Default: there is none.`, 9)),
  },
  'A point that echoes by the radar equation.',
);

const roads = { maxItems: LIMITS.roads, description: `The roads. ${BY_SETTING}`, [SIZE_LIMIT]: CROP };
const buildings = { maxItems: LIMITS.buildings, description: `The buildings. ${BY_SETTING}`, [SIZE_LIMIT]: CROP };
const scatterers = {
  maxItems: LIMITS.scatterers,
  description: 'For `physical`: your own scatterers.',
  [SIZE_LIMIT]: true,
};
const setting = oneOf(
  ['highway', 'rural', 'urban', 'open'],
  'Supplies the defaults of the rest. `open` is the ground alone, with no road. Default: `highway`.',
);
const reflections = Type.Integer({
  minimum: 0,
  maximum: 3,
  description: 'The most walls in one path. Default: 2.',
  examples: [2],
});
const reachM = quantity(1, 1e5, 'By how many metres a path may be longer than the direct one. Default: 600.', 600);

const orNone = <T extends TObject>(schema: T) =>
  Type.Union([schema, Type.Literal(false)], { description: `${schema.description} \`false\` leaves it out.` });

export const PHYSICAL_FIELDS = {
  setting,
  ground: orNone(Type.Partial(GroundSchema)),
  roads: Type.Array(Type.Partial(RoadSchema), roads),
  roadside: orNone(Type.Partial(RoadsideSchema)),
  signs: orNone(Type.Partial(SignsSchema)),
  traffic: orNone(Type.Partial(TrafficSchema)),
  buildings: Type.Array(
    closed(
      { ...Type.Partial(BuildingSchema).properties, outlineM: BuildingSchema.properties.outlineM },
      `${BuildingSchema.description}`,
    ),
    buildings,
  ),
  reflections,
  reachM,
  scatterers: Type.Array(
    closed(
      { ...Type.Partial(PhysicalScattererSchema).properties, positionM: PhysicalScattererSchema.properties.positionM },
      `${PhysicalScattererSchema.description}`,
    ),
    scatterers,
  ),
};

export const PhysicalEnvironmentSchema = closed(
  {
    model: Type.Literal('physical'),
    setting,
    ground: orNone(GroundSchema),
    roads: Type.Array(RoadSchema, roads),
    roadside: RoadsideSchema,
    signs: SignsSchema,
    traffic: TrafficSchema,
    buildings: Type.Array(BuildingSchema, buildings),
    reflections,
    reachM,
    scatterers: Type.Array(PhysicalScattererSchema, scatterers),
  },
  'A place, from which the channel follows. What is left out of it has a density of 0.',
);

export type PhysicalEnvironment = Static<typeof PhysicalEnvironmentSchema>;
export type PhysicalRoad = Static<typeof RoadSchema>;
export type PhysicalScatterer = Static<typeof PhysicalScattererSchema>;
export type Building = Static<typeof BuildingSchema>;
