import { slantsOf } from '../../antennas/polarization.js';
import { placeOn } from '../../motion/motion.js';
import type { LinkState, PathFinder, PathQuery, RaySource } from '../../paths/path-source.js';
import { byWindows, WINDOW_S } from '../../scene/windows.js';
import { LinkPaths } from './link-paths.js';
import type { Surroundings } from './surroundings.js';

/** An instant in a crowded town is searched with this much time around it, which costs far less than its whole window. */
const GLANCE_S = WINDOW_S / 16;

export class PhysicalSource implements RaySource {
  readonly course = 'rays';
  readonly unchanging = false;
  readonly fastestMps: number;
  readonly reachM: number;

  /** `bodiesMps` is the top speed of the nodes' bodies. */
  constructor(
    private readonly around: Surroundings,
    bodiesMps: number,
  ) {
    const { place, traffic } = around.scene;
    this.fastestMps = Math.max(bodiesMps, traffic.fastestMps, place.listed.fastestMps);
    this.reachM = place.environment.reachM;
  }

  select({ components, txSlantRad, rxSlantRad }: PathQuery): PathFinder {
    const paths = new LinkPaths(this.around, components, slantsOf(txSlantRad, rxSlantRad));
    const during = byWindows((windows) => paths.during(windows));
    const { town } = this.around;
    if (!town) return during;
    const at = byWindows((glance) => paths.during(glance), 2, GLANCE_S);
    return (span) => (span.fromS === span.toS && town.isCrowded(span) ? at(span) : during(span));
  }

  state(timeS: number): LinkState {
    const { tx, rx, vehicles, town } = this.around;
    const [txM, rxM] = [tx, rx].map(({ motion, reference }) =>
      placeOn(motion, reference.offsetM, timeS, new Float64Array(3)),
    );
    if (tx !== rx && town?.cuts(txM, rxM)) return 'nlos';
    return tx !== rx && vehicles({ fromS: timeS, toS: timeS }).some((vehicle) => vehicle.cuts(txM, rxM, timeS))
      ? 'nlosv'
      : 'los';
  }
}
