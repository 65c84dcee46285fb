/** Finds the walls along a leg by walking a grid, so that a search can stop at the first wall that settles it. */
import type { Plane } from '../../paths/mirror.js';
import type { Disc } from '../region.js';
import type { Wall } from './wall.js';

const CELL_M = 16;
/** Cells are filled in square tiles of 2 to this power a side, as they are first asked for. */
const TILE_SHIFT = 2;
const TILE_CELLS = 1 << TILE_SHIFT;
const KEPT_TILES = 2 ** 14;

interface Entry {
  readonly wall: Wall;
  /** The last walk that met it. */
  walk: number;
}

const EMPTY: Entry[][] = Array.from({ length: TILE_CELLS ** 2 }, () => []);

interface Point {
  readonly xM: number;
  readonly yM: number;
}

/** Says whether anything within a disc can matter. */
export type Filter = (xM: number, yM: number, radiusM: number) => boolean;

export class WallIndex {
  private readonly tiles = new Map<number, Entry[][]>();
  private readonly entries = new Map<Wall, Entry>();
  private readonly westM: number;
  private readonly southM: number;
  private readonly columns: number;
  private readonly rows: number;
  private walks = 0;

  /** All walls lie within these bounds, and `search` gives those in the square around a disc. */
  constructor(
    [westM, southM, eastM, northM]: number[],
    private readonly search: (disc: Disc, matters: Filter) => Wall[],
  ) {
    this.westM = westM - CELL_M;
    this.southM = southM - CELL_M;
    this.columns = Math.ceil((eastM - westM) / CELL_M) + 2;
    this.rows = Math.ceil((northM - southM) / CELL_M) + 2;
  }

  /**
   * Visits once, roughly from the start on, each wall that comes within `marginM` of a line between two points and stands
   * in front of some planes: as the piece of it that does. Others may be among them. It stops when `visit` says so.
   */
  some(start: Point, end: Point, fronts: readonly Plane[], marginM: number, visit: (wall: Wall) => boolean): boolean {
    if (this.tiles.size > KEPT_TILES) {
      this.tiles.clear();
      this.entries.clear();
    }
    const x = end.xM - start.xM;
    const y = end.yM - start.yM;
    let from = 0;
    let to = 1;
    for (const { normal, offsetM } of fronts) {
      const beforeM = normal[0] * start.xM + normal[1] * start.yM - offsetM + marginM;
      const gainM = normal[0] * x + normal[1] * y;
      if (gainM > 0) from = Math.max(from, -beforeM / gainM);
      else if (gainM < 0) to = Math.min(to, -beforeM / gainM);
    }
    if (from > to) return false;

    // In cells, along the axis that the line follows most and across it.
    const isLevel = Math.abs(x) >= Math.abs(y);
    const along = (isLevel ? start.xM - this.westM : start.yM - this.southM) / CELL_M;
    const across = (isLevel ? start.yM - this.southM : start.xM - this.westM) / CELL_M;
    const run = (isLevel ? x : y) / CELL_M;
    const slope = (isLevel ? y / x : x / y) || 0;
    const margin = marginM / CELL_M;
    const half = Math.abs(slope) / 2 + margin * Math.sqrt(1 + slope * slope);
    const least = Math.max(0, Math.floor(along + run * (run > 0 ? from : to) - margin));
    const most = Math.min(
      (isLevel ? this.columns : this.rows) - 1,
      Math.floor(along + run * (run > 0 ? to : from) + margin),
    );
    const widest = (isLevel ? this.rows : this.columns) - 1;
    const asideM2 = marginM * Math.sqrt(x * x + y * y);
    const walk = ++this.walks;
    for (let step = 0; step <= most - least; step++) {
      const major = run > 0 ? least + step : most - step;
      const middle = across + slope * (major + 0.5 - along);
      const last = Math.min(widest, Math.floor(middle + half));
      for (let minor = Math.max(0, Math.floor(middle - half)); minor <= last; minor++) {
        const cell = isLevel ? this.cell(major, minor) : this.cell(minor, major);
        for (let k = 0; k < cell.length; k++) {
          const entry = cell[k];
          if (entry.walk === walk) continue;
          entry.walk = walk;
          let wall: Wall | undefined = entry.wall;
          const p = x * (wall.pyM - start.yM) - y * (wall.pxM - start.xM);
          const q = x * (wall.qyM - start.yM) - y * (wall.qxM - start.xM);
          if ((p > asideM2 && q > asideM2) || (p < -asideM2 && q < -asideM2)) continue;
          for (let front = 0; wall && front < fronts.length; front++) wall = wall.before(fronts[front]);
          if (wall && visit(wall)) return true;
        }
      }
    }
    return false;
  }

  private cell(column: number, row: number): Entry[] {
    const key = (row >> TILE_SHIFT) * this.columns + (column >> TILE_SHIFT);
    let tile = this.tiles.get(key);
    if (!tile) {
      tile = this.fill(column & -TILE_CELLS, row & -TILE_CELLS);
      this.tiles.set(key, tile);
    }
    return tile[(row & (TILE_CELLS - 1)) * TILE_CELLS + (column & (TILE_CELLS - 1))];
  }

  private fill(column: number, row: number): Entry[][] {
    const radiusM = (TILE_CELLS * CELL_M) / 2;
    const [westM, southM] = [this.westM + column * CELL_M, this.southM + row * CELL_M];
    const [xM, yM] = [westM + radiusM, southM + radiusM];
    const walls = this.search(
      { xM, yM, radiusM: radiusM + 1 },
      (atX, atY, aroundM) => Math.max(Math.abs(atX - xM), Math.abs(atY - yM)) <= radiusM + aroundM,
    );
    if (walls.length === 0) return EMPTY;
    const tile = EMPTY.map((): Entry[] => []);
    const cellOf = (placeM: number) => Math.max(0, Math.min(TILE_CELLS - 1, Math.floor(placeM / CELL_M)));
    for (const wall of walls) {
      const { pxM, pyM, qxM, qyM, normal } = wall;
      const entry = this.entries.get(wall) ?? { wall, walk: 0 };
      this.entries.set(wall, entry);
      const reachM = ((Math.abs(normal[0]) + Math.abs(normal[1])) * CELL_M) / 2;
      for (let j = cellOf(Math.min(pyM, qyM) - southM); j <= cellOf(Math.max(pyM, qyM) - southM); j++) {
        for (let i = cellOf(Math.min(pxM, qxM) - westM); i <= cellOf(Math.max(pxM, qxM) - westM); i++) {
          const beforeM = wall.beforeM(westM + (i + 0.5) * CELL_M, southM + (j + 0.5) * CELL_M);
          if (Math.abs(beforeM) <= reachM + 1e-3) tile[j * TILE_CELLS + i].push(entry);
        }
      }
    }
    return tile;
  }
}
