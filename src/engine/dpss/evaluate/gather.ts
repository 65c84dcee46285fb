/** Sorts a cell's paths into bundles, by their Doppler shifts. */
import type { KeptPaths, Single } from '../bounds/kept-paths.js';
import { type Drift, groupDrift } from '../bounds/path-bounds.js';
import type { Branch } from '../plan/parts.js';
import { FEWEST_ON_GRID } from '../plan/wide-band.js';
import { TIME_SIZES } from '../workspace.js';
import { Bundle, type Contents, type Setting } from './bundle.js';

/** Reading a fit costs as much as about five paths, and so does a group. */
const [FEWEST_PATHS, GROUP_PATHS] = [10, 5];
/** On a grid of delays a path costs the same whatever the bins, and reading a fit does not. */
const PATHS_PER_BIN = 0.5;
/** The share of a bundle's band that is left for its paths' own spreads. The rest is for their Doppler shifts. */
const SPREAD_SHARE = 0.7;
/** Each bundle within another is this much narrower. */
const NARROWING = 3;
/** Paths up to this much wider than the groups are summed with them. */
const ALIKE = 1.25;

type Member = Single | (Branch & { readonly bounds: Drift });

/** Bounded paths. `pieces` are the members of `groups` again, with their bounds. */
export type Bounded = Pick<KeptPaths, 'groups' | 'pieces' | 'singles'>;

export const widestRadPerS = (paths: Bounded['pieces' | 'singles']) =>
  paths.reduce((widest, { bounds }) => Math.max(widest, bounds.halfBandRadPerS), 0);

/**
 * For paths within this bandwidth. One oncoming vehicle can triple it, so the groups, which are most of the work, keep
 * their own rate.
 */
export function arrange({ groups, pieces, singles }: Bounded, halfBandRadPerS: number, setting: Setting): Contents {
  const { workspace, cell } = setting;
  const heldRadPerS = workspace.ladder.halfBandRad(TIME_SIZES[TIME_SIZES.length - 1]) / cell.halfS;
  const mostRadPerS = Math.min(heldRadPerS, halfBandRadPerS / NARROWING);
  if (groups.length === 0) return gather(singles, mostRadPerS, setting);
  const groupsRadPerS = widestRadPerS(pieces);
  const isAlike = ({ bounds }: Single) => bounds.halfBandRadPerS <= ALIKE * groupsRadPerS;
  const alike = singles.filter(isAlike);
  // Where one fit holds them all over the whole cell, narrower ones gain too little.
  const members =
    groupsRadPerS > heldRadPerS ? groups.flatMap((one) => narrowParts(one, mostRadPerS, setting)) : groups.map(wide);
  const contents = gather([...members, ...alike], mostRadPerS, setting);
  const bulk = new Bundle(contents, 0, Math.max(groupsRadPerS, widestRadPerS(alike)), setting);
  const fast = gather(
    singles.filter((single) => !isAlike(single)),
    mostRadPerS,
    setting,
  );
  return { ...fast, bundles: [bulk, ...fast.bundles] };
}

const wide = (branch: Branch): Member => ({ ...branch, bounds: { rateMps: 0, spreadRadPerS: Infinity } });

const isNarrow = (spreadRadPerS: number, mostRadPerS: number, { sharedRadPerS }: Setting) =>
  spreadRadPerS + sharedRadPerS <= SPREAD_SHARE * mostRadPerS;

/** Halves a group as far as that gives parts with one Doppler shift, as has a distant stretch of road. */
function narrowParts({ cloud, group }: Branch, mostRadPerS: number, setting: Setting): Member[] {
  const { ends, cell, workspace, groups } = setting;
  const bounds = groupDrift(cloud, ends.bounds.get(cell), group.box, workspace);
  const whole = [{ cloud, group, bounds }];
  if (isNarrow(bounds.spreadRadPerS, mostRadPerS, setting) || group.isLeaf || !groups.isWorthHalving(group))
    return whole;
  const parts = group.halves.flatMap((half) => narrowParts({ cloud, group: half }, mostRadPerS, setting));
  return parts.some((part) => isNarrow(part.bounds.spreadRadPerS, mostRadPerS, setting)) ? parts : whole;
}

/** Gathers runs of like Doppler shift into bundles no wider than `halfBandRadPerS`, as distant things make. */
function gather(members: Member[], halfBandRadPerS: number, setting: Setting): Contents {
  const { wavenumberRadPerM, paddedBins } = setting.workspace;
  const fewest = setting.grid ? FEWEST_ON_GRID + paddedBins * PATHS_PER_BIN : FEWEST_PATHS;
  // Read once: with 100,000 rays, every visit to one misses the cache.
  const ratesMps = members.map(({ bounds }) => bounds.rateMps);
  const spreadsRadPerS = members.map(({ bounds }) => bounds.spreadRadPerS);
  const costs = members.map((member) => ('ray' in member ? 1 : GROUP_PATHS));

  const contentsOf = (places: number[], bundles: Bundle[] = []): Contents => {
    const contents: Contents = { groups: [], singles: [], bundles };
    for (const member of places.map((k) => members[k])) {
      if ('ray' in member) contents.singles.push(member);
      else contents.groups.push(member);
    }
    return contents;
  };

  const divide = (places: number[], mostRadPerS: number): Contents => {
    const narrow = places.filter((k) => isNarrow(spreadsRadPerS[k], mostRadPerS, setting));
    narrow.sort((a, b) => ratesMps[a] - ratesMps[b]);
    const left = places.filter((k) => !isNarrow(spreadsRadPerS[k], mostRadPerS, setting));
    const bundles: Bundle[] = [];
    const windowMps = (2 * (1 - SPREAD_SHARE) * mostRadPerS) / wavenumberRadPerM;
    for (let first = 0, end = 0, cost = 0; first < narrow.length; ) {
      const lowestMps = ratesMps[narrow[first]];
      while (end < narrow.length && ratesMps[narrow[end]] <= lowestMps + windowMps) cost += costs[narrow[end++]];
      if (cost < fewest) {
        cost -= costs[narrow[first]];
        left.push(narrow[first++]);
        continue;
      }
      const run = narrow.slice(first, end);
      const rateMps = (lowestMps + ratesMps[narrow[end - 1]]) / 2;
      const reach = (k: number) => wavenumberRadPerM * Math.abs(ratesMps[k] - rateMps) + spreadsRadPerS[k];
      const ownRadPerS = run.reduce((widest, k) => Math.max(widest, reach(k)), 0);
      // A basis needs a dozen instants however narrow its band, so past that point there is nothing to gain.
      const divides = ownRadPerS * setting.cell.halfS > 12;
      bundles.push(
        new Bundle(divides ? divide(run, ownRadPerS / NARROWING) : contentsOf(run), rateMps, ownRadPerS, setting),
      );
      [first, cost] = [end, 0];
    }
    return contentsOf(left, bundles);
  };
  return divide([...members.keys()], halfBandRadPerS);
}
