/** The roads of a place, cut into tiles. All that lies along a road is drawn tile by tile, from the seed and the tile alone. */
import Flatbush from 'flatbush';
import type { PhysicalEnvironment, PhysicalRoad } from '../../../scenario/models/physical-schema.js';
import { separationM } from '../../../scenario/resolve-nodes.js';
import type { Scenario } from '../../../scenario/schema.js';
import { centerline } from '../../scene/centerline.js';
import type { LaidRoad } from '../../scene/layout.js';
import type { Disc, Region } from '../../scene/region.js';
import { Road, type Spot } from '../../scene/road.js';

export const TILE_M = 100;
const STRAIGHT_M = 1e-9;
/** A tile is covered with discs about this far apart. */
const DISC_STEP_M = 20;

export class Street {
  readonly line: Road;
  /** The stations at which it starts and ends. */
  readonly fromM: number;
  readonly toM: number;
  /** How far its middle lies to the left of `line`. A node that it follows drives in a lane, not between two. */
  readonly shiftM: number;
  private straight: boolean | undefined;

  constructor(
    readonly index: number,
    readonly road: PhysicalRoad,
    scenario: Scenario,
  ) {
    const { follow, endless, widthM, lanes, oneWay } = road;
    // A straight mover's endless road must not depend on how long it drives.
    const points = centerline(endless ? { ...scenario, startS: 0, durationS: 1 } : scenario, road);
    this.line = new Road(follow === undefined ? points : points.map(([xM, yM]) => [xM, yM, 0]));
    [this.fromM, this.toM] = endless ? [-Infinity, Infinity] : [0, this.line.lengthM];
    const nodeLane = oneWay ? Math.floor((lanes - 1) / 2) : Math.ceil(lanes / 2) - 1;
    this.shiftM = follow === undefined ? 0 : -laneLeftM(nodeLane, lanes, widthM);
  }

  /** Whether all its points lie in one line, but for rounding. */
  get isStraight(): boolean {
    const { line } = this;
    const { xM, yM, zM, direction } = line.spot(0, 0);
    let alongM = 0;
    this.straight ??= line.pointsM.every((pointM, k, all) => {
      if (k > 0) alongM += separationM(all[k - 1], pointM);
      const inLineM = [xM, yM, zM].map((startM, axis) => startM + alongM * direction[axis]);
      return k < 2 || separationM(pointM, inLineM) <= STRAIGHT_M;
    });
    return this.straight;
  }

  spot(alongM: number, leftM: number): Spot {
    return this.line.spot(alongM, leftM + this.shiftM);
  }

  laidOut(): LaidRoad {
    const { widthM, lanes, endless } = this.road;
    let alongM = 0;
    const centerlineM = this.line.pointsM.map((pointM, k, all) => {
      if (this.shiftM === 0) return pointM;
      if (k > 0) alongM += Math.hypot(pointM[0] - all[k - 1][0], pointM[1] - all[k - 1][1]);
      const { xM, yM } = this.spot(alongM, 0);
      return [xM, yM, 0];
    });
    return { centerlineM, widthM, lanes, endless };
  }

  /** From a point to its middle, if that is less than `radiusM`. */
  asideM(xM: number, yM: number, radiusM: number): number | undefined {
    const { line, shiftM } = this;
    const near = line.offsetOf([xM, yM, 0], radiusM + Math.abs(shiftM));
    let leastM = near ? Math.hypot(Math.max(0, near.acrossM - Math.abs(shiftM)), near.pastEndM) : Infinity;
    for (const [endM, outward] of this.road.endless
      ? [
          [0, -1],
          [line.lengthM, 1],
        ]
      : []) {
      const {
        xM: endX,
        yM: endY,
        direction: [cos, sin],
      } = this.spot(endM, 0);
      if (outward * (cos * (xM - endX) + sin * (yM - endY)) < 0) continue;
      leastM = Math.min(leastM, Math.abs(cos * (yM - endY) - sin * (xM - endX)));
    }
    return leastM < radiusM ? leastM : undefined;
  }
}

/** Of a lane's middle from the road's. Lane 0 is the rightmost. */
export function laneLeftM(lane: number, lanes: number, widthM: number): number {
  return ((lane + 0.5) / lanes - 0.5) * widthM;
}

/** The stretch of a street from station `number` · TILE_M on, with a disc that holds it and its verges. */
export interface Tile extends Disc {
  readonly street: Street;
  readonly number: number;
  readonly fromM: number;
  readonly toM: number;
}

export class Streets {
  readonly all: Street[];
  private readonly endless: Street[];
  /** The tiles along the given points. An endless street has more beyond its ends. */
  private readonly tiles: Tile[];
  private readonly index: Flatbush | undefined;

  constructor(
    scenario: Scenario,
    private readonly environment: PhysicalEnvironment,
  ) {
    this.all = environment.roads.map((road, index) => new Street(index, road, scenario));
    this.endless = this.all.filter(({ road }) => road.endless);
    this.tiles = this.all.flatMap((street) =>
      Array.from({ length: tileCount(street) }, (_, number) => this.tile(street, number)),
    );
    if (this.tiles.length === 0) return;
    this.index = new Flatbush(this.tiles.length);
    for (const { xM, yM, radiusM } of this.tiles)
      this.index.add(xM - radiusM, yM - radiusM, xM + radiusM, yM + radiusM);
    this.index.finish();
  }

  /** In the order of the streets, and along each. */
  within(region: Region): Tile[] {
    return this.around(region.hull).filter((tile) => region.touches(tile));
  }

  /** At least those that touch a disc, in the same order. */
  around({ xM, yM, radiusM }: Disc): Tile[] {
    const found =
      this.index?.search(xM - radiusM, yM - radiusM, xM + radiusM, yM + radiusM).map((k) => this.tiles[k]) ?? [];
    for (const street of this.endless) {
      const reachM = radiusM + this.vergeM(street);
      for (const [endM, least, most] of [
        [0, -Infinity, -1],
        [street.line.lengthM, tileCount(street), Infinity],
      ]) {
        const {
          xM: endX,
          yM: endY,
          direction: [cos, sin],
        } = street.line.spot(endM, 0);
        const level = Math.hypot(cos, sin);
        if (Math.abs(cos * (yM - endY) - sin * (xM - endX)) > reachM * level) continue;
        const numberAt = (beyondM: number) =>
          Math.floor((endM + (cos * (xM - endX) + sin * (yM - endY) + beyondM * level) / level ** 2) / TILE_M);
        for (let number = Math.max(least, numberAt(-reachM)); number <= Math.min(most, numberAt(reachM)); number++) {
          found.push(this.tile(street, number));
        }
      }
    }
    return found.sort((a, b) => a.street.index - b.street.index || a.number - b.number);
  }

  /** Smaller discs that hold a tile and its verges together. */
  discsAlong({ street, fromM, toM }: Tile): Disc[] {
    const count = Math.ceil((toM - fromM) / DISC_STEP_M);
    const stepM = (toM - fromM) / count;
    const vergeM = this.vergeM(street);
    const radiusM = street.isStraight ? Math.hypot(stepM / 2, vergeM) : stepM / 2 + vergeM;
    return Array.from({ length: count }, (_, k) => {
      const { xM, yM } = street.line.spot(fromM + (k + 0.5) * stepM, 0);
      return { xM, yM, radiusM };
    });
  }

  /** From a street's line to the far side of its clutter. */
  private vergeM({ road, shiftM }: Street): number {
    return road.widthM / 2 + Math.abs(shiftM) + this.environment.roadside.farM;
  }

  private tile(street: Street, number: number): Tile {
    const [fromM, toM] = [number * TILE_M, Math.min(street.toM, (number + 1) * TILE_M)];
    const { xM, yM } = street.line.spot((fromM + toM) / 2, 0);
    return { street, number, fromM, toM, xM, yM, radiusM: (toM - fromM) / 2 + this.vergeM(street) };
  }
}

function tileCount({ line }: Street): number {
  return Math.ceil(line.lengthM / TILE_M);
}
