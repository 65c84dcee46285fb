/** What one node sees at one instant, and how strongly. Its links share that. */
import { amplitudeToward, type Pose } from '../../../antennas/pose.js';
import type { Disc } from '../../../scene/region.js';
import { Horizon } from '../../../scene/town/horizon.js';
import type { Wall } from '../../../scene/town/wall.js';
import { STAND_OFF_M } from '../facades.js';
import type { District } from './district.js';
import { type Pairing, type Parked, type Patch, type Reflector, remembered, VEHICLE_PRESENCE } from './inventory.js';
import type { Sitting } from './sitting.js';
import { fillQuad, LANES, rowAt, tableOf } from './tables.js';

/** Farther walls hide little that nearer ones do not. */
const BLOCKERS_M = 200;
const [ID, PATCH_COLUMNS, REFLECTOR_COLUMNS] = [3, 4, 9];
const MIRROR_TOP = 4;

const mirrorRow = ({ pxM, pyM, qxM, qyM, building, footM }: Wall) => [pxM, pyM, qxM, qyM, building.heightM, footM];

/** The walls in which a viewpoint may see others, and where the kernel has their wedges. */
export interface Beams {
  readonly walls: Wall[];
  readonly address: number;
}

export class Viewpoint {
  /** In the kernel. */
  readonly address: number;
  readonly positionM: Float64Array;
  readonly isIndoors: boolean;
  /** At least all that it sees within its radius. */
  private readonly patches: Patch[];
  private readonly faced: Wall[];
  private readonly horizon: Horizon | undefined;
  private readonly beams = new Map<number, Beams>();

  constructor(
    private readonly sitting: Sitting,
    readonly district: District,
    private readonly pose: Pose,
    body: Parked | undefined,
    readonly pairing: Pairing,
    private readonly radiusM: number,
    /** The patches that have been weighed, with their addresses. */
    readonly lit = new Map<Patch, number>(),
  ) {
    const { inventory, workspace } = sitting;
    const { town, wavelengthM } = inventory.scene.place;
    const [xM, yM, zM] = pose.positionM;
    this.positionM = pose.positionM;
    this.isIndoors = town?.buildingAt(xM, yM, zM) !== undefined;
    this.faced = district.walls.filter((wall) => wall.beforeM(xM, yM) > 0 && this.reaches(wall, radiusM));
    const blockers = district.terraces.filter(
      (wall) => this.reaches(wall, BLOCKERS_M) && (this.isIndoors || wall.beforeM(xM, yM) > 0),
    );
    this.horizon = town && new Horizon({ xM, yM, radiusM: 0 }, Math.abs(zM), blockers, wavelengthM);

    const verges = district.verges.filter(({ clutter, topM }) => this.sees(clutter, topM));
    const patches = inventory.fields.concat(
      verges.map(({ clutter }) => clutter),
      this.facadesSeen(),
    );
    const signs: Reflector[] = [];
    for (const verge of verges) for (const sign of verge.signs()) signs.push(sign);
    const reflectors = inventory.loose
      .concat(signs, district.echoes)
      .filter((reflector) => reflector !== body?.echo && this.sees(reflector, reflector.zM));
    this.patches = patches;
    const { walls, wallCount, vehicles, vehicleCount, axis, largestM } = district.inKernel;
    this.address = workspace.kernel.createViewpoint({
      xM,
      yM,
      zM,
      walls,
      wallCount,
      vehicles,
      vehicleCount,
      axis,
      largestM,
      body: body ? workspace.upload(tableOf([body.row], VEHICLE_PRESENCE)) : 0,
      bodyId: body?.echo.id ?? 0,
      patches: this.writePatches(),
      patchCount: patches.length,
      reflectors: this.writeReflectors(reflectors),
      reflectorCount: reflectors.length,
    });
  }

  /** Weighs one of its patches. */
  light(row: number): void {
    const { sitting, address } = this;
    const patch = this.patches[row];
    let lit = this.lit.get(patch);
    if (lit === undefined) {
      const wallRow = patch.wall && this.district.wallTable?.rows.get(patch.wall);
      lit = sitting.light(patch, address, this.pose, this.pairing, wallRow ?? -1);
      this.lit.set(patch, lit);
    }
    sitting.workspace.kernel.keepLit(address, row, lit);
  }

  /** The walls in which it may see an end no higher than this. */
  beamsUpTo(topM: number): Beams {
    // Ends of about one height share them.
    let roundedM = 2;
    while (roundedM < topM) roundedM *= 2;
    return remembered(this.beams, roundedM, () => {
      const walls = this.faced.filter((wall) => !this.horizon?.hidesMirror(wall, roundedM));
      const { workspace } = this.sitting;
      const table = workspace.upload(tableOf(walls.map(mirrorRow), MIRROR_TOP));
      return { walls, address: workspace.kernel.createBeams(this.address, table, walls.length) };
    });
  }

  toward(xM: number, yM: number, zM: number): number {
    const { positionM } = this;
    return amplitudeToward(this.pose, xM - positionM[0], yM - positionM[1], zM - positionM[2]);
  }

  private facadesSeen(): Patch[] {
    const seen: Patch[] = [];
    for (const wall of this.faced) {
      if (this.horizon?.hidesFacade(wall, STAND_OFF_M)) continue;
      const facades = this.sitting.inventory.facadesOf(wall);
      for (const facade of facades)
        if (facades.length === 1 || !this.horizon?.hidesFacade(facade.piece as Wall, STAND_OFF_M)) seen.push(facade);
    }
    return seen;
  }

  private reaches(disc: Disc, withinM: number): boolean {
    const { positionM } = this;
    return (disc.xM - positionM[0]) ** 2 + (disc.yM - positionM[1]) ** 2 <= (withinM + disc.radiusM) ** 2;
  }

  private sees(disc: Disc, topM: number): boolean {
    return this.reaches(disc, this.radiusM) && !this.horizon?.hides(disc, Math.abs(topM));
  }

  private writePatches(): number {
    const { patches } = this;
    const { workspace } = this.sitting;
    const address = workspace.allocateTable(patches.length, PATCH_COLUMNS);
    const { f64 } = workspace;
    for (let row = 0; row < patches.length; row++) {
      const at = address / 8 + rowAt(row, PATCH_COLUMNS);
      f64[at] = patches[row].xM;
      f64[at + LANES] = patches[row].yM;
      f64[at + 2 * LANES] = patches[row].radiusM;
      f64[at + 3 * LANES] = patches[row].id;
    }
    fillQuad(f64, address / 8, patches.length, PATCH_COLUMNS, ID);
    return address;
  }

  private writeReflectors(reflectors: Reflector[]): number {
    const { workspace } = this.sitting;
    const address = workspace.allocateTable(reflectors.length, REFLECTOR_COLUMNS);
    const { f64 } = workspace;
    for (let row = 0; row < reflectors.length; row++) {
      const reflector = reflectors[row];
      const { xM, yM, zM } = reflector;
      const at = address / 8 + rowAt(row, REFLECTOR_COLUMNS);
      reflector.pair(this.pairing);
      f64[at] = xM;
      f64[at + LANES] = yM;
      f64[at + 2 * LANES] = zM;
      f64[at + 3 * LANES] = reflector.id;
      f64[at + 4 * LANES] = reflector.amplitude;
      f64[at + 5 * LANES] = reflector.turns;
      f64[at + 6 * LANES] = reflector.coreM;
      f64[at + 7 * LANES] = reflector.kind;
      f64[at + 8 * LANES] = this.toward(xM, yM, zM);
    }
    fillQuad(f64, address / 8, reflectors.length, REFLECTOR_COLUMNS, ID);
    return address;
  }
}
