/** The image method: which runs of walls can carry a path between two discs. It may find too many, and never too few. */
import { EXTENT_V } from '../../factors/wall-extent.js';
import type { Disc, Region } from '../../scene/region.js';
import type { Wall } from '../../scene/town/wall.js';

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
  const isLast = new Set(last);
  for (const wall of first) {
    search.run[0] = wall;
    if (isLast.has(wall)) search.tryRun(1);
    if (most > 1) search.extend(1);
  }
  return search.found;
}

class Search {
  readonly found: Wall[][] = [];
  /** The run so far, with x and y of the transmitter and of its image in each further wall. */
  readonly run: Wall[] = [];
  private readonly imagesM: Float64Array;
  /** For each of `last`: x and y of the receiver's image in it, and of its two edges. */
  private readonly lastM: Float64Array;
  private readonly longestM: number;
  private readonly strayM: number;

  constructor(
    private readonly region: Region,
    private readonly last: Wall[],
    private readonly all: Wall[],
    private readonly most: number,
    private readonly wavelengthM: number,
  ) {
    const { tx, rx, lengthM } = region;
    this.longestM = lengthM + tx.radiusM + rx.radiusM;
    this.strayM = Math.max(tx.radiusM, rx.radiusM);
    this.imagesM = new Float64Array(2 * most);
    this.imagesM.set([tx.xM, tx.yM]);
    this.lastM = new Float64Array(6 * last.length);
    for (let k = 0; k < last.length; k++) {
      placeImage(last[k], rx.xM, rx.yM, this.lastM, 6 * k);
      this.lastM[6 * k + 2] = last[k].pxM;
      this.lastM[6 * k + 3] = last[k].pyM;
      this.lastM[6 * k + 4] = last[k].qxM;
      this.lastM[6 * k + 5] = last[k].qyM;
    }
  }

  /** Finds the runs that go on from the first `count` walls. */
  extend(count: number): void {
    const { run, imagesM } = this;
    const wall = run[count - 1];
    placeImage(wall, imagesM[2 * count - 2], imagesM[2 * count - 1], imagesM, 2 * count);
    this.finish(count);
    if (count + 1 === this.most) return;
    const inBeam = beamThrough(wall, imagesM[2 * count], imagesM[2 * count + 1], this.zoneM(this.longestM));
    for (const next of this.all) {
      if (!inBeam(next) || !this.mayFollow(next, count)) continue;
      run[count] = next;
      this.extend(count + 1);
    }
  }

  /** Keeps the first `count` walls if the line between the images passes each. */
  tryRun(count: number): void {
    const { run, imagesM } = this;
    const { rx } = this.region;
    let { xM: endX, yM: endY } = rx;
    for (let k = count - 1; k >= 0; k--) {
      const wall = run[k];
      const beforeM = wall.beforeM(endX, endY);
      if (beforeM <= -rx.radiusM) return;
      endX -= 2 * beforeM * wall.normal[0];
      endY -= 2 * beforeM * wall.normal[1];
      const x = endX - imagesM[2 * k];
      const y = endY - imagesM[2 * k + 1];
      const pathM = Math.sqrt(x * x + y * y);
      if (pathM > this.longestM) return;
      const marginM2 = this.zoneM(pathM) * pathM;
      const p = x * (wall.pyM - imagesM[2 * k + 1]) - y * (wall.pxM - imagesM[2 * k]);
      const q = x * (wall.qyM - imagesM[2 * k + 1]) - y * (wall.qxM - imagesM[2 * k]);
      if (Math.min(p, q) > marginM2 || Math.max(p, q) < -marginM2) return;
    }
    this.found.push(run.slice(0, count));
  }

  /** Tries each last wall after the first `count`. This loop is most of the search, so it reads no objects until a pair is likely. */
  private finish(count: number): void {
    const { run, imagesM, lastM, last } = this;
    const startX = imagesM[2 * count];
    const startY = imagesM[2 * count + 1];
    const { pxM, pyM, qxM, qyM } = run[count - 1];
    const pX = pxM - startX;
    const pY = pyM - startY;
    const qX = qxM - startX;
    const qY = qyM - startY;
    const longestM2 = this.longestM ** 2;
    const zoneM2 = this.zoneM(this.longestM) ** 2;
    for (let k = 0; k < last.length; k++) {
      const x = lastM[6 * k] - startX;
      const y = lastM[6 * k + 1] - startY;
      const pathM2 = x * x + y * y;
      const p = x * pY - y * pX;
      const q = x * qY - y * qX;
      // Twice the distance from the line to the wall, times the path's length, or less than 0 where they cross.
      const gap = Math.abs(p + q) - Math.abs(p - q);
      if (gap * Math.abs(gap) > 4 * zoneM2 * pathM2) continue;
      const lastP = x * (lastM[6 * k + 3] - startY) - y * (lastM[6 * k + 2] - startX);
      const lastQ = x * (lastM[6 * k + 5] - startY) - y * (lastM[6 * k + 4] - startX);
      const lastGap = Math.abs(lastP + lastQ) - Math.abs(lastP - lastQ);
      if (lastGap * Math.abs(lastGap) > 4 * zoneM2 * pathM2) continue;
      if (pathM2 > longestM2 || !this.mayFollow(last[k], count)) continue;
      run[count] = last[k];
      this.tryRun(count + 1);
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
  private zoneM(pathM: number): number {
    const { wavelengthM, strayM } = this;
    return EXTENT_V * Math.sqrt((wavelengthM * (pathM + 2 * strayM)) / 8) + (EXTENT_V ** 2 * wavelengthM) / 4 + strayM;
  }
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
