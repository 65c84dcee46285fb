/** Divides a link's paths into the parts that are computed apart and added. */
import type { Span } from '../../../model/motion/kinematics.js';
import { StraightMotion } from '../../../model/motion/motion.js';
import type { Cloud, PathFinder, PathSets, Ray } from '../../../model/paths/path-source.js';
import { type Group, treeOf } from './tree.js';

/** Half the length of a road, in taps, beyond which computing two parts is the cheaper way. */
const LONG_ROAD_TAPS = 32;
/** The radius of the leaves of a tree that serves only to bound its members. */
const BOUNDED_LEAF_M = 8;

/** A cloud, or the share of it that a group of its tree holds. */
export interface Branch {
  readonly cloud: Cloud;
  readonly group: Group;
}

/** The paths of one part during a span. */
export interface PartPaths {
  readonly trees: Branch[];
  readonly rays: readonly Ray[];
  /** Of the scatterers in straight motion: the top speed, and how far from 0 they are at t = 0. */
  readonly fastestMps: number;
  readonly farthestM: number;
}

export interface Part {
  /** Whether its paths are added at the frame's own bins: by way of a grid of delays, or else one by one. */
  readonly atBins: boolean;
  readonly gridded: boolean;
  over(span: Span): PartPaths;
}

type Share = 'all' | 'clouds' | 'rays';

/** One part with every path, which is how subcarriers are computed. */
export function wholePart(find: PathFinder, leafRadiusM: number): Part {
  return part(find, leafRadiusM, 'all');
}

/** One part with every path, on a grid of delays. */
export function griddedPart(find: PathFinder): Part {
  return { ...part(find, BOUNDED_LEAF_M, 'all'), atBins: true, gridded: true };
}

/**
 * On a long road the discrete paths spread over thousands of taps, which would take as many frequencies, so they are
 * added as sincs. `sets` are the paths if they never change; `reachM` bounds their spread otherwise.
 */
export function partsForTaps(
  find: PathFinder,
  leafRadiusM: number,
  tapM: number,
  sets?: PathSets,
  reachM = Infinity,
): Part[] {
  if (sets?.clouds.length === 0) return [part(find, leafRadiusM, 'rays')];
  const radiiM = sets?.clouds.map(({ points }) => treeOf(points, leafRadiusM).box.radiusM) ?? [reachM / 2];
  const isLong = (sets?.rays.length ?? 2) > 1 && Math.max(...radiiM) > LONG_ROAD_TAPS * tapM;
  return (isLong ? (['clouds', 'rays'] as const) : (['all'] as const)).map((share) => part(find, leafRadiusM, share));
}

function part(find: PathFinder, leafRadiusM: number, share: Share): Part {
  let last: { sets: PathSets; paths: PartPaths } | undefined;
  return {
    atBins: share === 'rays',
    gridded: false,
    over(span) {
      const sets = find(span);
      if (last?.sets !== sets) last = { sets, paths: arrange(sets, leafRadiusM, share) };
      return last.paths;
    },
  };
}

function arrange(sets: PathSets, leafRadiusM: number, share: Share): PartPaths {
  const rays = share === 'clouds' ? [] : sets.rays.filter(({ gainRe, gainIm }) => gainRe !== 0 || gainIm !== 0);
  const trees = (share === 'rays' ? [] : sets.clouds)
    .map((cloud) => ({ cloud, group: treeOf(cloud.points, leafRadiusM) }))
    .filter(({ group }) => group.gainSum > 0);
  let [fastestMps, farthestM] = [0, 0];
  for (const { via } of rays) {
    const motion = via?.motion;
    if (!(motion instanceof StraightMotion) || motion.topSpeedMps() === 0) continue;
    fastestMps = Math.max(fastestMps, motion.topSpeedMps());
    farthestM = Math.max(farthestM, Math.abs(motion.xM) + Math.abs(motion.yM) + Math.abs(motion.zM));
  }
  return { trees, rays, fastestMps, farthestM };
}
