/** Walls as the kernel searches them: in quads of neighbours, under a tree of boxes with four in each node. */
import type { Wall } from '../../../scene/town/wall.js';
import { LANES, sortByPlace, tableOf } from './tables.js';

/** The columns that are 0 in a row which only fills its quad. */
const [TOP, HOLDS] = [4, 4];
const NODE_LENGTH = 5 * LANES;

export class WallTable {
  /** By row. */
  readonly walls: Wall[];
  readonly rows: Map<Wall, number>;
  /** The tree's root comes first. */
  readonly values: Float64Array;

  /** At least one. */
  constructor(walls: readonly Wall[]) {
    this.walls = sortByPlace([...walls]);
    this.rows = new Map(this.walls.map((wall, row) => [wall, row]));
    const values: number[] = new Array(NODE_LENGTH).fill(0);
    const append = (quad: Float64Array) => 8 * (values.push(...quad) - quad.length);
    const nodeOver = (from: number, to: number): Float64Array => {
      let size = LANES;
      while (LANES * size < to - from) size *= LANES;
      const boxes = [];
      for (let first = from; first < to; first += size) {
        const end = Math.min(to, first + size);
        const holds = end - first > LANES ? append(nodeOver(first, end)) : -append(this.quadOf(first, end));
        boxes.push([...boxAround(this.walls.slice(first, end)), holds]);
      }
      return tableOf(boxes, HOLDS);
    };
    const root = nodeOver(0, walls.length);
    this.values = Float64Array.from(values);
    this.values.set(root);
  }

  private quadOf(from: number, to: number): Float64Array {
    const rowOf = ({ pxM, pyM, qxM, qyM, building, footM, block }: Wall, k: number) => [
      pxM,
      pyM,
      qxM,
      qyM,
      building.heightM,
      footM,
      block,
      from + k,
    ];
    return tableOf(this.walls.slice(from, to).map(rowOf), TOP);
  }
}

/** Its centre's x and y, and its half sides. */
function boxAround(walls: Wall[]): number[] {
  let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { pxM, pyM, qxM, qyM } of walls) {
    west = Math.min(west, pxM, qxM);
    south = Math.min(south, pyM, qyM);
    east = Math.max(east, pxM, qxM);
    north = Math.max(north, pyM, qyM);
  }
  return [(west + east) / 2, (south + north) / 2, (east - west) / 2, (north - south) / 2];
}
