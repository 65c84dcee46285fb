/** The image method: which runs of walls can carry a path between two discs. It may find too many, and never too few. */
import { EXTENT_V } from '../../factors/wall-extent.js';
import { zoneM } from '../../factors/wall-sight.js';
import type { Disc, Region } from '../../scene/region.js';
import type { Wall } from '../../scene/town/wall.js';

/** Last walls are ruled out this many at a time. Those past this distance are not told apart in their order. */
const BATCH = 12;
const FARTHEST_M = 1e5;

/** `first` and `last` are the walls that the transmitter and the receiver may see, and `all` those within reach. */
export function wallRuns(
  region: Region,
  first: Wall[],
  last: Wall[],
  all: Wall[],
  most: number,
  wavelengthM: number,
): Wall[][] {
  if (most === 0) return [];
  const search = new Search(region, last, all, most, wavelengthM);
  for (const wall of first) {
    search.run[0] = wall;
    if (search.arrives(1) && last.includes(wall)) search.found.push([wall]);
    if (most > 1) search.extend(1);
  }
  return search.found;
}

class Search {
  readonly found: Wall[][] = [];
  /** The run so far, with x and y of the transmitter and of its image in each further wall. */
  readonly run: Wall[] = [];
  private readonly imagesM: Float64Array;
  private readonly last: Wall[];
  /** For each of `last`: x and y of the receiver's image in it, and of its two edges. */
  private readonly lastM: Float64Array;
  /** For each batch of those: x, y and radius of a disc that holds the images. */
  private readonly batchesM: Float64Array;
  private readonly longestM: number;
  private readonly strayM: number;

  constructor(
    private readonly region: Region,
    last: Wall[],
    private readonly all: Wall[],
    private readonly most: number,
    private readonly wavelengthM: number,
  ) {
    const { tx, rx, lengthM } = region;
    this.longestM = lengthM + tx.radiusM + rx.radiusM;
    this.strayM = Math.max(tx.radiusM, rx.radiusM);
    this.imagesM = new Float64Array(2 * most);
    this.imagesM.set([tx.xM, tx.yM]);
    this.last = most > 1 ? byImages(last, rx) : [];
    this.lastM = new Float64Array(6 * this.last.length);
    this.batchesM = new Float64Array(3 * Math.ceil(this.last.length / BATCH));
    for (let first = 0; first < this.last.length; first += BATCH) this.enterBatch(first);
  }

  /** Finds the runs that go on from the first `count` walls. */
  extend(count: number): void {
    const { run, imagesM } = this;
    const wall = run[count - 1];
    placeImage(wall, imagesM[2 * count - 2], imagesM[2 * count - 1], imagesM, 2 * count);
    this.finish(count);
    if (count + 1 === this.most) return;
    const inBeam = beamThrough(wall, imagesM[2 * count], imagesM[2 * count + 1], this.marginM(this.longestM));
    for (const next of this.all) {
      if (!inBeam(next) || !this.mayFollow(next, count)) continue;
      run[count] = next;
      this.extend(count + 1);
    }
  }

  /** Whether the line between the images passes each of the first `count` walls. */
  arrives(count: number): boolean {
    const { run, imagesM } = this;
    const { rx } = this.region;
    let { xM: endX, yM: endY } = rx;
    for (let k = count - 1; k >= 0; k--) {
      const wall = run[k];
      const beforeM = wall.beforeM(endX, endY);
      if (beforeM <= -rx.radiusM) return false;
      endX -= 2 * beforeM * wall.normal[0];
      endY -= 2 * beforeM * wall.normal[1];
      const startX = imagesM[2 * k];
      const startY = imagesM[2 * k + 1];
      const x = endX - startX;
      const y = endY - startY;
      const pathM = Math.sqrt(x * x + y * y);
      if (pathM > this.longestM) return false;
      const pX = wall.pxM - startX;
      const pY = wall.pyM - startY;
      if (missM2(x, y, pX, pY, wall.qxM - startX, wall.qyM - startY) > this.marginM(pathM) * pathM) return false;
    }
    return true;
  }

  private enterBatch(first: number): void {
    const { last, lastM, batchesM } = this;
    const { rx } = this.region;
    const end = Math.min(last.length, first + BATCH);
    const at = (3 * first) / BATCH;
    for (let k = first; k < end; k++) {
      placeImage(last[k], rx.xM, rx.yM, lastM, 6 * k);
      lastM[6 * k + 2] = last[k].pxM;
      lastM[6 * k + 3] = last[k].pyM;
      lastM[6 * k + 4] = last[k].qxM;
      lastM[6 * k + 5] = last[k].qyM;
      batchesM[at] += lastM[6 * k] / (end - first);
      batchesM[at + 1] += lastM[6 * k + 1] / (end - first);
    }
    for (let k = first; k < end; k++) {
      const offM = Math.sqrt((lastM[6 * k] - batchesM[at]) ** 2 + (lastM[6 * k + 1] - batchesM[at + 1]) ** 2);
      batchesM[at + 2] = Math.max(batchesM[at + 2], offM);
    }
  }

  /** Tries each last wall after the first `count`. This is most of the search, so it reads no objects until a pair is likely. */
  private finish(count: number): void {
    const { run, imagesM, lastM, batchesM, last, longestM } = this;
    const startX = imagesM[2 * count];
    const startY = imagesM[2 * count + 1];
    const wall = run[count - 1];
    const pX = wall.pxM - startX;
    const pY = wall.pyM - startY;
    const qX = wall.qxM - startX;
    const qY = wall.qyM - startY;
    const leverM = Math.sqrt(Math.max(pX * pX + pY * pY, qX * qX + qY * qY));
    // The zone is widest half way, so it is no wider at the wall than in the middle of four times the way there.
    const firstMarginM = this.marginM(Math.min(longestM, 4 * (leverM + this.strayM)));
    const normalX = wall.normal[0];
    const normalY = wall.normal[1];
    // An image lies in front of the wall once it is this far from the start along the normal.
    const frontM = normalX * pX + normalY * pY - this.region.rx.radiusM;
    for (let first = 0, at = 0; first < last.length; first += BATCH, at += 3) {
      const middleX = batchesM[at] - startX;
      const middleY = batchesM[at + 1] - startY;
      const radiusM = batchesM[at + 2];
      if (normalX * middleX + normalY * middleY + radiusM < frontM) continue;
      const middleM = Math.sqrt(middleX * middleX + middleY * middleY);
      if (middleM - radiusM > longestM) continue;
      const pathM = Math.min(longestM, middleM + radiusM);
      if (missM2(middleX, middleY, pX, pY, qX, qY) > firstMarginM * pathM + radiusM * leverM) continue;
      const marginM2 = this.marginM(pathM) * pathM;
      const end = Math.min(last.length, first + BATCH);
      for (let k = first; k < end; k++) {
        const x = lastM[6 * k] - startX;
        const y = lastM[6 * k + 1] - startY;
        if (missM2(x, y, pX, pY, qX, qY) > firstMarginM * pathM || normalX * x + normalY * y < frontM) continue;
        const lastPX = lastM[6 * k + 2] - startX;
        const lastPY = lastM[6 * k + 3] - startY;
        if (missM2(x, y, lastPX, lastPY, lastM[6 * k + 4] - startX, lastM[6 * k + 5] - startY) > marginM2) continue;
        if (!this.mayFollow(last[k], count)) continue;
        run[count] = last[k];
        if (this.arrives(count + 1)) this.found.push(run.slice(0, count + 1));
      }
    }
  }

  private mayFollow(next: Wall, count: number): boolean {
    const wall = this.run[count - 1];
    return (
      next.beforeM(this.imagesM[2 * count], this.imagesM[2 * count + 1]) > -this.region.tx.radiusM &&
      next.standsBefore(wall) &&
      wall.standsBefore(next)
    );
  }

  /** How far off the line between the discs' centres an edge still counts, if that is so long. */
  private marginM(pathM: number): number {
    return zoneM(EXTENT_V, this.wavelengthM, pathM + 2 * this.strayM) + this.strayM;
  }
}

/** How far the line along (x, y) misses the stretch from P to Q, times that vector's length. It is negative where they cross. */
function missM2(x: number, y: number, pX: number, pY: number, qX: number, qY: number): number {
  const p = x * pY - y * pX;
  const q = x * qY - y * qX;
  return (Math.abs(p + q) - Math.abs(p - q)) / 2;
}

/** Ordered by the direction and then the distance of a point's image in them, so that neighbours have images close together. */
function byImages(walls: Wall[], { xM, yM }: Disc): Wall[] {
  const keys = new Float64Array(walls.length);
  for (let k = 0; k < walls.length; k++) {
    const { normal } = walls[k];
    const sector = Math.round(2 * normal[0] + 2) + 5 * Math.round(2 * normal[1] + 2);
    const distanceM = Math.min(FARTHEST_M, Math.abs(Math.round(walls[k].beforeM(xM, yM))));
    keys[k] = (sector * (FARTHEST_M + 1) + distanceM) * walls.length + k;
  }
  keys.sort();
  return walls.map((_, k) => walls[keys[k] - Math.floor(keys[k] / walls.length) * walls.length]);
}

function placeImage(wall: Wall, xM: number, yM: number, out: Float64Array, at: number): void {
  const twiceM = 2 * wall.beforeM(xM, yM);
  out[at] = xM - twiceM * wall.normal[0];
  out[at + 1] = yM - twiceM * wall.normal[1];
}

/** Whether a disc meets the wedge from a point through a wall, where the point, the wall and the disc are all `marginM` larger. */
function beamThrough(wall: Wall, x: number, y: number, marginM: number): (disc: Disc) => boolean {
  const distanceM = Math.hypot(wall.xM - x, wall.yM - y);
  const sin = (wall.radiusM + 2 * marginM) / distanceM;
  if (!(sin < 1)) return () => true;
  const [cos, towardX, towardY] = [Math.sqrt(1 - sin * sin), (wall.xM - x) / distanceM, (wall.yM - y) / distanceM];
  return ({ xM, yM, radiusM }) => {
    const aheadM = towardX * (xM - x) + towardY * (yM - y);
    return cos * Math.abs(towardX * (yM - y) - towardY * (xM - x)) - sin * aheadM <= radiusM + 2 * marginM;
  };
}
