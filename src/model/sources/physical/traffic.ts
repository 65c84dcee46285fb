import type { Span } from '../../motion/kinematics.js';
import { keepRecent } from '../../recent.js';
import type { TrafficBody } from '../../scene/layout.js';
import type { Region } from '../../scene/region.js';
import type { Vehicle } from '../../scene/vehicle.js';
import { FADE_M, LANE_SPEED_SPREAD, type Lane, PLATOON_M } from './lanes.js';
import type { NodeBodies } from './node-bodies.js';
import type { Place } from './place.js';
import { TrafficVehicle } from './traffic-vehicle.js';

/** Platoons that are kept. One that is drawn again is the same. */
const KEPT_PLATOONS = 4096;
/** A truck's half length, and how far a lane's curve cuts a corner. */
const STRAY_M = 15;

/** The vehicles that are not nodes. */
export class Traffic {
  private readonly platoons = keepRecent<string, { startM: number; vehicle: Vehicle }[]>(KEPT_PLATOONS);

  constructor(
    private readonly place: Place,
    private readonly nodes: NodeBodies,
  ) {}

  get fastestMps(): number {
    const { perKm, speedMps } = this.place.environment.traffic;
    return perKm > 0 ? (1 + LANE_SPEED_SPREAD) * speedMps : 0;
  }

  /** At least those that touch the region during the span, in an order that is the same for any span and region. */
  within(region: Region, span: Span): Vehicle[] {
    const { environment, streets } = this.place;
    if (environment.traffic.perKm === 0) return [];
    const middleS = (span.fromS + span.toS) / 2;
    const travelM = this.fastestMps * (span.toS - middleS);
    const tiles = streets.within(region.widened(STRAY_M + FADE_M + 2 * travelM));
    const found: Vehicle[] = [];
    for (let first = 0, end = 0; first < tiles.length; first = end) {
      const { street } = tiles[first];
      while (tiles[end]?.street === street) end++;
      const beyondM = FADE_M + travelM;
      for (const lane of this.place.lanesOf(street)) {
        const passedM = lane.stationMps * middleS;
        for (let k = first; k < end; k++) {
          const { fromM } = tiles[k];
          while (k + 1 < end && tiles[k + 1].fromM === tiles[k].toM) k++;
          const { toM } = tiles[k];
          this.collect(
            lane,
            (fromM === street.fromM ? fromM - beyondM : fromM) - passedM,
            (toM === street.toM ? toM + beyondM : toM) - passedM,
            found,
          );
        }
      }
    }
    return found.filter((vehicle) => vehicle.presenceOver(span).largest > 0);
  }

  bodiesAt(region: Region, timeS: number): TrafficBody[] {
    const bodies = this.within(region, { fromS: timeS, toS: timeS }).map((vehicle) => {
      const { xM, yM, zM, cos, sin } = vehicle.poseAt(timeS);
      const { lengthM, widthM, heightM } = vehicle.body;
      return {
        positionM: [xM, yM, zM],
        velocityMps: [...vehicle.motion.velocityMps(timeS, new Float64Array(3))],
        headingDeg: (Math.atan2(sin, cos) * 180) / Math.PI,
        lengthM,
        widthM,
        heightM,
        presence: vehicle.presenceAt(timeS),
      };
    });
    return bodies.filter(({ presence }) => presence > 0);
  }

  /** Those whose stations at t = 0 lie in a range. */
  private collect(lane: Lane, fromM: number, toM: number, found: Vehicle[]): void {
    for (let number = Math.floor(fromM / PLATOON_M); number * PLATOON_M < toM; number++) {
      const key = `${lane.street.index} ${lane.index} ${number}`;
      let platoon = this.platoons.get(key);
      if (!platoon) {
        platoon = lane
          .platoon(number)
          .map((driver) => ({ startM: driver.startM, vehicle: new TrafficVehicle(driver, this.nodes) }));
        this.platoons.set(key, platoon);
      }
      for (const { startM, vehicle } of platoon) if (startM >= fromM && startM < toM) found.push(vehicle);
    }
  }
}
