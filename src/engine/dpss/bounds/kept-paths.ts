/** Goes over a link's paths for one span: bounds each share of them, and leaves out those that cannot matter. */
import { BoundingBox } from '../../../model/motion/bounding-box.js';
import type { Cloud, Ray } from '../../../model/paths/path-source.js';
import type { Branch, PartPaths } from '../plan/parts.js';
import type { Group } from '../plan/tree.js';
import type { EndBounds } from './end-bounds.js';
import { type PathBounds, rayBounds, scatteredBounds, type Wavenumbers } from './path-bounds.js';

/** A ray that is evaluated on its own. */
export interface Single {
  readonly ray: Ray;
  readonly bounds: PathBounds;
}

interface Share {
  readonly bounds: PathBounds;
  /** Its paths added in phase, at most; and a guess at their power. */
  readonly largest: number;
  readonly power: number;
  kept: boolean;
}

/** A group as a whole, or as its halves. */
type Cut = { group: Group; share: Share; halves?: undefined } | { group: Group; share?: undefined; halves: Cut[] };

export interface KeptPaths {
  readonly groups: Branch[];
  /** The same members, in the smaller groups that were bounded. */
  readonly pieces: (Branch & { readonly bounds: PathBounds })[];
  readonly singles: Single[];
  /** A bound on the others, added in phase. */
  readonly omitted: number;
  readonly guessedLevel: number;
}

/** The guessed level is lowered by this, so that it seldom proves too high. */
const LEVEL_MARGIN = 0.5;
/** A group is halved if its factors add more than this share to its bandwidth: smaller boxes have tighter bounds. */
const MOST_FACTOR_SHARE = 0.2;

const point = new BoundingBox();

/** `peak` is the two patterns' largest product. `allowed` gives what may be left out, from a guess at the level. */
export function keepPaths(
  { trees, rays }: PartPaths,
  ends: EndBounds,
  peak: number,
  radio: Wavenumbers,
  allowed: (guessedLevel: number) => number,
): KeptPaths {
  const shares: Share[] = [];
  const pieces: KeptPaths['pieces'] = [];
  const addShare = (bounds: PathBounds, gainSum: number, gainPower: number) => {
    const largest = gainSum * bounds.largest * peak;
    const share = { bounds, largest, power: gainPower * bounds.typical ** 2, kept: largest > 0 };
    shares.push(share);
    return share;
  };
  const memberBounds = (cloud: Cloud, row: number) => {
    point.xM = cloud.points.xM[row];
    point.yM = cloud.points.yM[row];
    point.zM = cloud.points.zM[row];
    return scatteredBounds(cloud, ends, point, radio);
  };

  const cut = (cloud: Cloud, group: Group): Cut => {
    let bounds = scatteredBounds(cloud, ends, group.box, radio);
    const isLoose =
      group.box.radiusM > bounds.clearM || bounds.factors.halfBandRadPerS > MOST_FACTOR_SHARE * bounds.steadyRadPerS;
    if (bounds.largest > 0 && !group.isLeaf && isLoose)
      return { group, halves: group.halves.map((half) => cut(cloud, half)) };
    // A node may be inside a leaf's box and still well clear of each member, and the same goes for a shadow's edge.
    if (
      bounds.largest > 0 &&
      group.isLeaf &&
      (!Number.isFinite(bounds.halfBandRadPerS) || bounds.factors.halfBandRadPerS > bounds.steadyRadPerS)
    ) {
      bounds = Array.from(group.members, (row) => memberBounds(cloud, row)).reduce(union);
    }
    pieces.push({ cloud, group, bounds });
    return { group, share: addShare(bounds, group.gainSum, group.gainPower) };
  };
  const cuts = trees.map(({ cloud, group }) => cut(cloud, group));
  const rayShares = rays.map((ray) => {
    const power = ray.gainRe ** 2 + ray.gainIm ** 2;
    return addShare(rayBounds(ray, ends, radio), Math.sqrt(power), power);
  });

  const guessedLevel = LEVEL_MARGIN * Math.sqrt(shares.reduce((sum, { power }) => sum + power, 0));
  const omitted = omitWeakest(shares, allowed(guessedLevel));
  return {
    groups: trees.flatMap(({ cloud }, k) => keptGroups(cuts[k]).map((group) => ({ cloud, group }))),
    pieces: pieces.filter((_, k) => shares[k].kept),
    singles: rays.map((ray, k) => ({ ray, bounds: rayShares[k].bounds })).filter((_, k) => rayShares[k].kept),
    omitted,
    guessedLevel,
  };
}

function union(a: PathBounds, b: PathBounds): PathBounds {
  if (a.largest === 0 || b.largest === 0) return a.largest === 0 ? b : a;
  return {
    largest: Math.max(a.largest, b.largest),
    typical: Math.min(a.typical, b.typical),
    halfBandRadPerS: Math.max(a.halfBandRadPerS, b.halfBandRadPerS),
    steadyRadPerS: Math.max(a.steadyRadPerS, b.steadyRadPerS),
    rateMps: 0,
    spreadRadPerS: Math.max(a.halfBandRadPerS, b.halfBandRadPerS),
    shortestM: Math.min(a.shortestM, b.shortestM),
    longestM: Math.max(a.longestM, b.longestM),
    clearM: Math.min(a.clearM, b.clearM),
    factors: a.factors.halfBandRadPerS > b.factors.halfBandRadPerS ? a.factors : b.factors,
  };
}

/** Drops the weakest shares while their sum stays within `allowed`, and returns that sum. */
function omitWeakest(shares: Share[], allowed: number): number {
  let omitted = 0;
  for (const share of shares.filter(({ largest }) => largest < allowed).sort((a, b) => a.largest - b.largest)) {
    if (omitted + share.largest > allowed) break;
    omitted += share.largest;
    share.kept = false;
  }
  return omitted;
}

/** The largest groups that are kept whole. */
function keptGroups({ group, share, halves }: Cut): Group[] {
  if (share) return share.kept ? [group] : [];
  const kept = halves.flatMap(keptGroups);
  return kept.length === 2 && kept[0].count + kept[1].count === group.count ? [group] : kept;
}
