/** The members of groups as rays of their own, for where no group can be fitted as a whole. */
import { StraightMotion } from '../../../model/motion/motion.js';
import type { Cloud, Ray } from '../../../model/paths/path-source.js';
import type { EndBounds } from './end-bounds.js';
import type { KeptPaths, Single } from './kept-paths.js';
import { rayBounds, type Wavenumbers } from './path-bounds.js';

const NO_OFFSET = [0, 0, 0];
/** By row. Envelopes are remembered by their ray, so a member keeps its own. */
const made = new WeakMap<Cloud, Map<number, Ray>>();

export function keptMembers({ pieces }: KeptPaths, ends: EndBounds, radio: Wavenumbers): Single[] {
  const singles: Single[] = [];
  for (const { cloud, group, bounds } of pieces) {
    const rays = made.get(cloud) ?? new Map<number, Ray>();
    made.set(cloud, rays);
    for (const row of group.members) {
      let ray = rays.get(row);
      if (!ray) {
        ray = memberRay(cloud, row);
        rays.set(row, ray);
      }
      // A piece's bounds may name the factors of one member only.
      const own = cloud.factors.length === 0 ? bounds : rayBounds(ray, ends, radio);
      if (own.largest > 0) singles.push({ ray, bounds: own });
    }
  }
  return singles;
}

function memberRay({ component, points, spreading, factors }: Cloud, row: number): Ray {
  const via = { motion: new StraightMotion([points.xM[row], points.yM[row], points.zM[row]]), offsetM: NO_OFFSET };
  return { component, gainRe: points.gainRe[row], gainIm: points.gainIm[row], spreading, factors, via };
}
