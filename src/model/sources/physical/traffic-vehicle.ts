import { type FactorBounds, ONE, varying, ZERO } from '../../factors/factor.js';
import { BAND_PER_POLE, SOFT_CORNER, smoothStep, softAbs, stepBand } from '../../factors/smooth.js';
import type { Span } from '../../motion/kinematics.js';
import { discOf, gapM } from '../../scene/region.js';
import { Vehicle, type VehiclePose } from '../../scene/vehicle.js';
import { byWindows } from '../../scene/windows.js';
import type { Driver } from './lanes.js';
import type { NodeBodies } from './node-bodies.js';

/** It fades over these gaps to a node: ahead or behind, and to the side. */
const RAMPS_M = [10, 0.5];
const RAMP_RADIUS_M = Math.hypot(...RAMPS_M);

/** The gaps between two bodies along and across the first, which are negative where they overlap: [axis][side]. */
function gapsM(own: Vehicle, pose: VehiclePose, node: Vehicle, other: VehiclePose): number[] {
  const [x, y] = [other.xM - pose.xM, other.yM - pose.yM];
  const cos = softAbs(pose.cos * other.cos + pose.sin * other.sin);
  const sin = softAbs(pose.cos * other.sin - pose.sin * other.cos);
  const alongM = pose.cos * x + pose.sin * y;
  const acrossM = pose.cos * y - pose.sin * x;
  const lengthM = (own.body.lengthM + node.body.lengthM * cos + node.body.widthM * sin) / 2;
  const widthM = (own.body.widthM + node.body.lengthM * sin + node.body.widthM * cos) / 2;
  return [alongM - lengthM, -alongM - lengthM, acrossM - widthM, -acrossM - widthM];
}

/** The argument of the step that is 1 where a gap has closed. */
const closing = (gapM: number, side: number) => 1 - (2 * gapM) / RAMPS_M[side >> 1];

/** Traffic does not see the nodes, so one that would overlap a node fades out. */
export class TrafficVehicle extends Vehicle {
  private readonly nodesNear: (span: Span) => Vehicle[];
  /** Every leg that it shades asks again. */
  private readonly present = { timeS: Number.NaN, presence: 0 };
  private promised: (Span & { bounds: FactorBounds }) | undefined;

  constructor({ motion, body, scattering, lifetime }: Driver, nodes: NodeBodies) {
    super(motion, body, scattering, lifetime);
    this.nodesNear = byWindows((windows) => {
      const disc = discOf(motion, windows, this.radiusM + RAMP_RADIUS_M);
      const near: Vehicle[] = [];
      for (const node of nodes.during(windows)) {
        if (node.onRoad && gapM(disc, node) <= node.vehicle.radiusM) near.push(node.vehicle);
      }
      return near;
    }, 2);
  }

  override presenceAt(timeS: number): number {
    const { present } = this;
    if (present.timeS === timeS) return present.presence;
    let presence = super.presenceAt(timeS);
    for (const node of this.nodesNear({ fromS: timeS, toS: timeS })) {
      const gaps = gapsM(this, this.poseAt(timeS), node, node.poseAt(timeS));
      presence *=
        1 - gaps.reduce((overlap, gap, side) => overlap * smoothStep(closing(gap, side)), node.presenceAt(timeS));
    }
    present.timeS = timeS;
    present.presence = presence;
    return presence;
  }

  override presenceOver(span: Span): FactorBounds {
    const { fromS, toS } = span;
    if (this.promised?.fromS !== fromS || this.promised.toS !== toS)
      this.promised = { fromS, toS, bounds: this.boundPresence(span) };
    return this.promised.bounds;
  }

  private boundPresence(span: Span): FactorBounds {
    const lifetime = super.presenceOver(span);
    if (lifetime.largest === 0) return ZERO;
    let { uniform, halfBandRadPerS } = lifetime;
    for (const node of this.nodesNear(span)) {
      const overlap = this.overlapOver(node, span);
      if (overlap === ONE) return ZERO;
      uniform &&= overlap === ZERO;
      halfBandRadPerS += overlap.halfBandRadPerS;
    }
    return uniform ? ONE : varying(halfBandRadPerS, 1, 0.5);
  }

  private overlapOver(node: Vehicle, span: Span): FactorBounds {
    const presence = node.presenceOver(span);
    if (presence === ZERO) return ZERO;
    const [own, other] = [this.sweepOver(span), node.sweepOver(span)];
    const halfS = (span.toS - span.fromS) / 2;
    const speedMps = own.box.speedAgainstMps(other.box);
    const apartM = own.box.distanceM(other.box) + speedMps * halfS;
    const [angleRad, angleRadPerS] = [own.turnRad + other.turnRad, own.turnRadPerS + other.turnRadPerS];
    const sidewaysMps =
      Math.abs(own.pose.cos * (other.box.vyMps - own.box.vyMps) - own.pose.sin * (other.box.vxMps - own.box.vxMps)) +
      own.box.swerveMps +
      other.box.swerveMps +
      speedMps * own.turnRad;
    let [whole, bandRadPerS] = [presence === ONE, presence.halfBandRadPerS];
    const gaps = gapsM(this, own.pose, node, other.pose);
    for (let side = 0; side < gaps.length; side++) {
      const gapM = gaps[side];
      const straightMps = side < 2 ? speedMps : sidewaysMps;
      const perM = 2 / RAMPS_M[side >> 1];
      const spread = perM * (straightMps * halfS + apartM * own.turnRad + 2 * node.radiusM * angleRad);
      const ratePerS = perM * (straightMps + apartM * own.turnRadPerS + 2 * node.radiusM * angleRadPerS);
      if (closing(gapM, side) + spread <= -1) return ZERO;
      whole &&= closing(gapM, side) - spread >= 1;
      bandRadPerS += stepBand(closing(gapM, side), spread, ratePerS);
    }
    if (whole) return ONE;
    return varying(
      own.isSmooth && other.isSmooth ? bandRadPerS + (BAND_PER_POLE * angleRadPerS) / SOFT_CORNER : Infinity,
    );
  }
}
