import { separationM } from '../../scenario/resolve-nodes.js';

const ROUNDING_M = 1e-3;

/** A place on or beside the road, and the unit vector along the road there. */
export interface Spot {
  xM: number;
  yM: number;
  zM: number;
  direction: number[];
}

/** A polyline with coordinates along and across it. */
export class Road {
  readonly lengthM: number;
  /** Distance along the road to each point. */
  private readonly stationsM: Float64Array;
  /** Each point, and the unit vector from there on. A million scatterers read them at random, so they lie together. */
  private readonly segments: Float64Array;
  /** A binary tree over the segments, as [least x, least y, most x, most y] for each node. The root is node 1. */
  private readonly boxesM: Float64Array;

  constructor(readonly pointsM: number[][]) {
    this.stationsM = new Float64Array(pointsM.length);
    this.segments = new Float64Array(6 * pointsM.length);
    for (let i = 0; i < pointsM.length; i++) {
      for (let axis = 0; axis < 3; axis++) this.segments[6 * i + axis] = pointsM[i][axis];
      if (i === 0) continue;
      const lengthM = separationM(pointsM[i - 1], pointsM[i]);
      this.stationsM[i] = this.stationsM[i - 1] + lengthM;
      for (let axis = 0; axis < 3; axis++)
        this.segments[6 * i - 3 + axis] = (pointsM[i][axis] - pointsM[i - 1][axis]) / lengthM;
    }
    this.lengthM = this.stationsM[pointsM.length - 1];
    this.boxesM = new Float64Array(16 * pointsM.length);
    this.enclose(1, 0, pointsM.length - 1);
  }

  spot(alongM: number, leftM: number): Spot {
    let [first, last] = [0, this.pointsM.length - 1];
    while (last - first > 1) {
      const middle = (first + last) >> 1;
      if (this.stationsM[middle] <= alongM) first = middle;
      else last = middle;
    }
    const { segments } = this;
    const at = 6 * first;
    const direction = [segments[at + 3], segments[at + 4], segments[at + 5]];
    const ahead = alongM - this.stationsM[first];
    const left = leftM / Math.sqrt(direction[0] ** 2 + direction[1] ** 2);
    return {
      xM: segments[at] + ahead * direction[0] - left * direction[1],
      yM: segments[at + 1] + ahead * direction[1] + left * direction[0],
      zM: segments[at + 2] + ahead * direction[2],
      direction,
    };
  }

  /** Whether a point lies within `halfWidthM` of the centreline, and not past either end. */
  covers(halfWidthM: number, xM: number, yM: number): boolean {
    let radiusM = halfWidthM;
    for (const [alongM, outward] of [
      [0, -1],
      [this.lengthM, 1],
    ]) {
      const end = this.spot(alongM, 0);
      const [x, y] = [xM - end.xM, yM - end.yM];
      // Past an end, only another stretch that is nearer than that end can cover it.
      const past = outward * (x * end.direction[0] + y * end.direction[1]) > ROUNDING_M;
      if (past) radiusM = Math.min(radiusM, Math.hypot(x, y) - ROUNDING_M);
    }
    return this.passesWithin(radiusM, xM, yM);
  }

  /** Whether any part of the centreline passes closer to a point than `radiusM`, seen from above. */
  passesWithin(radiusM: number, xM: number, yM: number, node = 1, first = 0, last = this.pointsM.length - 1): boolean {
    if (this.outsideBoxM2(node, xM, yM) >= radiusM ** 2) return false;
    if (last - first === 1) return this.distanceToSegmentM(xM, yM, first) < radiusM;
    const middle = (first + last) >> 1;
    return (
      this.passesWithin(radiusM, xM, yM, 2 * node, first, middle) ||
      this.passesWithin(radiusM, xM, yM, 2 * node + 1, middle, last)
    );
  }

  /** Where a point lies from the nearest stretch of the road, if one passes within `radiusM`, seen from above. */
  offsetOf([xM, yM, zM]: number[], radiusM: number): { acrossM: number; pastEndM: number; aboveM: number } | undefined {
    const { pointsM } = this;
    let [leastM, nearest] = [radiusM, -1];
    const visit = (node: number, first: number, last: number): void => {
      if (this.outsideBoxM2(node, xM, yM) >= leastM ** 2) return;
      if (last - first === 1) {
        const distanceM = this.distanceToSegmentM(xM, yM, first);
        if (distanceM < leastM) [leastM, nearest] = [distanceM, first];
        return;
      }
      const middle = (first + last) >> 1;
      // The nearer half goes first, so that most of the other is ruled out.
      const laterIsNearer = this.outsideBoxM2(2 * node + 1, xM, yM) < this.outsideBoxM2(2 * node, xM, yM);
      if (laterIsNearer) visit(2 * node + 1, middle, last);
      visit(2 * node, first, middle);
      if (!laterIsNearer) visit(2 * node + 1, middle, last);
    };
    visit(1, 0, pointsM.length - 1);
    if (nearest < 0) return undefined;

    const [from, to] = [pointsM[nearest], pointsM[nearest + 1]];
    const share = this.shareAlong(xM, yM, nearest);
    const pastShare = Math.max(0, nearest === 0 ? -share : 0, nearest === pointsM.length - 2 ? share - 1 : 0);
    const pastEndM = pastShare * Math.hypot(to[0] - from[0], to[1] - from[1]);
    const aboveM = zM - from[2] - withinSegment(share) * (to[2] - from[2]);
    return { acrossM: Math.sqrt(Math.max(0, leastM ** 2 - pastEndM ** 2)), pastEndM, aboveM };
  }

  /** Of a point's foot on the line through a segment: 0 at its start, and 1 at its end. */
  private shareAlong(xM: number, yM: number, segment: number): number {
    const { segments } = this;
    const at = 6 * segment;
    const spanX = segments[at + 6] - segments[at];
    const spanY = segments[at + 7] - segments[at + 1];
    return ((xM - segments[at]) * spanX + (yM - segments[at + 1]) * spanY) / (spanX ** 2 + spanY ** 2);
  }

  private distanceToSegmentM(xM: number, yM: number, segment: number): number {
    const { segments } = this;
    const at = 6 * segment;
    const share = withinSegment(this.shareAlong(xM, yM, segment));
    const offX = xM - segments[at] - share * (segments[at + 6] - segments[at]);
    const offY = yM - segments[at + 1] - share * (segments[at + 7] - segments[at + 1]);
    return Math.sqrt(offX ** 2 + offY ** 2);
  }

  /** The square of a point's distance from a box of the tree. */
  private outsideBoxM2(node: number, xM: number, yM: number): number {
    const { boxesM } = this;
    const outsideX = Math.max(boxesM[4 * node] - xM, xM - boxesM[4 * node + 2], 0);
    const outsideY = Math.max(boxesM[4 * node + 1] - yM, yM - boxesM[4 * node + 3], 0);
    return outsideX ** 2 + outsideY ** 2;
  }

  private enclose(node: number, first: number, last: number): void {
    const { boxesM, pointsM } = this;
    const leaf = last - first === 1;
    if (!leaf) {
      this.enclose(2 * node, first, (first + last) >> 1);
      this.enclose(2 * node + 1, (first + last) >> 1, last);
    }
    for (let side = 0; side < 4; side++) {
      const one = leaf ? pointsM[first][side % 2] : boxesM[8 * node + side];
      const other = leaf ? pointsM[last][side % 2] : boxesM[8 * node + 4 + side];
      boxesM[4 * node + side] = side < 2 ? Math.min(one, other) : Math.max(one, other);
    }
  }
}

const withinSegment = (share: number) => Math.min(1, Math.max(0, share));
