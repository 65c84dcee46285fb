import type { Body } from '../../scenario/bodies.js';
import type { Scattering } from '../antennas/polarization.js';
import { type FactorBounds, ONE, varying, ZERO } from '../factors/factor.js';
import { STEP_BAND, smoothStep } from '../factors/smooth.js';
import { BoundingBox } from '../motion/bounding-box.js';
import type { Span } from '../motion/kinematics.js';
import { type Mover, placeOn, StraightMotion } from '../motion/motion.js';
import { MotionBounds } from '../motion/motion-bounds.js';

/** The middle of a body's underside, and its heading. */
export interface VehiclePose {
  xM: number;
  yM: number;
  zM: number;
  cos: number;
  sin: number;
}

/** What a body does during a span. */
export interface VehicleSweep {
  /** In the middle of the span. */
  readonly pose: VehiclePose;
  readonly box: BoundingBox;
  readonly turnRadPerS: number;
  /** The most that the heading differs from the pose's. */
  readonly turnRad: number;
  /** False if the heading jumps, or the track ends. */
  readonly isSmooth: boolean;
}

/** It is wholly there during `span`, and fades in and out during `fadeS` before and after. */
export interface Lifetime {
  readonly span: Span;
  readonly fadeS: number;
}

/** A heading that jumps by less than this, as rounding makes it, counts as smooth. */
const NEGLIGIBLE_RAD = 1e-8;

const [originM, velocityMps] = [new Float64Array(3), new Float64Array(3)];

/** A box that blocks and echoes: a node's body, or a vehicle of the traffic. */
export class Vehicle {
  /** From its centre to a corner, seen from above. */
  readonly radiusM: number;
  /** Where it echoes from, as [forward, left, up] from the origin of its motion. */
  readonly centreM: readonly number[];
  private readonly pose = { timeS: Number.NaN, headingRad: Number.NaN, xM: 0, yM: 0, zM: 0, cos: 1, sin: 0 };
  private swept: (Span & { sweep: VehicleSweep }) | undefined;

  constructor(
    readonly motion: Mover,
    readonly body: Body,
    readonly scattering: Scattering,
    readonly lifetime: Lifetime,
  ) {
    this.radiusM = Math.hypot(body.lengthM, body.widthM) / 2;
    this.centreM = [body.forwardM, 0, body.heightM / 2];
  }

  /** The next call overwrites the result. */
  poseAt(timeS: number): VehiclePose {
    const { pose, motion } = this;
    if (pose.timeS === timeS) return pose;
    const headingRad = motion.headingRad(timeS);
    motion.positionM(timeS, originM);
    pose.timeS = timeS;
    if (!Object.is(pose.headingRad, headingRad)) {
      pose.headingRad = headingRad;
      pose.cos = Math.cos(headingRad);
      pose.sin = Math.sin(headingRad);
    }
    pose.xM = originM[0] + this.body.forwardM * pose.cos;
    pose.yM = originM[1] + this.body.forwardM * pose.sin;
    pose.zM = originM[2];
    return pose;
  }

  sweepOver(span: Span): VehicleSweep {
    const { fromS, toS } = span;
    if (this.swept?.fromS === fromS && this.swept.toS === toS) return this.swept.sweep;
    const { xM, yM, zM, cos, sin } = this.poseAt((fromS + toS) / 2);
    const sweep = this.sweep({ xM, yM, zM, cos, sin }, span);
    this.swept = { fromS, toS, sweep };
    return sweep;
  }

  private sweep(pose: VehiclePose, span: Span): VehicleSweep {
    const { motion, centreM } = this;
    const { fromS, toS } = span;
    // Most traffic drives straight on, and bounding that in general costs ten times as much.
    if (motion instanceof StraightMotion) {
      const middleS = (fromS + toS) / 2;
      const box = new BoundingBox();
      box.moveTo(placeOn(motion, centreM, middleS, originM), motion.velocityMps(middleS, velocityMps));
      return { pose, box, turnRadPerS: 0, turnRad: 0, isSmooth: true };
    }
    const bounds = new MotionBounds({ motion, centreM, radiusM: 0, armM: Math.abs(centreM[0]), patterned: true }, span);
    const ends = [this.lifetime.span.fromS, this.lifetime.span.toS].some((endS) => fromS < endS && endS < toS);
    return {
      pose,
      box: bounds.box,
      turnRadPerS: bounds.turnRadPerS,
      turnRad: bounds.spreadRad,
      isSmooth: bounds.spreadRad < NEGLIGIBLE_RAD || !(bounds.jumps || ends),
    };
  }

  /** From 0, when it is not there, to 1. */
  presenceAt(timeS: number): number {
    const { span, fadeS } = this.lifetime;
    return smoothStep(1 + (2 * (timeS - span.fromS)) / fadeS) * smoothStep(1 + (2 * (span.toS - timeS)) / fadeS);
  }

  presenceOver({ fromS, toS }: Span): FactorBounds {
    const { span, fadeS } = this.lifetime;
    if (fromS >= span.fromS && toS <= span.toS) return ONE;
    if (toS <= span.fromS - fadeS || fromS >= span.toS + fadeS) return ZERO;
    return varying((2 * STEP_BAND) / fadeS, 1, 0.5);
  }

  /** Whether its box holds any of the line between two points. One that grazes the roof counts. */
  cuts(startM: ArrayLike<number>, endM: ArrayLike<number>, timeS: number): boolean {
    const { xM, yM, zM, cos, sin } = this.poseAt(timeS);
    const { lengthM, widthM, heightM } = this.body;
    let enters = 0;
    let leaves = 1;
    for (let axis = 0; axis < 3 && enters <= leaves; axis++) {
      const halfM = (axis === 0 ? lengthM : axis === 1 ? widthM : heightM) / 2 + 1e-9;
      const x = axis === 0 ? cos : -sin;
      const y = axis === 0 ? sin : cos;
      const from = axis < 2 ? x * (startM[0] - xM) + y * (startM[1] - yM) : startM[2] - zM - heightM / 2;
      const to = axis < 2 ? x * (endM[0] - xM) + y * (endM[1] - yM) : endM[2] - zM - heightM / 2;
      enters = Math.max(enters, Math.min((-halfM - from) / (to - from), (halfM - from) / (to - from)));
      leaves = Math.min(leaves, Math.max((-halfM - from) / (to - from), (halfM - from) / (to - from)));
    }
    return enters <= leaves && this.presenceAt(timeS) >= 0.5;
  }
}
