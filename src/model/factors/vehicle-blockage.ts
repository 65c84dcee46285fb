/** A vehicle is one thin screen across a leg, as wide as it looks along the leg and mirrored below the ground. */
import type { BoundingBox } from '../motion/bounding-box.js';
import type { Span } from '../motion/kinematics.js';
import type { Plane } from '../paths/mirror.js';
import type { Vehicle, VehiclePose, VehicleSweep } from '../scene/vehicle.js';
import {
  type Factor,
  type FactorBounds,
  type Formula,
  ONE,
  type PathBoxes,
  type PathPoints,
  varying,
  type Weight,
} from './factor.js';
import { CLEAR_V, covered, edgeBand, fresnelPerM } from './knife-edge.js';
import { type Leg, LegSweep, SHORTEST_LEG_M } from './leg.js';
import { BAND_PER_POLE, SOFT_CORNER, smoothStep, softAbs, stepBand } from './smooth.js';

/** A screen sets in over twice this from each end of a leg, and from a wall. */
const ONSET_M = 1;
/** Keeps the Fresnel zone from shrinking to nothing at a leg's ends. */
const NEAREST_M = 1.5;
/** For placing its screen, a body counts as no more than this many times as long as it is wide. */
const MOST_ASPECT = 5;
/** The most that the screen then lies from the body's centre along the leg, per metre across it. */
export const MOST_SHIFT = (MOST_ASPECT - 1 / MOST_ASPECT) / 2;
const SHIFTED = Math.hypot(1, MOST_SHIFT);

/** The square of a body's aspect, as that counts. */
export const aspectOf = ({ lengthM, widthM }: Vehicle['body']) =>
  Math.min(MOST_ASPECT, Math.max(1 / MOST_ASPECT, lengthM / widthM)) ** 2;

/** At least those that matter during a span, always in the same order. */
export type VehiclesNear = (span: Span) => readonly Vehicle[];

/** How far beside a leg of this length a screen's edge can be, and still shade it. */
export function shadingZoneM(wavelengthM: number, lengthM: number): number {
  return CLEAR_V / fresnelPerM(wavelengthM, lengthM / 2 + NEAREST_M, lengthM / 2 + NEAREST_M);
}

/** How far from a leg of this length a vehicle's centre can be, and still shade it. */
export function shadingRadiusM(wavelengthM: number, lengthM: number, radiusM: number): number {
  return shadingZoneM(wavelengthM, lengthM) * SHIFTED + bodyShareM(radiusM);
}

const bodyShareM = (radiusM: number) => Math.SQRT2 * radiusM * SHIFTED;

/** A vehicle as a leg sees it. Its steps pass numbers in fields, since V8 puts those of a call on the heap. */
class Screen {
  /** From the leg's start to the screen, and from there to the leg's end. */
  firstM = 0;
  secondM = 0;
  /** Of its middle, to the left of the leg. */
  asideM = 0;
  halfWidthM = 0;
  /** Of the leg, at the screen. */
  heightM = 0;
  /** The sine and cosine of the angle between the vehicle and the leg, and the square of the vehicle's aspect. */
  sin = 0;
  cos = 0;
  aspect = 1;
  /** The share of the leg that it covers, once `cover` has run. */
  share = 0;
  private perM = 0;
  /** The leg: its start, the way to its end, and its length from above, with and without its floor. */
  private readonly leg = { xM: 0, yM: 0, zM: 0, x: 0, y: 0, z: 0, lengthM: 0, spanM: 0 };

  across(startM: Float64Array, endM: Float64Array): void {
    const { leg } = this;
    leg.xM = startM[0];
    leg.yM = startM[1];
    leg.zM = startM[2];
    leg.x = endM[0] - startM[0];
    leg.y = endM[1] - startM[1];
    leg.z = endM[2] - startM[2];
    const squared = leg.x * leg.x + leg.y * leg.y;
    leg.lengthM = Math.sqrt(squared + SHORTEST_LEG_M ** 2);
    leg.spanM = squared / leg.lengthM;
  }

  /** On the leg that `across` has last been given. */
  measure({ body }: Vehicle, pose: VehiclePose): void {
    const { xM, yM, zM, x, y, z, lengthM, spanM } = this.leg;
    const toX = pose.xM - xM;
    const toY = pose.yM - yM;
    const cos = (x * pose.cos + y * pose.sin) / lengthM;
    const sin = (x * pose.sin - y * pose.cos) / lengthM;
    this.cos = cos;
    this.sin = sin;
    this.asideM = (x * toY - y * toX) / lengthM;
    this.halfWidthM = (body.lengthM * softAbs(sin) + body.widthM * softAbs(cos)) / 2;
    this.aspect = aspectOf(body);
    // The screen stands where the leg runs deepest through the ellipse that the body holds.
    const shift = (sin * cos * (this.aspect - 1)) / (this.aspect * sin * sin + cos * cos || 1);
    this.firstM = (x * toX + y * toY) / lengthM - shift * this.asideM;
    this.secondM = spanM - this.firstM;
    this.heightM = zM + (z * this.firstM) / (spanM || 1);
  }

  cover({ body }: Vehicle, pose: VehiclePose, fronts: readonly Plane[], wavelengthM: number): void {
    const { firstM, secondM } = this;
    this.share = 0;
    if (firstM <= 0 || secondM <= 0) return;
    this.perM = fresnelPerM(wavelengthM, softened(firstM), softened(secondM));
    this.coverAcross();
    if (this.share === 0) return;
    this.coverUpright(body, pose);
    for (let k = 0; k < fronts.length; k++) this.share *= onset(beforeM(fronts[k], pose));
    if (Math.min(firstM, secondM) < 2 * ONSET_M) this.share = this.share * onset(firstM) * onset(secondM);
  }

  private coverAcross(): void {
    const { asideM, halfWidthM, perM } = this;
    this.share = covered((asideM - halfWidthM) * perM, (asideM + halfWidthM) * perM);
  }

  private coverUpright(body: Vehicle['body'], pose: VehiclePose): void {
    const { heightM, perM } = this;
    const roofM = pose.zM + body.heightM;
    this.share *= covered((-roofM - heightM) * perM, (roofM - heightM) * perM);
  }
}

const softened = (lengthM: number) => Math.sqrt(lengthM * lengthM + NEAREST_M ** 2);
const onset = (lengthM: number) => smoothStep(lengthM / ONSET_M - 1);
const onsetBand = (lengthM: number, spreadM: number, speedMps: number) =>
  stepBand(lengthM / ONSET_M - 1, spreadM / ONSET_M, speedMps / ONSET_M);
const beforeM = ({ normal, offsetM }: Plane, { xM, yM }: VehiclePose) => normal[0] * xM + normal[1] * yM - offsetM;

const screen = new Screen();
const [fromM, toM] = [new Float64Array(3), new Float64Array(3)];

const fastestMps = (box: BoundingBox, start: BoundingBox, end: BoundingBox) =>
  Math.max(box.speedAgainstMps(start), box.speedAgainstMps(end));

/** A leg's blockage by those vehicles alone that matter during a span. */
class Shading implements Formula {
  constructor(
    private readonly blockage: VehicleBlockage,
    private readonly vehicles: readonly Vehicle[],
    private readonly arePresent: boolean,
  ) {}

  evaluate(at: PathPoints, weight: Weight): void {
    this.blockage.shade(this.vehicles, this.arePresent, at, weight);
  }
}

/** Vehicles shade one leg of a path: each leaves 1 − covered across × covered upright of the amplitude. */
export class VehicleBlockage implements Factor {
  readonly reads: Leg['reads'];

  /** `own` is the vehicle that the path echoes from. */
  constructor(
    private readonly near: VehiclesNear,
    private readonly leg: Leg,
    private readonly wavelengthM: number,
    private readonly own?: Vehicle,
  ) {
    this.reads = leg.reads;
  }

  evaluate(at: PathPoints, weight: Weight): void {
    this.shade(this.near({ fromS: at.timeS, toS: at.timeS }), false, at, weight);
  }

  /** `arePresent` says that all of them are wholly there. */
  shade(vehicles: readonly Vehicle[], arePresent: boolean, at: PathPoints, weight: Weight): void {
    if (vehicles.length === 0) return;
    const { leg } = this;
    const { timeS } = at;
    screen.across(leg.startM(at), leg.endM(at));
    for (let k = 0; k < vehicles.length; k++) {
      const vehicle = vehicles[k];
      if (vehicle === this.own) continue;
      const pose = vehicle.poseAt(timeS);
      screen.measure(vehicle, pose);
      screen.cover(vehicle, pose, leg.fronts, this.wavelengthM);
      const { share } = screen;
      if (share > 0) weight.scale(1 - (arePresent ? share : share * vehicle.presenceAt(timeS)));
    }
  }

  bound(over: PathBoxes): FactorBounds {
    const vehicles = this.near(over.span);
    if (vehicles.length === 0) return ONE;
    const boxes = this.leg.boxes(over);
    const leg = new LegSweep(boxes[0], boxes[1], over.halfS);
    const shading = this.beside(vehicles, leg, over.span);
    if (shading.length === 0) return ONE;
    leg.start.centreM(fromM);
    leg.end.centreM(toM);
    screen.across(fromM, toM);
    let count = 0;
    let squared = 0;
    let typical = 1;
    let arePresent = true;
    for (let k = 0; k < shading.length; k++) {
      const vehicle = shading[k];
      const sweep = vehicle.sweepOver(over.span);
      screen.measure(vehicle, sweep.pose);
      const bandRadPerS = this.band(vehicle, sweep, leg);
      const presence = bandRadPerS === undefined ? undefined : vehicle.presenceOver(over.span);
      if (bandRadPerS === undefined || !presence?.largest) continue;
      shading[count++] = vehicle;
      arePresent &&= presence === ONE;
      // Two screens' spectra both reach their far ends only at a negligible level, so their bands add in squares.
      squared += (bandRadPerS + presence.halfBandRadPerS) ** 2;
      screen.cover(vehicle, sweep.pose, this.leg.fronts, this.wavelengthM);
      typical *= 1 - presence.typical * screen.share;
    }
    if (count === 0) return ONE;
    const narrowed = new Shading(this, shading.slice(0, count), arePresent);
    return varying(Number.isNaN(squared) ? Infinity : Math.sqrt(squared), 1, typical, narrowed);
  }

  /** Those that come near enough to the leg to need a closer look. */
  private beside(vehicles: readonly Vehicle[], leg: LegSweep, span: Span): Vehicle[] {
    const { start, end, cos, sin, lengthM, padM, halfS } = leg;
    const zoneM = shadingRadiusM(this.wavelengthM, leg.longestM, 0);
    const near: Vehicle[] = [];
    for (let k = 0; k < vehicles.length; k++) {
      const vehicle = vehicles[k];
      if (vehicle === this.own) continue;
      const { box, pose } = vehicle.sweepOver(span);
      const x = pose.xM - start.xM;
      const y = pose.yM - start.yM;
      const reachM = zoneM + bodyShareM(vehicle.radiusM) + padM + fastestMps(box, start, end) * halfS;
      const pastM = Math.max(0, Math.abs(cos * x + sin * y - lengthM / 2) - lengthM / 2);
      if (!((cos * y - sin * x) ** 2 + pastM ** 2 >= reachM ** 2)) near.push(vehicle);
    }
    return near;
  }

  /** Of the screen that has just been measured, or `undefined` if it covers nothing during the span. */
  private band(vehicle: Vehicle, { box, pose, turnRadPerS, turnRad, isSmooth }: VehicleSweep, leg: LegSweep) {
    const { start, end, halfS } = leg;
    const speedMps = fastestMps(box, start, end);
    const { firstM, secondM, asideM, halfWidthM, heightM, sin, cos, aspect } = screen;
    const { body } = vehicle;
    // Past an end of the leg, its other end works on a lever.
    const beyondM = leg.distanceM(pose.xM, pose.yM) + leg.padM + speedMps * halfS;
    const lever =
      1 +
      Math.min(beyondM, Math.abs(asideM) * MOST_SHIFT + Math.max(0, -firstM, -secondM) + leg.padM + speedMps * halfS) /
        Math.max(SHORTEST_LEG_M, leg.shortestM / 2);
    const sidewaysMps = Math.max(leg.sidewaysMps(box, start), leg.sidewaysMps(box, end));
    const asideMps = lever * Math.min(speedMps, sidewaysMps + speedMps * leg.driftRad);
    const asideSpreadM = asideMps * halfS + lever * leg.padM;
    const angleRadPerS = leg.turnRadPerS + turnRadPerS;
    const angleRad = leg.driftRad + turnRad;
    const widthPerRad = (1.1 * (body.lengthM + body.widthM)) / 2;
    const edgeSpreadM = asideSpreadM + Math.min(Math.SQRT2 * vehicle.radiusM, widthPerRad * angleRad);

    const shiftPerRad = Math.max(aspect, 1 / aspect);
    const shift = Math.min(MOST_SHIFT, shiftPerRad * (Math.abs(sin * cos) + angleRad));
    const farM = Math.abs(asideM) + asideSpreadM;
    const alongMps = speedMps + shift * asideMps + farM * (leg.turnRadPerS + shiftPerRad * angleRadPerS);
    const alongSpreadM =
      speedMps * halfS +
      leg.padM +
      shift * asideSpreadM +
      farM * (leg.driftRad + Math.min(2 * MOST_SHIFT, shiftPerRad * angleRad));
    if (Math.min(firstM, secondM) + alongSpreadM <= 0) return undefined;

    const firstNearM = softened(Math.max(0, firstM - alongSpreadM));
    const secondNearM = softened(Math.max(0, secondM - alongSpreadM));
    const firstFarM = softened(Math.min(leg.longestM, firstM + alongSpreadM));
    const secondFarM = softened(Math.min(leg.longestM, secondM + alongSpreadM));
    const nearM = Math.min(firstNearM, secondNearM);
    const fresnel = {
      leastPerM: fresnelPerM(this.wavelengthM, firstFarM, secondFarM),
      mostPerM: fresnelPerM(this.wavelengthM, firstNearM, secondNearM),
      ratePerS: alongMps / Math.max(2 * NEAREST_M, nearM) / 2,
    };
    const gapM = Math.abs(asideM) - halfWidthM;
    if ((gapM - edgeSpreadM) * fresnel.leastPerM >= CLEAR_V) return undefined;

    const roofM = pose.zM + body.heightM;
    const climbMps =
      Math.max(Math.abs(start.vzMps), Math.abs(end.vzMps)) +
      Math.abs(box.vzMps) +
      start.swerveMps +
      end.swerveMps +
      box.swerveMps;
    const riseM = Math.abs(end.zM - start.zM) + 2 * (leg.padM + climbMps * halfS);
    const slope = riseM / Math.max(SHORTEST_LEG_M, leg.shortestM);
    // While the screen is on the leg, the leg's height there lies between those of its ends.
    const levelM = Math.min(Math.max(start.zM, end.zM), Math.max(Math.min(start.zM, end.zM), heightM));
    const heightSpreadM = leg.padM + climbMps * halfS + Math.min(riseM, 2 * slope * alongSpreadM);
    const aboveM = Math.abs(levelM) - roofM;
    if ((aboveM - heightSpreadM) * fresnel.leastPerM >= CLEAR_V) return undefined;

    let bandRadPerS = onsetBand(firstM, alongSpreadM, alongMps) + onsetBand(secondM, alongSpreadM, alongMps);
    for (let k = 0; k < this.leg.fronts.length; k++) {
      const front = this.leg.fronts[k];
      const towardMps = Math.abs(front.normal[0] * box.vxMps + front.normal[1] * box.vyMps) + box.swerveMps;
      if (beforeM(front, pose) + towardMps * halfS <= 0) return undefined;
      bandRadPerS += onsetBand(beforeM(front, pose), towardMps * halfS, towardMps);
    }
    if (!isSmooth) return Infinity;
    const edgeMps = asideMps + widthPerRad * angleRadPerS;
    const cornerRad = Math.sqrt(SOFT_CORNER ** 2 + Math.max(0, Math.min(Math.abs(sin), Math.abs(cos)) - angleRad) ** 2);
    const across = Math.max(
      edgeBand(gapM, edgeSpreadM, edgeMps, fresnel),
      edgeBand(-gapM - 2 * halfWidthM, edgeSpreadM, edgeMps, fresnel),
    );
    const upright = edgeBand(aboveM, heightSpreadM, climbMps + slope * alongMps, fresnel);
    const shape = BAND_PER_POLE * Math.max(angleRadPerS / Math.min(cornerRad, 1 / MOST_ASPECT), alongMps / nearM);
    return bandRadPerS + Math.sqrt(across ** 2 + upright ** 2 + shape ** 2);
  }
}
