import { PATTERN_PER_RAD } from '../../../model/antennas/pattern.js';
import { type MotionBounds, roundingM } from '../../../model/motion/motion-bounds.js';
import { ROW_BYTES } from '../../kernels/channel/sizes.js';
import type { Target } from '../evaluate/aperture-pair.js';
import { addContents, Bundle, type Contents, gather, type Setting } from '../evaluate/bundle.js';
import { DelayGrid } from '../evaluate/delay-grid.js';
import type { ChannelBounds } from '../evaluate/path-evaluator.js';
import { twinPower } from '../evaluate/twins.js';
import type { Band } from '../fit/band.js';
import type { Samples } from '../fit/samples.js';
import type { PartPaths } from '../plan/parts.js';
import type { Cell } from '../plan/timeline.js';
import { FEWEST_ON_GRID } from '../plan/wide-band.js';
import { TIME_SIZES } from '../workspace.js';
import type { EndBounds } from './end-bounds.js';
import type { KeptPaths, Single } from './kept-paths.js';
import { keptMembers } from './members.js';
import type { PathBounds } from './path-bounds.js';

/** Bounds hold for shorter cells as they are, if they could shed no more of its bandwidth than this. */
const SETTLED = 1.3;
/** Paths up to this much wider than the groups are summed with them. */
const ALIKE = 1.25;

/** What all the bounds of one tile share. */
export type Tools = Pick<Setting, 'ends' | 'groups' | 'singles' | 'workspace'> & { readonly gridded: boolean };

const most = (all: PathBounds[], key: Exclude<keyof PathBounds, 'factors'>) =>
  all.reduce((sum, bounds) => Math.max(sum, bounds[key]), 0);
const boundsOf = (paths: { bounds: PathBounds }[]) => paths.map(({ bounds }) => bounds);

/** The kept paths as one channel, with what the nodes' own motion adds to all its paths. */
export class RayChannelBounds implements ChannelBounds {
  readonly halfBandRadPerS: number;
  readonly shortestM: number;
  readonly longestM: number;
  readonly settled: boolean;
  readonly omitted: number;
  readonly empty: boolean;
  /** Where the mean power is fitted, the paths with a twin over the ground, whose share of it is found in float64. */
  private readonly twinned: Single[];
  private readonly setting: Setting;
  private contents: Contents | undefined;
  private gridded: { grid: DelayGrid; singles: Single[] } | undefined;

  constructor(
    cell: Cell,
    private readonly kept: KeptPaths,
    private readonly paths: PartPaths,
    private readonly tools: Tools,
  ) {
    const motions = tools.ends.bounds.get(cell);
    const all = [...boundsOf(kept.pieces), ...boundsOf(kept.singles)];
    const reference = this.reference(motions);
    const bend = (motion: MotionBounds) => motion.bendRadPerS(this.radPerM, this.radPerRad(motion));
    const sharedRadPerS = reference.halfBandRadPerS + bend(motions.tx) + bend(motions.rx);
    const longestM = most(all, 'longestM');
    this.halfBandRadPerS = sharedRadPerS + most(all, 'halfBandRadPerS');
    this.shortestM = all.reduce((least, bounds) => Math.min(least, bounds.shortestM), longestM) - reference.farM;
    this.longestM = longestM - reference.nearM;
    this.settled = this.halfBandRadPerS <= SETTLED * most(all, 'steadyRadPerS');
    this.omitted = kept.omitted;
    this.empty = all.length === 0 && kept.omitted === 0;
    const { singles } = kept;
    const isTwin = (k: number) => k > 0 && singles[k]?.ray.twinOf === singles[k - 1].ray;
    this.twinned = tools.workspace.fitsPower ? singles.filter((_, k) => isTwin(k) || isTwin(k + 1)) : [];
    this.setting = {
      ...tools,
      cell,
      sharedRadPerS,
      roughness: this.roughness.bind(this),
      target: this.target.bind(this),
    };
  }

  roughness(cell: Cell, stepS: number): number {
    const { radPerM } = this;
    const { tx, rx } = this.tools.ends.bounds.get(cell);
    const { fastestMps, farthestM } = this.paths;
    const scatterers = fastestMps > 0 ? 2 * radPerM * roundingM(farthestM, fastestMps, cell.toS) : 0;
    return (
      scatterers + tx.roughness(radPerM, this.radPerRad(tx), stepS) + rx.roughness(radPerM, this.radPerRad(rx), stepS)
    );
  }

  addTo(samples: Samples, band: Band, cell: Cell, perFrame: number): void {
    this.contents ??= this.tools.gridded ? this.arrangeOnGrid() : this.arrange();
    const target = this.target(samples, band, cell, perFrame);
    if (this.gridded) {
      const { grid, singles } = this.gridded;
      grid.sum(samples, () => {
        for (const single of singles) this.tools.singles.add(single, this.setting.cell, target, grid);
      });
    }
    addContents(this.contents, target, band, this.setting);
    if (this.twinned.length === 0) return;
    // Their coherent sum can be far below their own powers, so it is not found as a difference.
    samples.meanPower = twinPower(this.twinned, this.tools.ends, samples.instants).map(
      (power, instant) => power + this.tools.workspace.heap.f32[samples.power / 4 + instant],
    );
    addContents({ groups: [], singles: this.twinned, bundles: [] }, target, band, this.setting);
  }

  private untwinned(): Single[] {
    const twinned = new Set(this.twinned);
    return twinned.size > 0 ? this.kept.singles.filter((single) => !twinned.has(single)) : this.kept.singles;
  }

  /** Returns the paths that the grid does not take. */
  private arrangeOnGrid(): Contents {
    const { ends, workspace } = this.tools;
    const motions = ends.bounds.get(this.setting.cell);
    const all = [...keptMembers(this.kept, motions, workspace), ...this.untwinned()];
    // The nodes' motion has no bound where their tracks are too dense to examine.
    if (all.length < FEWEST_ON_GRID || !Number.isFinite(this.longestM - this.shortestM))
      return { groups: [], singles: all, bundles: [] };
    const grid = new DelayGrid(this.shortestM, this.longestM, ends.pairs, workspace);
    const { nearM } = this.reference(motions);
    const isHeld = ({ bounds }: Single) => bounds.longestM - nearM <= grid.longestM;
    this.gridded = { grid, singles: all.filter(isHeld) };
    return { groups: [], singles: all.filter((single) => !isHeld(single)), bundles: [] };
  }

  /** One oncoming vehicle can triple the bandwidth, so the groups, which are most of the work, keep their own rate. */
  private arrange(): Contents {
    const { kept, setting } = this;
    const widestRadPerS = setting.workspace.ladder.halfBandRad(TIME_SIZES[TIME_SIZES.length - 1]) / setting.cell.halfS;
    const gathered = (singles: Single[]) => gather(singles, Math.min(widestRadPerS, this.halfBandRadPerS / 3), setting);
    const { groups, pieces } = kept;
    const singles = this.untwinned();
    if (!(this.halfBandRadPerS > 0 && this.halfBandRadPerS < Infinity)) return { groups, singles, bundles: [] };
    if (groups.length === 0) return { groups, ...gathered(singles) };
    const groupsRadPerS = most(boundsOf(pieces), 'halfBandRadPerS');
    const isAlike = ({ bounds }: Single) => bounds.halfBandRadPerS <= ALIKE * groupsRadPerS;
    const alike = singles.filter(isAlike);
    const bulkRadPerS = Math.max(groupsRadPerS, most(boundsOf(alike), 'halfBandRadPerS'));
    const bulk = new Bundle({ groups, ...gathered(alike) }, 0, bulkRadPerS, setting);
    const fast = gathered(singles.filter((single) => !isAlike(single)));
    return { groups: [], singles: fast.singles, bundles: [bulk, ...fast.bundles] };
  }

  /** The most that any path's phase changes with a node's position, through the path and through τ_ref. */
  private get radPerM(): number {
    return this.tools.workspace.wavenumberRadPerM + this.tools.workspace.edgeRadPerM;
  }

  /** The same with its heading. */
  private radPerRad({ cluster }: MotionBounds): number {
    return this.radPerM * cluster.armM + (cluster.patterned ? PATTERN_PER_RAD : 0);
  }

  /** Bounds on c·τ_ref, the distance between the reference points. It has a corner where one node passes through the other. */
  private reference({ txReference, rxReference, halfS }: EndBounds) {
    const { edgeRadPerM } = this.tools.workspace;
    if (!this.tools.ends.link.delaysFromLos) return { nearM: 0, farM: 0, halfBandRadPerS: 0 };
    const distanceM = txReference.distanceM(rxReference);
    const speedMps = txReference.speedAgainstMps(rxReference);
    const reachM = speedMps * halfS;
    const nearM = Math.max(0, distanceM - reachM);
    const smooth = speedMps === 0 ? 0 : speedMps * (edgeRadPerM + 3 / nearM);
    return { nearM, farM: distanceM + reachM, halfBandRadPerS: 3 * reachM <= distanceM ? smooth : Infinity };
  }

  private target(samples: Samples, { advanceM }: Band, cell: Cell, perFrame: number): Target {
    const { kernel, heap, zeroRow } = this.tools.workspace;
    const { count, lease } = samples.instants;
    const routes = this.tools.ends.routes(samples.instants);
    const delayReferenceM = lease.allocate(ROW_BYTES);
    if (!this.tools.ends.link.delaysFromLos) kernel.clear(delayReferenceM, ROW_BYTES);
    else kernel.lengthsDirect(routes.tx.reference, routes.rx.reference, count, delayReferenceM);
    for (let instant = 0; instant < count; instant++) heap.f64[delayReferenceM / 8 + instant] += advanceM;
    return { samples, routes, cell, perFrame, carrierReferenceM: zeroRow, delayReferenceM };
  }
}
