/** The lanes of a street, and the vehicles that drive in them. Stored scenarios rest on the order of the draws. */
import { BODIES, type Body } from '../../../scenario/bodies.js';
import type { PhysicalEnvironment } from '../../../scenario/models/physical-schema.js';
import type { Scattering } from '../../antennas/polarization.js';
import { ContinuedMotion } from '../../motion/continued.js';
import { type Motion, type Mover, StraightMotion } from '../../motion/motion.js';
import { TrackMotion } from '../../motion/track.js';
import { randomStream } from '../../random.js';
import type { Lifetime } from '../../scene/vehicle.js';
import { drawScattering } from './echoes.js';
import { laneLeftM, type Street } from './streets.js';

/** Of a vehicle's echo. */
export const VEHICLE_ECHO = { deviationDb: 3.4, crossPolarDb: 21 };
/** The innermost lane is this much faster than the mean, and the outermost as much slower. */
export const LANE_SPEED_SPREAD = 0.1;
/** Vehicles are drawn for stretches of this length that travel with them. */
export const PLATOON_M = 500;
const LEAST_GAP_M = 2;
/** Vehicles fade in over this length before a street starts, and out after it ends. */
export const FADE_M = 20;
/** A bend's lane is a curve through points this far apart, each a mean over its neighbours. */
const STEP_M = 5;
const SMOOTHING = [1, 4, 6, 4, 1].map((weight) => weight / 16);
/** Straight points past each end, over which the curve forgets the last bend. */
const LEAD_STEPS = 24;

export interface Driver {
  /** Its station at t = 0. */
  readonly startM: number;
  readonly motion: Mover;
  readonly body: Body;
  readonly scattering: Scattering;
  readonly lifetime: Lifetime;
}

/** All vehicles in a lane have one speed, so they never meet. */
export class Lane {
  /** Along the street: negative against it. */
  readonly stationMps: number;
  private readonly leftM: number;
  private readonly sense: number;
  private course: Motion | undefined;

  constructor(
    private readonly seed: number,
    private readonly traffic: PhysicalEnvironment['traffic'],
    readonly street: Street,
    readonly index: number,
  ) {
    const { lanes, widthM, oneWay } = street.road;
    this.leftM = laneLeftM(index, lanes, widthM);
    this.sense = oneWay || this.leftM <= 0 ? 1 : -1;
    const abreast = oneWay ? lanes : this.sense > 0 ? Math.ceil(lanes / 2) : Math.floor(lanes / 2);
    const fromKerb = this.sense > 0 ? index : lanes - 1 - index;
    const inward = abreast > 1 ? (2 * fromKerb) / (abreast - 1) - 1 : 0;
    this.stationMps = this.sense * traffic.speedMps * (1 + LANE_SPEED_SPREAD * inward);
  }

  /** Those whose stations at t = 0 lie from `number` · PLATOON_M on. */
  platoon(number: number): Driver[] {
    const { traffic, street } = this;
    const random = randomStream(this.seed, 'traffic', street.index, this.index, number);
    const nextM = () => random.exponential((1000 * street.road.lanes) / traffic.perKm);
    const bodies: Body[] = [];
    let freeM = PLATOON_M;
    for (let alongM = nextM(); alongM < PLATOON_M; alongM += nextM()) {
      const body = random.uniform() < traffic.truckShare ? BODIES.truck : BODIES.car;
      if (body.lengthM + LEAST_GAP_M > freeM) continue;
      freeM -= body.lengthM + LEAST_GAP_M;
      bodies.push({ ...body, rcsDbsm: body.rcsDbsm + VEHICLE_ECHO.deviationDb * random.gaussian() });
    }
    const gapsM = bodies.map(() => freeM * random.uniform()).sort((a, b) => a - b);
    let takenM = 0;
    return bodies.map((body, k) => {
      takenM += body.lengthM + LEAST_GAP_M;
      const startM = number * PLATOON_M + gapsM[k] + takenM - (body.lengthM + LEAST_GAP_M) / 2;
      const scattering = drawScattering(VEHICLE_ECHO.crossPolarDb, random);
      return { startM, body, scattering, motion: this.motionFrom(startM), lifetime: this.lifetimeFrom(startM) };
    });
  }

  private lifetimeFrom(startM: number): Lifetime {
    const { fromM, toM } = this.street;
    if (this.stationMps === 0) {
      const span =
        startM >= fromM && startM <= toM ? { fromS: -Infinity, toS: Infinity } : { fromS: Infinity, toS: Infinity };
      return { span, fadeS: 1 };
    }
    const [fromS, toS] = [fromM, toM].map((endM) => (endM - startM) / this.stationMps).sort((a, b) => a - b);
    return { span: { fromS, toS }, fadeS: FADE_M / Math.abs(this.stationMps) };
  }

  private motionFrom(startM: number): Mover {
    const { street, stationMps, sense } = this;
    if (!street.isStraight && stationMps !== 0) {
      this.course ??= this.fitCourse();
      return new ContinuedMotion(this.course, startM / stationMps);
    }
    const { xM, yM, zM, direction } = street.spot(startM, this.leftM);
    const velocityMps = direction.map((share) => share * stationMps + 0);
    return new StraightMotion([xM, yM, zM], velocityMps, Math.atan2(sense * direction[1], sense * direction[0]));
  }

  /** The motion of a vehicle that passes station 0 at t = 0. */
  private fitCourse(): Motion {
    const steps = Math.ceil(this.street.line.lengthM / STEP_M) + 2 * LEAD_STEPS;
    const spots = Array.from({ length: steps + SMOOTHING.length }, (_, k) =>
      this.street.spot((k - 2 - LEAD_STEPS) * STEP_M, this.leftM),
    );
    const order = Array.from({ length: steps + 1 }, (_, k) => (this.sense > 0 ? k : steps - k));
    const smoothed = (k: number) =>
      (['xM', 'yM', 'zM'] as const).map((axis) =>
        SMOOTHING.reduce((sum, weight, near) => sum + weight * spots[k + near][axis], 0),
      );
    const timeS = order.map((k) => ((k - LEAD_STEPS) * STEP_M) / this.stationMps);
    return new TrackMotion({ timeS, positionM: order.map(smoothed) }, undefined);
  }
}
