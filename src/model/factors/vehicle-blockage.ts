/** A vehicle is one thin screen across a leg, as wide as it looks along the leg and mirrored below the ground. */
import type { Span } from '../motion/kinematics.js';
import type { Plane } from '../paths/mirror.js';
import type { Vehicle, VehiclePose, VehicleSweep } from '../scene/vehicle.js';
import {
  type Factor,
  type FactorBounds,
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

/** A vehicle as a leg sees it. `measure` fills it anew. */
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

  measure({ body }: Vehicle, pose: VehiclePose, startM: ArrayLike<number>, endM: ArrayLike<number>): this {
    const x = endM[0] - startM[0];
    const y = endM[1] - startM[1];
    const lengthM = Math.sqrt(x * x + y * y + SHORTEST_LEG_M ** 2);
    const spanM = (x * x + y * y) / lengthM;
    const toX = pose.xM - startM[0];
    const toY = pose.yM - startM[1];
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
    this.heightM = startM[2] + ((endM[2] - startM[2]) * this.firstM) / (spanM || 1);
    return this;
  }

  /** The share of the leg that it covers. */
  cover({ body }: Vehicle, pose: VehiclePose, fronts: readonly Plane[], wavelengthM: number): number {
    const { firstM, secondM, asideM, halfWidthM, heightM } = this;
    if (firstM <= 0 || secondM <= 0) return 0;
    const perM = fresnelPerM(wavelengthM, softened(firstM), softened(secondM));
    let share = covered((asideM - halfWidthM) * perM, (asideM + halfWidthM) * perM);
    if (share === 0) return 0;
    const roofM = pose.zM + body.heightM;
    share *= covered((-roofM - heightM) * perM, (roofM - heightM) * perM);
    for (const front of fronts) share *= onset(beforeM(front, pose));
    return share * onset(firstM) * onset(secondM);
  }
}

const softened = (lengthM: number) => Math.sqrt(lengthM * lengthM + NEAREST_M ** 2);
const onset = (lengthM: number) => smoothStep(lengthM / ONSET_M - 1);
const onsetBand = (lengthM: number, spreadM: number, speedMps: number) =>
  stepBand(lengthM / ONSET_M - 1, spreadM / ONSET_M, speedMps / ONSET_M);
const beforeM = ({ normal, offsetM }: Plane, { xM, yM }: VehiclePose) => normal[0] * xM + normal[1] * yM - offsetM;

const screen = new Screen();
const [fromM, toM] = [new Float64Array(3), new Float64Array(3)];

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
    this.shade(this.near({ fromS: at.timeS, toS: at.timeS }), at, weight);
  }

  private shade(vehicles: readonly Vehicle[], at: PathPoints, weight: Weight): void {
    if (vehicles.length === 0) return;
    const { leg } = this;
    const { timeS } = at;
    const startM = leg.startM(at);
    const endM = leg.endM(at);
    for (const vehicle of vehicles) {
      if (vehicle === this.own) continue;
      const pose = vehicle.poseAt(timeS);
      const cover = screen.measure(vehicle, pose, startM, endM).cover(vehicle, pose, leg.fronts, this.wavelengthM);
      if (cover > 0) weight.scale(1 - cover * vehicle.presenceAt(timeS));
    }
  }

  bound(over: PathBoxes): FactorBounds {
    const vehicles = this.near(over.span);
    if (vehicles.length === 0) return ONE;
    const [start, end] = this.leg.boxes(over);
    const leg = new LegSweep(start, end, over.halfS);
    start.centreM(fromM);
    end.centreM(toM);
    const zoneM = shadingRadiusM(this.wavelengthM, leg.longestM, 0);
    const shading: Vehicle[] = [];
    let squared = 0;
    let typical = 1;
    for (const vehicle of vehicles) {
      if (vehicle === this.own) continue;
      const sweep = vehicle.sweepOver(over.span);
      const speedMps = Math.max(sweep.box.speedAgainstMps(start), sweep.box.speedAgainstMps(end));
      const clearM = leg.distanceM(sweep.pose.xM, sweep.pose.yM) - leg.padM - speedMps * over.halfS;
      if (clearM >= zoneM + bodyShareM(vehicle.radiusM)) continue;
      screen.measure(vehicle, sweep.pose, fromM, toM);
      const bandRadPerS = this.band(vehicle, sweep, leg, speedMps);
      const presence = bandRadPerS === undefined ? undefined : vehicle.presenceOver(over.span);
      if (bandRadPerS === undefined || !presence?.largest) continue;
      shading.push(vehicle);
      // Two screens' spectra both reach their far ends only at a negligible level, so their bands add in squares.
      squared += (bandRadPerS + presence.halfBandRadPerS) ** 2;
      typical *= 1 - presence.typical * screen.cover(vehicle, sweep.pose, this.leg.fronts, this.wavelengthM);
    }
    if (shading.length === 0) return ONE;
    const evaluate = (at: PathPoints, weight: Weight) => this.shade(shading, at, weight);
    return varying(Number.isNaN(squared) ? Infinity : Math.sqrt(squared), 1, typical, { evaluate });
  }

  /** Of the screen that has just been measured, or `undefined` if it covers nothing during the span. */
  private band(
    vehicle: Vehicle,
    { box, pose, turnRadPerS, turnRad, isSmooth }: VehicleSweep,
    leg: LegSweep,
    speedMps: number,
  ) {
    const { start, end, halfS } = leg;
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
    for (const front of this.leg.fronts) {
      const towardMps = Math.abs(front.normal[0] * box.vxMps + front.normal[1] * box.vyMps) + box.swerveMps;
      if (beforeM(front, pose) + towardMps * halfS <= 0) return undefined;
      bandRadPerS += onsetBand(beforeM(front, pose), towardMps * halfS, towardMps);
    }
    if (!isSmooth) return Infinity;
    const edgeMps = asideMps + widthPerRad * angleRadPerS;
    const cornerRad = Math.hypot(SOFT_CORNER, Math.max(0, Math.min(Math.abs(sin), Math.abs(cos)) - angleRad));
    const across = Math.max(
      edgeBand(gapM, edgeSpreadM, edgeMps, fresnel),
      edgeBand(-gapM - 2 * halfWidthM, edgeSpreadM, edgeMps, fresnel),
    );
    const upright = edgeBand(aboveM, heightSpreadM, climbMps + slope * alongMps, fresnel);
    const shape = BAND_PER_POLE * Math.max(angleRadPerS / Math.min(cornerRad, 1 / MOST_ASPECT), alongMps / nearM);
    return bandRadPerS + Math.hypot(across, upright, shape);
  }
}
