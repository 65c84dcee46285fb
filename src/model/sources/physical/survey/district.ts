/** All that the nodes in one square of the map can reach at one instant. They share the search for it. */
import { LRUCache } from 'lru-cache';
import { type Disc, Region } from '../../../scene/region.js';
import { asTerraces } from '../../../scene/town/terraces.js';
import type { Town } from '../../../scene/town/town.js';
import type { Wall } from '../../../scene/town/wall.js';
import { type Parked, type Reflector, VEHICLE_PRESENCE, type Verge } from './inventory.js';
import type { Sitting } from './sitting.js';
import { tableOf } from './tables.js';
import { WallTable } from './wall-table.js';

/** A town's walls outlast the instant. */
const searched = new WeakMap<Town, LRUCache<string, Pick<District, 'walls' | 'terraces' | 'wallTable'>>>();
const KEPT_DISTRICTS = 16;

function wallsWithin(town: Town, region: Region) {
  const known = searched.get(town) ?? new LRUCache({ max: KEPT_DISTRICTS });
  searched.set(town, known);
  const key = JSON.stringify(region.hull);
  let found = known.get(key);
  if (!found) {
    const walls = town.walls(region.hull, (xM, yM, radiusM) => region.touches({ xM, yM, radiusM }));
    found = { walls, terraces: asTerraces(walls), wallTable: walls.length > 0 ? new WallTable(walls) : undefined };
    known.set(key, found);
  }
  return found;
}

export class District {
  readonly verges: Verge[];
  readonly walls: Wall[];
  readonly terraces: Wall[];
  readonly wallTable: WallTable | undefined;
  /** In order along the axis on which they spread most. */
  readonly vehicles: Parked[];
  readonly echoes: Reflector[];
  /** What the kernel needs to know of it. */
  readonly inKernel: Record<'walls' | 'wallCount' | 'vehicles' | 'vehicleCount' | 'axis' | 'largestM', number>;

  constructor({ inventory, workspace }: Sitting, disc: Disc) {
    const { place } = inventory.scene;
    const { xM, yM, radiusM } = disc;
    const centre = { xM, yM, radiusM: 0 };
    const region = new Region(centre, centre, 2 * radiusM);
    this.verges = place.streets.within(region).map((tile) => inventory.vergeOf(tile));
    const built = place.town && wallsWithin(place.town, region);
    this.walls = built?.walls ?? [];
    this.terraces = built?.terraces ?? [];
    this.wallTable = built?.wallTable;
    const vehicles = inventory.vehiclesAround(region);
    const spreadM = (axis: number) =>
      vehicles.reduce((most, { row }) => Math.max(most, Math.abs(row[axis] - (axis ? yM : xM))), 0);
    const axis = spreadM(0) >= spreadM(1) ? 0 : 1;
    this.vehicles = vehicles.sort((a, b) => a.row[axis] - b.row[axis]);
    this.echoes = vehicles.map(({ echo }) => echo);
    const rows = vehicles.map(({ row }) => row);
    this.inKernel = {
      walls: this.wallTable ? workspace.upload(this.wallTable.values) : 0,
      wallCount: this.walls.length,
      vehicles: workspace.upload(tableOf(rows, VEHICLE_PRESENCE)),
      vehicleCount: vehicles.length,
      axis,
      largestM: vehicles.reduce((most, vehicle) => Math.max(most, vehicle.radiusM), 0),
    };
  }
}
