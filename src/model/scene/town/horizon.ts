/**
 * What an antenna cannot see during a span. For each narrow range of directions it keeps the depth beyond which
 * `BuildingShade` is exactly 0, from anywhere that the antenna goes. That is behind one wall that covers a leg's whole
 * zone, or behind two rows of walls that each do, such as the front and the back of a terrace.
 */
import { OUT_ACROSS_V, OUT_UPRIGHT_V, UPRIGHT_V } from '../../factors/building-shade.js';
import { countsWholly } from '../../factors/wall-cover.js';
import { EXTENT_V } from '../../factors/wall-extent.js';
import { roundingM } from '../../factors/wall-sight.js';
import type { Disc } from '../region.js';
import { follows } from './rows.js';
import { IN_PLANE_M, type Wall } from './wall.js';

const BINS = 512;
const BINS_PER_RAD = BINS / (2 * Math.PI);
const COS = Float64Array.from({ length: BINS + 1 }, (_, bin) => Math.cos(bin / BINS_PER_RAD));
const SIN = Float64Array.from({ length: BINS + 1 }, (_, bin) => Math.sin(bin / BINS_PER_RAD));

const wrapped = (bin: number) => bin & (BINS - 1);

/** `Math.atan2` to 2e-8 rad in a quarter of its time, by 4.4.49 of Abramowitz and Stegun. */
function angleRad(y: number, x: number): number {
  const isSteep = Math.abs(y) > Math.abs(x);
  const t = isSteep ? x / y : y / x || 0;
  const s = t * t;
  const high = 0.1065626393 + s * (-0.07528964 + s * (0.0429096138 + s * (-0.0161657367 + s * 0.0028662257)));
  const rad = t * (1 + s * (-0.3333314528 + s * (0.1999355085 + s * (-0.1420889944 + s * high))));
  if (isSteep) return (y > 0 ? Math.PI / 2 : -Math.PI / 2) - rad;
  return x < 0 ? Math.PI + rad : rad;
}

/** At least the angle under which this half width appears. */
const spreadRad = (widthM: number, distanceM: number) =>
  widthM < distanceM ? widthM / Math.sqrt(distanceM * distanceM - widthM * widthM) : Infinity;

/** An edge at the distance d has at least this v once it is this over √d off the leg's direction, however long the leg. */
const zoneScale = (v: number, wavelengthM: number) => v * Math.sqrt(wavelengthM / 2);

/** How far a leg goes until its zone lies wholly past a plane, or with a negative `scale` until it first touches it. */
function zoneDepthM(beforeM: number, cos: number, scale: number): number {
  return ((scale + Math.sqrt(scale * scale + 4 * cos * beforeM)) / (2 * cos)) ** 2;
}

/** A wall as the eye's centre sees it. */
class Aspect {
  beforeM = 0;
  nearM = 0;
  /** The directions of its edges, counter-clockwise, and their distances. */
  fromRad = 0;
  toRad = 0;
  fromM = 0;
  toM = 0;
  /** From anywhere in the eye. */
  farM = 0;
  /** The unit vector to its plane. */
  towardX = 0;
  towardY = 0;
  heightM = 0;
  roundingM = 0;

  measure(wall: Wall, { xM, yM, radiusM }: Disc): this {
    this.beforeM = wall.beforeM(xM, yM);
    this.nearM = wall.distanceM(xM, yM);
    const isFacing = this.beforeM > 0;
    const fromX = (isFacing ? wall.qxM : wall.pxM) - xM;
    const fromY = (isFacing ? wall.qyM : wall.pyM) - yM;
    const toX = (isFacing ? wall.pxM : wall.qxM) - xM;
    const toY = (isFacing ? wall.pyM : wall.qyM) - yM;
    this.fromRad = angleRad(fromY, fromX);
    this.toRad = this.fromRad + angleRad(Math.abs(this.beforeM) * wall.lengthM, fromX * toX + fromY * toY);
    this.fromM = Math.sqrt(fromX * fromX + fromY * fromY);
    this.toM = Math.sqrt(toX * toX + toY * toY);
    this.farM = Math.max(this.fromM, this.toM) + radiusM;
    this.towardX = isFacing ? -wall.normal[0] : wall.normal[0];
    this.towardY = isFacing ? -wall.normal[1] : wall.normal[1];
    this.heightM = wall.building.heightM;
    this.roundingM = roundingM(wall.lengthM);
    return this;
  }

  /** The least cosine between a bin's directions and the way to its plane. */
  cosIn(bin: number): number {
    const { towardX, towardY } = this;
    return Math.min(towardX * COS[bin] + towardY * SIN[bin], towardX * COS[bin + 1] + towardY * SIN[bin + 1]);
  }
}

/** For each direction, a depth, and the steepest that a leg may rise and still be covered there. */
class Depths {
  readonly depthsM = new Float64Array(BINS).fill(Infinity);
  readonly slopes = new Float64Array(BINS);

  keepNearer(bin: number, depthM: number, slope: number): void {
    if (depthM >= this.depthsM[bin]) return;
    this.depthsM[bin] = depthM;
    this.slopes[bin] = slope;
  }
}

const aspect = new Aspect();
/** The walls of the row that is being added, and what they cover together. */
const members: Aspect[] = [];
const row = new Depths();

export class Horizon {
  private readonly dark = new Depths();
  /** Behind one row. */
  private readonly once = new Depths();
  private readonly zone: number;

  /** The antenna stays within `eye`, and no higher than `heightM`. */
  constructor(
    private readonly eye: Disc,
    private readonly heightM: number,
    walls: readonly Wall[],
    private readonly wavelengthM: number,
  ) {
    this.zone = zoneScale(OUT_ACROSS_V, wavelengthM);
    this.add(walls);
  }

  /** Walls that follow one another in the list are a row, if they do so in the town. Give each once, and the nearest first. */
  add(walls: readonly Wall[]): void {
    const { xM, yM } = this.eye;
    let count = 0;
    for (let k = 0; k < walls.length; k++) {
      const wall = walls[k];
      const beforeM = wall.beforeM(xM, yM);
      if (count > 0 && !(follows(wall, walls[k - 1]) && beforeM > 0 === members[0].beforeM > 0)) {
        this.addRow(count);
        count = 0;
      }
      members[count] ??= new Aspect();
      if (wall.footM === 0 && this.mayCount(wall, beforeM) && this.addWall(wall, members[count])) count++;
      else if (count > 0) {
        this.addRow(count);
        count = 0;
      }
    }
    this.addRow(count);
  }

  /** Whether all points of a disc, up to this height, are hidden. */
  hides({ xM, yM, radiusM }: Disc, topM: number): boolean {
    const { eye } = this;
    const distanceM = Math.sqrt((xM - eye.xM) ** 2 + (yM - eye.yM) ** 2);
    const halfRad = spreadRad(radiusM + eye.radiusM, distanceM);
    const middleRad = angleRad(yM - eye.yM, xM - eye.xM);
    return this.hidesArc(middleRad - halfRad, middleRad + halfRad, distanceM - radiusM - eye.radiusM, topM);
  }

  /** The same for all points within `outM` of a wall. */
  hidesFacade(wall: Wall, outM: number): boolean {
    const { fromRad, toRad, nearM, heightM } = aspect.measure(wall, this.eye);
    const strayM = this.eye.radiusM + outM;
    const marginRad = spreadRad(strayM, nearM);
    return this.hidesArc(fromRad - marginRad, toRad + marginRad, nearM - strayM, heightM);
  }

  /** Whether every path that first reflects in this wall is hidden, on its way to an end no higher than `topM`. */
  hidesMirror(mirror: Wall, topM: number): boolean {
    const { eye, wavelengthM } = this;
    const { fromRad, toRad, beforeM, nearM, farM, roundingM } = aspect.measure(mirror, eye);
    const belowM = mirror.footM - Math.max(topM, this.heightM);
    if (belowM > 0 && belowM ** 2 >= (UPRIGHT_V ** 2 * wavelengthM * (farM + roundingM)) / 2) return true;
    const marginRad = this.marginRad(nearM, zoneScale(EXTENT_V, wavelengthM));
    const depthM = this.depthBefore(beforeM, beforeM / nearM + marginRad);
    return this.hidesArc(fromRad - marginRad, toRad + marginRad, depthM, topM);
  }

  /** The same for those on their way to an image within a disc. */
  hidesImage(mirror: Wall, { xM, yM, radiusM }: Disc, topM: number): boolean {
    const { eye } = this;
    const distanceM = Math.sqrt((xM - eye.xM) ** 2 + (yM - eye.yM) ** 2);
    const halfRad = spreadRad(radiusM + eye.radiusM, distanceM);
    const middleRad = angleRad(yM - eye.yM, xM - eye.xM);
    const beforeM = mirror.beforeM(eye.xM, eye.yM);
    const depthM = this.depthBefore(beforeM, (beforeM - mirror.beforeM(xM, yM)) / distanceM + halfRad);
    return this.hidesArc(middleRad - halfRad, middleRad + halfRad, depthM, topM);
  }

  /**
   * A leg that ends on a mirror is shaded only by what stands before its plane. This far, all of its zone does, if it
   * heads for the plane at no more than this cosine.
   */
  private depthBefore(beforeM: number, cos: number): number {
    const clearM = beforeM - this.eye.radiusM - 2 * IN_PLANE_M;
    return clearM > 0 && cos > 0 ? zoneDepthM(clearM, Math.min(1, cos), -this.zone) : 0;
  }

  private hidesArc(fromRad: number, toRad: number, nearM: number, topM: number): boolean {
    if (!(toRad - fromRad < 2 * Math.PI)) return false;
    const { depthsM, slopes } = this.dark;
    const slope = (topM - this.heightM) / nearM;
    const last = Math.floor(BINS_PER_RAD * toRad);
    for (let bin = Math.floor(BINS_PER_RAD * fromRad); bin <= last; bin++) {
      if (depthsM[wrapped(bin)] >= nearM || slopes[wrapped(bin)] < slope) return false;
    }
    return true;
  }

  /** How far off its direction from the centre an edge at this distance can lie within a zone. */
  private marginRad(distanceM: number, zone = this.zone): number {
    const { radiusM } = this.eye;
    return spreadRad(radiusM, distanceM) + zone / Math.sqrt(distanceM - radiusM);
  }

  /** Of a wall whose top is judged no farther than this. */
  private slopeUnder(topM: number, judgedM: number): number {
    return (topM - OUT_UPRIGHT_V * Math.sqrt((this.wavelengthM * judgedM) / 2) - this.heightM) / judgedM;
  }

  private depthM(wall: Aspect, cos: number): number {
    if (cos <= 0) return wall.farM;
    return Math.min(wall.farM, zoneDepthM(Math.abs(wall.beforeM) + this.eye.radiusM, cos, this.zone));
  }

  /** Most walls look too narrow to count in a row, or stand where it is dark already. That is quicker told than measured. */
  private mayCount(wall: Wall, beforeM: number): boolean {
    const x = wall.xM - this.eye.xM;
    const y = wall.yM - this.eye.yM;
    const clearM = Math.abs(beforeM) - this.eye.radiusM;
    const nearM = Math.sqrt(x * x + y * y) - wall.radiusM;
    if (clearM <= 0 || nearM <= clearM) return clearM > 0;
    if (!countsWholly(wall, ((wall.lengthM * clearM) / nearM) * Math.sqrt(2 / (this.wavelengthM * nearM))))
      return false;
    const halfRad = wall.radiusM / nearM + this.marginRad(nearM);
    const middleRad = angleRad(y, x);
    return !this.hidesArc(middleRad - halfRad, middleRad + halfRad, nearM, 0);
  }

  /** Adds what it hides alone, and says whether it can be part of a row. */
  private addWall(wall: Wall, seen: Aspect): boolean {
    const { dark, eye, wavelengthM } = this;
    const { fromRad, toRad, fromM, toM, nearM, farM, beforeM, heightM, roundingM } = seen.measure(wall, eye);
    const last = Math.floor(BINS_PER_RAD * (toRad - this.marginRad(toM)));
    for (let bin = Math.ceil(BINS_PER_RAD * (fromRad + this.marginRad(fromM))); bin < last; bin++) {
      const at = wrapped(bin);
      if (dark.depthsM[at] <= nearM) continue;
      const cos = seen.cosIn(at);
      if (cos <= 0) continue;
      const depthM = this.depthM(seen, cos);
      // The rounding in `WallSight.place` moves the crossing by up to this.
      const slope = this.slopeUnder(heightM, Math.min(depthM + roundingM / cos, farM) + roundingM);
      if (slope >= 0) dark.keepNearer(at, depthM, slope);
    }
    // The zone widens along a wall that is grazed, which takes up to half its width from how broad the wall looks.
    const broadM = (wall.lengthM * (Math.abs(beforeM) - eye.radiusM - (this.zone * Math.sqrt(farM)) / 2)) / farM;
    const broadV = broadM * Math.sqrt(2 / (wavelengthM * farM));
    return countsWholly(wall, broadV) && this.slopeUnder(heightM, farM + roundingM) >= 0;
  }

  private addRow(count: number): void {
    if (count < 2) return;
    const { dark, once } = this;
    // Seen from the front, a row runs clockwise.
    const isFacing = members[0].beforeM > 0;
    const [start, end] = isFacing ? [members[count - 1], members[0]] : [members[0], members[count - 1]];
    let endRad = start.fromRad;
    let nearM = Infinity;
    for (let k = 0; k < count; k++) {
      const member = members[isFacing ? count - 1 - k : k];
      member.toRad += endRad - member.fromRad;
      member.fromRad = endRad;
      endRad = member.toRad;
      nearM = Math.min(nearM, member.nearM);
    }
    let first = Math.ceil(BINS_PER_RAD * (start.fromRad + this.marginRad(start.fromM)));
    let last = Math.min(first + BINS, Math.floor(BINS_PER_RAD * (endRad - this.marginRad(end.toM))));
    while (first < last && dark.depthsM[wrapped(first)] <= nearM) first++;
    while (first < last && dark.depthsM[wrapped(last - 1)] <= nearM) last--;
    if (!(first < last)) return;
    for (let bin = first; bin < last; bin++) {
      row.depthsM[wrapped(bin)] = 0;
      row.slopes[wrapped(bin)] = Infinity;
    }
    for (let k = 0; k < count; k++) this.addMember(members[k], first, last);
    for (let bin = first; bin < last; bin++) {
      const at = wrapped(bin);
      const depthM = row.depthsM[at];
      const slope = row.slopes[at];
      dark.keepNearer(at, Math.max(depthM, once.depthsM[at]), Math.min(slope, once.slopes[at]));
      once.keepNearer(at, depthM, slope);
    }
  }

  /** A row is as deep and as low as any of its walls that reaches into a leg's zone. */
  private addMember(member: Aspect, first: number, last: number): void {
    const marginRad = this.marginRad(member.nearM);
    const slope = this.slopeUnder(member.heightM, member.farM + member.roundingM);
    const end = Math.min(last, Math.ceil(BINS_PER_RAD * (member.toRad + marginRad)));
    for (let bin = Math.max(first, Math.floor(BINS_PER_RAD * (member.fromRad - marginRad))); bin < end; bin++) {
      const at = wrapped(bin);
      const isBehind = this.dark.depthsM[at] <= member.nearM;
      row.depthsM[at] = Math.max(row.depthsM[at], isBehind ? member.farM : this.depthM(member, member.cosIn(at)));
      row.slopes[at] = Math.min(row.slopes[at], slope);
    }
  }
}
