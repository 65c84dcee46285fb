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

/** What stands in the open air of one building, the buildings whose boxes meet its own, and those that hide some of it. */
interface Exposed {
  readonly pieces: Wall[];
  readonly neighbours: number[];
  readonly touched: Set<number>;
}

/** Buildings that touch, with a disc that holds them. */
export interface Block extends Disc {
  readonly number: number;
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
  private readonly exposed: Exposed[] = [];
  /** Each building's block. */
  private readonly built: Block[] = [];

  /** At least one. */
  constructor(private readonly buildings: readonly Building[]) {
    this.index = new Flatbush(buildings.length);
    this.boxesM = new Float64Array(4 * buildings.length);
    for (let k = 0; k < buildings.length; k++) this.enter(k);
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

  private enter(k: number): void {
    const { outlineM } = this.buildings[k];
    const { boxesM } = this;
    for (let axis = 0; axis < 2; axis++) {
      let leastM = Infinity;
      let mostM = -Infinity;
      for (let corner = 0; corner < outlineM.length; corner++) {
        leastM = Math.min(leastM, outlineM[corner][axis]);
        mostM = Math.max(mostM, outlineM[corner][axis]);
      }
      boxesM[4 * k + axis] = leastM;
      boxesM[4 * k + 2 + axis] = mostM;
    }
    this.index.add(boxesM[4 * k], boxesM[4 * k + 1], boxesM[4 * k + 2], boxesM[4 * k + 3]);
  }

  private ringsOf(k: number) {
    if (this.rings[k]) return this.rings[k];
    const { outlineM, holesM = [] } = this.buildings[k];
    this.rings[k] = [tidied(outlineM, false), ...holesM.map((hole) => tidied(hole, true))];
    return this.rings[k];
  }

  /** All the buildings that touch this one, or touch one that does. */
  private blockOf(first: number): Block {
    if (this.built[first]) return this.built[first];
    const members = new Set([first]);
    for (const k of members) {
      const { neighbours, touched } = this.exposedOf(k);
      for (const other of neighbours)
        if (touched.has(other) || this.exposedOf(other).touched.has(k)) members.add(other);
    }
    const sorted = [...members].sort((a, b) => a - b);
    const walls = mergeInLine(
      sorted.flatMap((k) => this.exposedOf(k).pieces),
      sorted[0],
    );
    const [westM, southM, eastM, northM] = [Math.min, Math.min, Math.max, Math.max].map((outer, side) =>
      sorted.reduce((soFar, k) => outer(soFar, this.boxesM[4 * k + side]), this.boxesM[4 * first + side]),
    );
    const block = {
      xM: (westM + eastM) / 2,
      yM: (southM + northM) / 2,
      radiusM: Math.hypot(eastM - westM, northM - southM) / 2,
      number: sorted[0],
      walls,
      rows: inRows(walls),
    };
    for (const k of sorted) this.built[k] = block;
    return block;
  }

  private exposedOf(k: number): Exposed {
    if (this.exposed[k]) return this.exposed[k];
    const { boxesM } = this;
    const neighbours = this.index.search(
      boxesM[4 * k] - TOUCHING_M,
      boxesM[4 * k + 1] - TOUCHING_M,
      boxesM[4 * k + 2] + TOUCHING_M,
      boxesM[4 * k + 3] + TOUCHING_M,
      (other) => other !== k,
    );
    const exposed: Exposed = { pieces: [], neighbours, touched: new Set() };
    for (const ring of this.ringsOf(k)) {
      for (let corner = 0; corner < ring.length; corner++) {
        const p = ring[corner];
        const q = ring[(corner + 1) % ring.length];
        const edge = new Wall(p[0], p[1], q[0], q[1], 0, this.buildings[k], k);
        const hidden: Hidden[] = [];
        for (const other of neighbours) if (this.addHidden(other, edge, k, hidden)) exposed.touched.add(other);
        addVisible(edge, hidden, exposed.pieces);
      }
    }
    this.exposed[k] = exposed;
    return exposed;
  }

  /**
   * A neighbour hides what it stands in front of. Of two that share a facade, the taller or the earlier keeps it.
   * Says whether it hides any of this edge.
   */
  private addHidden(
    other: number,
    { pxM, pyM, qxM, qyM, normal, building }: Wall,
    own: number,
    hidden: Hidden[],
  ): boolean {
    const { boxesM } = this;
    const isApart =
      Math.max(pxM, qxM) < boxesM[4 * other] - 2 * TOUCHING_M ||
      Math.max(pyM, qyM) < boxesM[4 * other + 1] - 2 * TOUCHING_M ||
      Math.min(pxM, qxM) > boxesM[4 * other + 2] + 2 * TOUCHING_M ||
      Math.min(pyM, qyM) > boxesM[4 * other + 3] + 2 * TOUCHING_M;
    if (isApart) return false;
    const { heightM } = this.buildings[other];
    const prevails = heightM > building.heightM || (heightM === building.heightM && other < own);
    const known = hidden.length;
    for (const outM of prevails ? [TOUCHING_M, -TOUCHING_M] : [TOUCHING_M]) {
      const xM = pxM + outM * normal[0];
      const yM = pyM + outM * normal[1];
      for (const stretch of stretchesWithin(this.ringsOf(other), xM, yM, qxM - pxM, qyM - pyM))
        hidden.push({ from: stretch[0], to: stretch[1], heightM });
    }
    return hidden.length > known;
  }
}

function addVisible(edge: Wall, hidden: Hidden[], pieces: Wall[]): void {
  const cuts = [0, 1];
  for (const { from, to } of hidden) cuts.push(from, to);
  if (hidden.length > 0) cuts.sort((a, b) => a - b);
  for (let k = 1; k < cuts.length; k++) {
    const from = cuts[k - 1];
    const to = cuts[k];
    if ((to - from) * edge.lengthM < SHORTEST_WALL_M) continue;
    let footM = 0;
    for (const one of hidden) if (one.from <= from && one.to >= to) footM = Math.max(footM, one.heightM);
    if (footM < edge.building.heightM)
      pieces.push(from === 0 && to === 1 && footM === 0 ? edge : edge.piece(from, to, footM));
  }
}
