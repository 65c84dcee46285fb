/** Whether a link's paths are better summed on a grid of delays than by way of their trees. It decides speed alone. */
import type { PathSets, RaySource } from '../../../model/paths/path-source.js';
import { COMPONENTS, type Component } from '../../../scenario/components.js';
import type { Scenario } from '../../../scenario/schema.js';
import { pathCounts } from '../../../scenario/size.js';
import type { FrameShape } from '../../shape.js';
import { treeOf } from './tree.js';

/** The transforms of a grid of delays cost as much as adding about this many paths to every bin. */
export const FEWEST_ON_GRID = 16;
/** The phase at the band's edge along the longest group that has a segment. */
const SEGMENT_RAD = 16;
/** Frequency nodes for each radian of that phase along all the paths. */
const NODES_PER_RAD = 0.45;
/** Bundles spare most rays their own turn at the nodes. */
const RAY_SHARE = 1 / 6;
/** A path on the grid costs as much as a group or a ray at this many nodes. Measured on both highways. */
const NODES_PER_PATH = 14;
/** Up to this many element pairs share the phases of a group, which they do not on a grid. */
const SHARING_PAIRS = 16;

/** How many paths there are of each sort, and over what length the members of clouds lie. */
export interface Extent {
  readonly members: number;
  readonly rays: number;
  readonly lengthM: number;
}

export function extentOfSets({ clouds, rays }: PathSets, leafRadiusM: number): Extent {
  const trees = clouds.map(({ points }) => treeOf(points, leafRadiusM));
  return {
    members: trees.reduce((sum, { count }) => sum + count, 0),
    rays: rays.length,
    lengthM: trees.reduce((longest, { box }) => Math.max(longest, 2 * box.radiusM), 0),
  };
}

/** Of a world that is made as it is needed. */
export function extentInReach(scenario: Scenario, { reachM = 0 }: RaySource, wanted: readonly Component[]): Extent {
  const counts = pathCounts(scenario);
  const count = (kind: Component) => (wanted.includes(kind) ? (counts[kind] ?? 0) : 0);
  const members = count('diffuse');
  return { members, rays: COMPONENTS.reduce((sum, kind) => sum + count(kind), 0) - members, lengthM: reachM };
}

export function isWideBand({ members, rays, lengthM }: Extent, shape: FrameShape, edgeRadPerM: number): boolean {
  const spreadRad = edgeRadPerM * lengthM;
  // A road has two sides.
  const groups = Math.min(members, (2 * spreadRad) / SEGMENT_RAD);
  const needed = members > 0 ? 2 * NODES_PER_RAD * spreadRad : shape.bins / 2;
  const nodes = shape.domain === 'taps' ? needed : Math.min(needed, shape.bins);
  const sharing = Math.sqrt(Math.min(SHARING_PAIRS, shape.rx * shape.tx));
  if (members + rays < FEWEST_ON_GRID) return false;
  return (groups + RAY_SHARE * rays) * nodes > NODES_PER_PATH * sharing * (members + rays);
}
