/** Buildings as the walls that stand in the open air. They are worked out block by block, as they are asked for. */
import Flatbush from 'flatbush';
import type { Building } from '../../../scenario/models/physical-schema.js';
import type { Disc } from '../region.js';
import { mergeInLine } from './merge.js';
import { holds, stretchesWithin, tidied } from './outline.js';
import { inRows } from './rows.js';
import { Wall } from './wall.js';
import { type Filter, WallIndex } from './wall-index.js';

/** Buildings nearer than this share a wall. */
const TOUCHING_M = 0.1;
/** Slivers that overlapping outlines leave are dropped. */
const SHORTEST_WALL_M = 0.02;

/** A stretch of an edge that a neighbour hides up to its own roof. */
interface Hidden {
  readonly from: number;
  readonly to: number;
  readonly heightM: number;
}

/** Buildings that touch, and about where their middle is. */
export interface Block {
  readonly number: number;
  readonly xM: number;
  readonly yM: number;
  readonly walls: readonly Wall[];
  /** Those of the walls that stand on the ground, in rows. */
  readonly rows: readonly Wall[];
}

export class Town {
  readonly wallIndex: WallIndex;
  private readonly index: Flatbush;
  /** Each building's [least x, least y, most x, most y]. */
  private readonly boxesM: Float64Array;
  private readonly rings: ReturnType<typeof tidied>[][] = [];
  private readonly exposed: { pieces: Wall[]; touched: number[] }[] = [];
  /** Each building's block. */
  private readonly built: Block[] = [];

  /** At least one. */
  constructor(private readonly buildings: readonly Building[]) {
    this.index = new Flatbush(buildings.length);
    this.boxesM = new Float64Array(4 * buildings.length);
    for (const [k, { outlineM }] of buildings.entries()) {
      let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
      for (const [xM, yM] of outlineM) {
        west = Math.min(west, xM);
        south = Math.min(south, yM);
        east = Math.max(east, xM);
        north = Math.max(north, yM);
      }
      this.boxesM.set([west, south, east, north], 4 * k);
      this.index.add(west, south, east, north);
    }
    this.index.finish();
    const { minX, minY, maxX, maxY } = this.index;
    this.wallIndex = new WallIndex([minX, minY, maxX, maxY], (disc, matters) => this.walls(disc, matters));
  }

  /** The building whose walls and roof hold a point. */
  buildingAt(xM: number, yM: number, zM = 0): Building | undefined {
    const inside = (k: number) => zM < this.buildings[k].heightM && holds(this.ringsOf(k), xM, yM);
    return this.buildings[Math.min(...this.index.search(xM, yM, xM, yM, inside))];
  }

  /** Those with a building within the square around a disc that passes the filter, in an order that is the same for every search. */
  blocks({ xM, yM, radiusM }: Disc, matters: Filter): Block[] {
    const { boxesM } = this;
    const found = this.index.search(xM - radiusM, yM - radiusM, xM + radiusM, yM + radiusM, (k) => {
      const halfX = (boxesM[4 * k + 2] - boxesM[4 * k]) / 2;
      const halfY = (boxesM[4 * k + 3] - boxesM[4 * k + 1]) / 2;
      return matters(
        boxesM[4 * k] + halfX,
        boxesM[4 * k + 1] + halfY,
        Math.sqrt(halfX * halfX + halfY * halfY) + TOUCHING_M,
      );
    });
    return [...new Set(found.map((k) => this.blockOf(k)))].sort((a, b) => a.number - b.number);
  }

  /** Those of their walls that pass it. */
  walls(disc: Disc, matters: Filter): Wall[] {
    const walls: Wall[] = [];
    for (const block of this.blocks(disc, matters)) {
      for (const wall of block.walls) if (matters(wall.xM, wall.yM, wall.radiusM)) walls.push(wall);
    }
    return walls;
  }

  private ringsOf(k: number) {
    const { outlineM, holesM = [] } = this.buildings[k];
    this.rings[k] ??= [tidied(outlineM, false), ...holesM.map((hole) => tidied(hole, true))];
    return this.rings[k];
  }

  private neighboursOf(k: number): number[] {
    const [west, south, east, north] = this.boxesM.subarray(4 * k, 4 * k + 4);
    return this.index.search(
      west - TOUCHING_M,
      south - TOUCHING_M,
      east + TOUCHING_M,
      north + TOUCHING_M,
      (other) => other !== k,
    );
  }

  /** All the buildings that touch this one, or touch one that does. */
  private blockOf(first: number): Block {
    if (this.built[first]) return this.built[first];
    const members = new Set([first]);
    for (const k of members) {
      for (const other of this.neighboursOf(k)) {
        if (this.exposedOf(k).touched.includes(other) || this.exposedOf(other).touched.includes(k)) members.add(other);
      }
    }
    const sorted = [...members].sort((a, b) => a - b);
    const walls = mergeInLine(
      sorted.flatMap((k) =>
        this.exposedOf(k).pieces.map(
          ({ pxM, pyM, qxM, qyM, footM, building }) => new Wall(pxM, pyM, qxM, qyM, footM, building, sorted[0]),
        ),
      ),
    );
    const meanM = (of: (wall: Wall) => number) => walls.reduce((sum, wall) => sum + of(wall), 0) / (walls.length || 1);
    const block = {
      number: sorted[0],
      xM: meanM(({ xM }) => xM),
      yM: meanM(({ yM }) => yM),
      walls,
      rows: inRows(walls),
    };
    for (const k of sorted) this.built[k] = block;
    return block;
  }

  private exposedOf(k: number) {
    if (this.exposed[k]) return this.exposed[k];
    const building = this.buildings[k];
    const neighbours = this.neighboursOf(k);
    const touched = new Set<number>();
    const pieces = this.ringsOf(k).flatMap((ring) =>
      ring.flatMap(([pxM, pyM], corner) => {
        const [qxM, qyM] = ring[(corner + 1) % ring.length];
        const edge = new Wall(pxM, pyM, qxM, qyM, 0, building, k);
        const hidden = neighbours.flatMap((other) => {
          const stretches = this.hiddenBy(other, edge, k);
          if (stretches.length > 0) touched.add(other);
          return stretches;
        });
        return visiblePieces(edge, hidden);
      }),
    );
    this.exposed[k] = { pieces, touched: [...touched] };
    return this.exposed[k];
  }

  /** A neighbour hides what it stands in front of. Of two that share a facade, the taller or the earlier keeps it. */
  private hiddenBy(other: number, { pxM, pyM, qxM, qyM, normal, building }: Wall, own: number): Hidden[] {
    const { heightM } = this.buildings[other];
    const prevails = heightM > building.heightM || (heightM === building.heightM && other < own);
    return (prevails ? [TOUCHING_M, -TOUCHING_M] : [TOUCHING_M]).flatMap((outM) =>
      stretchesWithin(this.ringsOf(other), pxM + outM * normal[0], pyM + outM * normal[1], qxM - pxM, qyM - pyM).map(
        ([from, to]) => ({ from, to, heightM }),
      ),
    );
  }
}

function visiblePieces(edge: Wall, hidden: Hidden[]): Wall[] {
  const cuts = [...new Set([0, 1, ...hidden.flatMap(({ from, to }) => [from, to])])].sort((a, b) => a - b);
  return cuts.slice(1).flatMap((to, k) => {
    const from = cuts[k];
    const footM = Math.max(
      0,
      ...hidden.filter((one) => one.from <= from && one.to >= to).map(({ heightM }) => heightM),
    );
    return footM < edge.building.heightM && (to - from) * edge.lengthM >= SHORTEST_WALL_M
      ? edge.piece(from, to, footM)
      : [];
  });
}
