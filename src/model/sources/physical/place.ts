import { LRUCache } from 'lru-cache';
import { permittivity } from '../../../scenario/materials.js';
import type { PhysicalEnvironment } from '../../../scenario/models/physical-schema.js';
import { SPEED_OF_LIGHT_MPS } from '../../../scenario/radio.js';
import type { Scenario } from '../../../scenario/schema.js';
import type { Surface } from '../../factors/reflection.js';
import { keepRecent } from '../../recent.js';
import { Town } from '../../scene/town/town.js';
import type { Wall } from '../../scene/town/wall.js';
import type { EchoField } from './echoes.js';
import { drawFacade, facadePieces } from './facades.js';
import { Lane } from './lanes.js';
import { type Listed, sortListed } from './listed.js';
import { drawRoadside, type Roadside, type Verges } from './roadside.js';
import { type Street, Streets, type Tile } from './streets.js';

/** A scatterer's record, its columns, and its share of a tree. */
export const BYTES_PER_ECHO = 300;
/** The tiles that are kept hold at least this many scatterers, and several links' worth. One that is drawn again is the same. */
const KEPT_ECHOES = 50_000;
const KEPT_WALLS = 8192;

/** A piece of a wall. Its scatterers are drawn when they are first asked for. */
export interface Facade {
  readonly piece: Wall;
  field(): EchoField | undefined;
}

/** All of a physical world that does not depend on where the nodes are. It is made as it is asked for, and never runs out. */
export class Place implements Verges {
  readonly seed: number;
  readonly wavelengthM: number;
  readonly ground: Surface | undefined;
  readonly streets: Streets;
  readonly town: Town | undefined;
  readonly listed: Listed;
  readonly keptEchoes: number;
  private readonly roadsides: LRUCache<string, Roadside>;
  private readonly facades = keepRecent<Wall, Facade[]>(KEPT_WALLS);
  private readonly lanes: Lane[][] = [];

  /** `linkEchoes` is about how many scatterers one link sees. */
  constructor(
    scenario: Scenario,
    readonly environment: PhysicalEnvironment,
    linkEchoes: number,
  ) {
    const { carrierHz } = scenario.radio;
    const { ground } = environment;
    this.seed = scenario.seed;
    this.wavelengthM = SPEED_OF_LIGHT_MPS / carrierHz;
    this.ground = ground
      ? {
          normal: [0, 0, 1],
          offsetM: 0,
          permittivity: permittivity(ground.material, carrierHz),
          roughnessRad: (2 * Math.PI * ground.roughnessM) / this.wavelengthM,
          specular: 1,
        }
      : undefined;
    this.streets = new Streets(scenario, environment);
    this.town = environment.buildings.length > 0 ? new Town(environment.buildings) : undefined;
    this.listed = sortListed(environment.scatterers, this.wavelengthM);
    this.keptEchoes = Math.max(KEPT_ECHOES, 3 * linkEchoes);
    const sizeCalculation = ({ clutter, signs }: Roadside) => 20 + signs.length + (clutter?.echoes.count ?? 0);
    this.roadsides = new LRUCache({ maxSize: this.keptEchoes, sizeCalculation });
  }

  isIndoors = (xM: number, yM: number): boolean => this.town?.buildingAt(xM, yM) !== undefined;

  surfaceOf({ normal, offsetM, building }: Wall): Surface {
    const carrierHz = SPEED_OF_LIGHT_MPS / this.wavelengthM;
    const specular = Math.sqrt(1 - building.scattering ** 2);
    return { normal, offsetM, permittivity: permittivity(building.material, carrierHz), roughnessRad: 0, specular };
  }

  /** The pieces of a wall, each with the scatterers on it. */
  facadesOf(wall: Wall): Facade[] {
    let facades = this.facades.get(wall);
    if (!facades) {
      facades = facadePieces(wall).map((piece, index) => {
        let drawn: { field: EchoField | undefined } | undefined;
        const field = () => {
          drawn ??= { field: drawFacade(this.seed, piece, index, this.wavelengthM) };
          return drawn.field;
        };
        return { piece, field };
      });
      this.facades.set(wall, facades);
    }
    return facades;
  }

  /** Nothing beside a tile stands higher. */
  topOf({ street, fromM, toM }: Tile): number {
    return this.environment.roadside.heightM + Math.abs(street.spot(fromM, 0).zM) + Math.abs(street.spot(toM, 0).zM);
  }

  roadsideOf(tile: Tile): Roadside {
    const key = `${tile.street.index} ${tile.number}`;
    let roadside = this.roadsides.get(key);
    if (!roadside) {
      roadside = drawRoadside(tile, this);
      this.roadsides.set(key, roadside);
    }
    return roadside;
  }

  lanesOf(street: Street): Lane[] {
    this.lanes[street.index] ??= Array.from(
      { length: street.road.lanes },
      (_, lane) => new Lane(this.seed, this.environment.traffic, street, lane),
    );
    return this.lanes[street.index];
  }
}
