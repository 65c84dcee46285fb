/** Bounds on what wall-sight.ts measures, for all the legs between two boxes during a span. */
import { BoundingBox } from '../motion/bounding-box.js';
import type { Wall } from '../scene/town/wall.js';
import { fresnelPerM } from './knife-edge.js';
import { ratio } from './smooth.js';
import { FARTHEST_V, ROUNDING_M, ROUNDING_SHARE, roundingM, type Strip, turnScale, WallSight } from './wall-sight.js';

/** The range of an edge's v. If it passes through infinity, its sign is that of the middle. */
export class EdgeRange {
  lowV = 0;
  highV = 0;
  /** The least and the most |v|. */
  nearV = 0;
  farV = 0;
  /** v changes by at most turn · (scale + v²/4·leastScale) + |v| · growth in a second. */
  scale = 0;
  leastScale = 1;
  turnRadPerS = 0;
  growthPerS = 0;
  /** The farthest that it is from the leg's start and from its end. */
  firstM = 0;
  secondM = 0;

  /** The most that v changes in a second while |v| is no more than this. */
  ratePerS(mostV: number): number {
    const v = Math.min(mostV, this.farV);
    return this.turnRadPerS * (this.scale + (v * v) / (4 * this.leastScale)) + v * this.growthPerS;
  }
}

/** The same for a wall's top or foot. */
export interface HeightRange {
  readonly lowV: number;
  readonly highV: number;
  /** v changes by at most this, plus |v| times the wall's `growthPerS`, in a second. */
  readonly ratePerS: number;
}

/** How far a box's points lie from its centre along a level direction, during the span. */
function extentM(box: BoundingBox, cos: number, sin: number, halfS: number): number {
  const sidesM =
    box.alongM * Math.abs(cos * box.cos + sin * box.sin) + box.acrossM * Math.abs(sin * box.cos - cos * box.sin);
  return sidesM + box.padM + speedMps(box, cos, sin) * halfS;
}

function speedMps(box: BoundingBox, cos: number, sin: number): number {
  return Math.abs(cos * box.vxMps + sin * box.vyMps) + box.swerveMps;
}

function levelMps({ vxMps, vyMps, swerveMps }: BoundingBox): number {
  return Math.sqrt(vxMps * vxMps + vyMps * vyMps) + swerveMps;
}

/** The direction from a point at rest to a box's points. */
class Bearing {
  lengthM = 0;
  nearM = 0;
  farM = 0;
  spreadRad = 0;
  turnRadPerS = 0;
  x = 0;
  y = 0;

  measure(xM: number, yM: number, box: BoundingBox, boxMps: number, halfS: number): this {
    this.x = box.xM - xM;
    this.y = box.yM - yM;
    this.lengthM = Math.sqrt(this.x * this.x + this.y * this.y);
    const cos = this.lengthM > 0 ? this.x / this.lengthM : 1;
    const sin = this.lengthM > 0 ? this.y / this.lengthM : 0;
    const depthM = extentM(box, cos, sin, halfS);
    const widthM = extentM(box, -sin, cos, halfS);
    this.nearM = Math.max(0, this.lengthM - depthM);
    this.farM = Math.sqrt((this.lengthM + depthM) ** 2 + widthM * widthM);
    this.spreadRad = this.nearM > 0 ? Math.min(Math.PI / 2, widthM / this.nearM) : Math.PI;
    const acrossMps = Math.min(boxMps, speedMps(box, -sin, cos) + boxMps * this.spreadRad);
    this.turnRadPerS = ratio(acrossMps, this.nearM);
    return this;
  }
}

const [first, second] = [new Bearing(), new Bearing()];

/** `along` sets the leg, and `measure` then fills the rest for one wall after another. */
export class WallSweep {
  readonly p = new EdgeRange();
  readonly q = new EdgeRange();
  /** As the centres of the boxes see it in the middle of the span. */
  readonly sight = new WallSight();
  /** Whether an end's box reaches the wall, and whether that end moves. Then it may be on either side. */
  touches = false;
  passesThrough = false;
  /** Set by `place`: the range of v per metre at the wall's top, how fast its logarithm changes, and the top's place itself. */
  leastPerM = 0;
  mostPerM = 0;
  growthPerS = 0;
  polePerS = 0;
  private isPlaced = false;
  private heightSpreadM = 0;
  private climbMps = 0;
  private readonly startM = new Float64Array(3);
  private readonly endM = new Float64Array(3);
  private start = new BoundingBox();
  private end = this.start;
  private startMps = 0;
  private endMps = 0;
  private highestM = 0;
  private halfS = 0;
  private wavelengthM = 0;
  /** Of the leg: its direction, its least length, and how far and how fast each end moves across it. */
  private cos = 1;
  private sin = 0;
  private shortestM = 0;
  private readonly asideM = [0, 0];
  private readonly asideMps = [0, 0];

  along(start: BoundingBox, end: BoundingBox, halfS: number, wavelengthM: number): this {
    this.start = start;
    this.end = end;
    this.startMps = levelMps(start);
    this.endMps = levelMps(end);
    this.highestM = Math.max(start.highestM(halfS), end.highestM(halfS));
    this.halfS = halfS;
    this.wavelengthM = wavelengthM;
    for (let k = 0; k < 2; k++) {
      const { xM, yM, zM } = k === 0 ? start : end;
      const out = k === 0 ? this.startM : this.endM;
      out[0] = xM;
      out[1] = yM;
      out[2] = zM;
    }
    const lengthM = Math.sqrt((end.xM - start.xM) ** 2 + (end.yM - start.yM) ** 2);
    const cos = lengthM > 0 ? (end.xM - start.xM) / lengthM : 1;
    const sin = lengthM > 0 ? (end.yM - start.yM) / lengthM : 0;
    this.cos = cos;
    this.sin = sin;
    this.shortestM = Math.max(ROUNDING_M, lengthM - extentM(start, cos, sin, halfS) - extentM(end, cos, sin, halfS));
    this.asideM[0] = extentM(start, -sin, cos, halfS);
    this.asideM[1] = extentM(end, -sin, cos, halfS);
    this.asideMps[0] = speedMps(start, -sin, cos) + this.startMps * Math.min(1, this.driftRad);
    this.asideMps[1] = speedMps(end, -sin, cos) + this.endMps * Math.min(1, this.driftRad);
    return this;
  }

  /** Lays a strip over all that comes within this v of any of the legs. */
  lay(strip: Strip, v: number): void {
    const asideM = Math.max(this.asideM[0], this.asideM[1]);
    const { start, end, cos, sin, halfS } = this;
    const longerM = extentM(start, cos, sin, halfS) + extentM(end, cos, sin, halfS) + 2 * asideM;
    strip.around(this.startM, this.endM, v, this.wavelengthM, asideM, longerM);
  }

  /** The most by which any leg's direction differs from that between the centres. */
  private get driftRad(): number {
    return Math.min(2, (this.asideM[0] + this.asideM[1]) / this.shortestM);
  }

  measure(wall: Wall): this {
    this.isPlaced = false;
    this.sight.measure(wall, this.startM, this.endM, this.wavelengthM);
    const { start, end, halfS } = this;
    first.measure(wall.pxM, wall.pyM, start, this.startMps, halfS);
    second.measure(wall.pxM, wall.pyM, end, this.endMps, halfS);
    this.edge(this.p);
    first.measure(wall.qxM, wall.qyM, start, this.startMps, halfS);
    second.measure(wall.qxM, wall.qyM, end, this.endMps, halfS);
    this.edge(this.q);
    const byStart = this.reaches(this.start, wall);
    const byEnd = this.reaches(this.end, wall);
    this.touches = byStart || byEnd;
    this.passesThrough = (byStart && this.startMps > 0) || (byEnd && this.endMps > 0);
    return this;
  }

  /** Whether both edges stay this far from every leg, in v. The wall then crosses all of the legs, or none. */
  isSettled(leastV: number): boolean {
    return !this.touches && this.p.nearV >= leastV && this.q.nearV >= leastV;
  }

  /** Whether the wall stands on the ground with its top this far above every leg, in v. Most do, and need not be placed to tell. */
  towers({ footM, building, lengthM }: Wall, leastV: number): boolean {
    const { p, q } = this;
    const clearM = building.heightM - this.highestM;
    if (footM > 0 || clearM <= 0) return false;
    const firstM = Math.max(p.firstM, q.firstM) + roundingM(lengthM);
    const secondM = Math.max(p.secondM, q.secondM) + roundingM(lengthM);
    return 2 * clearM * clearM * (firstM + secondM) >= leastV * leastV * this.wavelengthM * firstM * secondM;
  }

  place(wall: Wall): this {
    if (this.isPlaced) return this;
    this.isPlaced = true;
    const { start, end, halfS, p, q, wavelengthM } = this;
    const { firstM, secondM, pAsideM, qAsideM, depthM } = this.sight.place(wall, this.startM, this.endM, wavelengthM);
    const { asideM, asideMps, shortestM, driftRad } = this;
    const turnRadPerS = (asideMps[0] + asideMps[1]) / shortestM;
    // Each end moves the line at an edge by its own move across the leg, times the other end's lever.
    const atEdge = (edge: EdgeRange, moves: number[]) => (edge.secondM * moves[0] + edge.firstM * moves[1]) / shortestM;
    const pSpreadM = atEdge(p, asideM);
    const qSpreadM = atEdge(q, asideM);
    const pNearM = Math.max(roundingM(wall.lengthM), pAsideM - pSpreadM);
    const qNearM = Math.max(roundingM(wall.lengthM), qAsideM - qSpreadM);
    const pMps = atEdge(p, asideMps);
    const qMps = atEdge(q, asideMps);
    const deepestM = Math.min(wall.lengthM, Math.abs(depthM) + wall.lengthM * driftRad);
    const pShare = Math.min(1, (pAsideM + pSpreadM) / (pAsideM + pSpreadM + qNearM));
    const qShare = Math.min(1, (qAsideM + qSpreadM) / (qAsideM + qSpreadM + pNearM));
    // The share of the way from P to Q slides along the wall, and the leg turns about the point.
    const leverM = 2 * Math.min(pAsideM + pSpreadM, qAsideM + qSpreadM) + ROUNDING_SHARE * wall.lengthM;
    const slideM =
      deepestM * Math.min(1, (qShare * pSpreadM + pShare * qSpreadM) / (pNearM + qNearM)) + leverM * driftRad;
    const slideMps = (deepestM * (qShare * pMps + pShare * qMps)) / (pNearM + qNearM) + leverM * turnRadPerS;
    const leastM = roundingM(Math.max(0, Math.abs(depthM) - wall.lengthM * driftRad));
    const startSpreadM = slideM + extentM(start, this.cos, this.sin, halfS) + asideM[0] * driftRad;
    const endSpreadM = slideM + extentM(end, this.cos, this.sin, halfS) + asideM[1] * driftRad;
    const firstNearM = Math.max(leastM, firstM - startSpreadM);
    const secondNearM = Math.max(leastM, secondM - endSpreadM);
    const firstFarM = Math.min(firstM + startSpreadM, Math.max(p.firstM, q.firstM) + roundingM(deepestM));
    const secondFarM = Math.min(secondM + endSpreadM, Math.max(p.secondM, q.secondM) + roundingM(deepestM));
    const firstPerS = (slideMps + this.startMps) / firstNearM;
    const secondPerS = (slideMps + this.endMps) / secondNearM;
    this.leastPerM = fresnelPerM(wavelengthM, firstFarM, secondFarM);
    this.mostPerM = fresnelPerM(wavelengthM, firstNearM, secondNearM);
    this.growthPerS = Math.max(firstPerS, secondPerS) / 2;
    this.polePerS = Math.max(firstPerS, secondPerS, pMps / pNearM, qMps / qNearM);

    const climbMps = Math.max(Math.abs(start.vzMps) + start.swerveMps, Math.abs(end.vzMps) + end.swerveMps);
    const strayM = Math.max(start.upM + start.padM, end.upM + end.padM) + climbMps * halfS;
    const share = firstM / (firstM + secondM);
    const shareSpread = Math.max(
      firstFarM / (firstFarM + secondNearM) - share,
      share - firstNearM / (firstNearM + secondFarM),
    );
    const riseM = Math.abs(end.zM - start.zM);
    this.heightSpreadM = strayM + riseM * shareSpread;
    this.climbMps = climbMps + ((riseM + 2 * strayM) * (firstPerS + secondPerS)) / 4;
    return this;
  }

  /** Of a level edge of the placed wall at this height: positive where the edge is above the leg, or its image below. */
  height(edgeM: number): HeightRange {
    const clearM = edgeM - Math.abs(this.sight.heightM);
    const [lowM, highM] = [clearM - this.heightSpreadM, clearM + this.heightSpreadM];
    return {
      lowV: lowM * (lowM > 0 ? this.leastPerM : this.mostPerM),
      highV: highM * (highM > 0 ? this.mostPerM : this.leastPerM),
      ratePerS: this.mostPerM * this.climbMps,
    };
  }

  private reaches(box: BoundingBox, wall: Wall): boolean {
    const { normal, lengthM } = wall;
    if (Math.abs(wall.beforeM(box.xM, box.yM)) > extentM(box, normal[0], normal[1], this.halfS)) return false;
    return (
      Math.abs(wall.alongM(box.xM, box.yM) - lengthM / 2) <=
      lengthM / 2 + extentM(box, -normal[1], normal[0], this.halfS)
    );
  }

  /** From the two bearings, which have just been measured. */
  private edge(out: EdgeRange): void {
    const { startMps, endMps, wavelengthM } = this;
    const cross = first.x * second.y - first.y * second.x;
    const dot = -(first.x * second.x + first.y * second.y);
    const product = first.lengthM * second.lengthM;
    // The tangents of half the turn and of half its spread, the second by Becker and Stark's bound. `Math.tan` is slow.
    const turn =
      dot >= 0 ? Math.abs(cross) / (product + dot || 1) : Math.min(FARTHEST_V, (product - dot) / Math.abs(cross));
    const spreadRad = first.spreadRad + second.spreadRad;
    const spread = spreadRad < Math.PI ? spreadRad / 2 / (1 - (spreadRad / Math.PI) ** 2) : Infinity;
    const leastScale = turnScale(wavelengthM, first.nearM, second.nearM);
    const scale = turnScale(wavelengthM, first.farM, second.farM);
    const wraps = !(turn * spread < 1);
    const least = (turn - spread) / (1 + turn * spread);
    const farV = wraps ? FARTHEST_V : (2 * scale * (turn + spread)) / (1 - turn * spread);
    const nearV = least > 0 ? 2 * leastScale * least : wraps ? -FARTHEST_V : 2 * scale * least;
    out.lowV = cross >= 0 ? nearV : -farV;
    out.highV = cross >= 0 ? farV : -nearV;
    out.nearV = Math.max(0, nearV);
    out.farV = Math.max(farV, -nearV);
    out.scale = scale;
    out.leastScale = leastScale;
    out.turnRadPerS = first.turnRadPerS + second.turnRadPerS;
    const sumM = Math.max(first.nearM + second.nearM, this.shortestM);
    out.growthPerS =
      (ratio(startMps, first.nearM) * Math.min(1, second.farM / sumM) +
        ratio(endMps, second.nearM) * Math.min(1, first.farM / sumM)) /
      2;
    out.firstM = first.farM;
    out.secondM = second.farM;
  }
}
