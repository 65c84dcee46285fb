import { PATTERN_PER_RAD } from '../../../model/antennas/pattern.js';
import { type MotionBounds, roundingM } from '../../../model/motion/motion-bounds.js';
import { ROW_BYTES } from '../../kernels/channel/sizes.js';
import type { Target } from '../evaluate/aperture-pair.js';
import { addContents, Bundle, type Contents, type Setting } from '../evaluate/bundle.js';
import { DelayGrid } from '../evaluate/delay-grid.js';
import { arrange, widestRadPerS } from '../evaluate/gather.js';
import type { ChannelBounds } from '../evaluate/path-evaluator.js';
import { twinPower } from '../evaluate/twins.js';
import type { Band } from '../fit/band.js';
import type { Samples } from '../fit/samples.js';
import type { Branch, PartPaths } from '../plan/parts.js';
import type { Cell } from '../plan/timeline.js';
import type { EndBounds } from './end-bounds.js';
import type { KeptPaths, Single } from './kept-paths.js';
import { keptMembers } from './members.js';
import type { PathBounds } from './path-bounds.js';

/** Bounds hold for shorter cells as they are, if they could shed no more of its bandwidth than this. */
const SETTLED = 1.3;
/** Fewer calm rays than this are quicker to bound again. */
const FEWEST_CALM = 256;
/** Beside more restless rays than this, as in a town, shorter cells gain more by leaving paths out than by calm groups. */
const MOST_RESTLESS = 8;

/**
 * What a cell's bounds leave to those of its halves. Among thousands of vehicles one is always about to pass a node, which
 * takes short cells. The calm paths are not bounded again for those, and keep the fits of their bundles.
 */
export interface Bequest {
  /** The paths to bound again. */
  readonly restless: PartPaths;
  readonly calm: Bundle[];
  readonly halfBandRadPerS: number;
  readonly steadyRadPerS: number;
  /** Of the whole channel. A bundle's fit holds for one range of delays only. */
  readonly whole: Pick<ChannelBounds, 'shortestM' | 'longestM' | 'omitted' | 'guessedLevel'>;
}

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
  readonly guessedLevel: number;
  readonly empty: boolean;
  /** Where the mean power is fitted, the paths with a twin over the ground, whose share of it is found in float64. */
  private readonly twinned: Single[];
  private readonly setting: Setting;
  private readonly steadyRadPerS: number;
  private contents: Contents | undefined;

  constructor(
    cell: Cell,
    private readonly kept: KeptPaths,
    private readonly paths: PartPaths,
    private readonly tools: Tools,
    private readonly inherited?: Bequest,
  ) {
    const motions = tools.ends.bounds.get(cell);
    const all = [...boundsOf(kept.pieces), ...boundsOf(kept.singles)];
    const reference = this.reference(motions);
    const bend = (motion: MotionBounds) => motion.bendRadPerS(this.radPerM, this.radPerRad(motion));
    const sharedRadPerS = reference.halfBandRadPerS + bend(motions.tx) + bend(motions.rx);
    const longestM = most(all, 'longestM');
    const shortestM = all.reduce((least, bounds) => Math.min(least, bounds.shortestM), longestM);
    this.halfBandRadPerS = sharedRadPerS + Math.max(most(all, 'halfBandRadPerS'), inherited?.halfBandRadPerS ?? 0);
    this.steadyRadPerS = Math.max(most(all, 'steadyRadPerS'), inherited?.steadyRadPerS ?? 0);
    this.shortestM = inherited?.whole.shortestM ?? shortestM - reference.farM;
    this.longestM = inherited?.whole.longestM ?? longestM - reference.nearM;
    this.settled = this.halfBandRadPerS <= SETTLED * this.steadyRadPerS;
    this.omitted = kept.omitted + (inherited?.whole.omitted ?? 0);
    this.guessedLevel = inherited?.whole.guessedLevel ?? kept.guessedLevel;
    this.empty = all.length === 0 && kept.omitted === 0 && !inherited;
    const { singles } = kept;
    const isTwin = (k: number) => k > 0 && singles[k]?.ray.twinOf === singles[k - 1].ray;
    this.twinned = tools.workspace.fitsPower ? singles.filter((_, k) => isTwin(k) || isTwin(k + 1)) : [];
    this.setting = {
      ...tools,
      cell,
      sharedRadPerS,
      grid: this.grid(reference.nearM),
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
    this.contents ??= this.arrange();
    const target = this.target(samples, band, cell, perFrame);
    addContents(this.contents, target, band, this.setting);
    for (const bundle of this.inherited?.calm ?? [])
      samples.addApart((part) => bundle.addTo({ ...target, samples: part }, band));
    if (this.twinned.length === 0) return;
    // Their coherent sum can be far below their own powers, so it is not found as a difference.
    samples.meanPower = twinPower(this.twinned, this.tools.ends, samples.instants).map(
      (power, instant) => power + this.tools.workspace.heap.f32[samples.power / 4 + instant],
    );
    addContents({ groups: [], singles: this.twinned, bundles: [] }, target, band, this.setting);
  }

  /** `undefined` where the halves do better to bound every path anew. */
  bequeath(): Bequest | undefined {
    const { kept, setting, inherited, steadyRadPerS } = this;
    const calmRadPerS = SETTLED * steadyRadPerS - setting.sharedRadPerS;
    if (!Number.isFinite(calmRadPerS)) return this.passOn();
    const singles = this.untwinned().filter(({ bounds }) => bounds.halfBandRadPerS <= calmRadPerS);
    const withGroups =
      !this.tools.gridded &&
      kept.groups.length > 0 &&
      kept.singles.length - singles.length <= MOST_RESTLESS &&
      widestRadPerS(kept.pieces) <= SETTLED * most(boundsOf(kept.pieces), 'steadyRadPerS');
    if (!withGroups && singles.length < FEWEST_CALM) return this.passOn();
    const calm = withGroups ? { ...kept, singles } : { groups: [], pieces: [], singles };
    const ownRadPerS = Math.max(widestRadPerS(calm.pieces), widestRadPerS(singles));
    const bundled = new Set(singles);
    const restless = kept.singles.filter((single) => !bundled.has(single));
    return {
      restless: this.among(withGroups ? [] : kept.groups, restless),
      calm: [...(inherited?.calm ?? []), new Bundle(arrange(calm, ownRadPerS, setting), 0, ownRadPerS, setting)],
      halfBandRadPerS: Math.max(ownRadPerS, inherited?.halfBandRadPerS ?? 0),
      steadyRadPerS,
      whole: this,
    };
  }

  private passOn(): Bequest | undefined {
    const { inherited, kept } = this;
    return inherited && { ...inherited, restless: this.among(kept.groups, kept.singles) };
  }

  private among(trees: Branch[], singles: Single[]): PartPaths {
    return { ...this.paths, trees, rays: singles.map(({ ray }) => ray) };
  }

  private untwinned(): Single[] {
    const twinned = new Set(this.twinned);
    return twinned.size > 0 ? this.kept.singles.filter((single) => !twinned.has(single)) : this.kept.singles;
  }

  /** The nodes' motion, and so the delays, have no bound where their tracks are too dense to examine. */
  private grid(referenceNearM: number): Setting['grid'] {
    const { gridded, ends, workspace } = this.tools;
    if (!gridded || !Number.isFinite(this.longestM - this.shortestM)) return undefined;
    const delays = new DelayGrid(this.shortestM, this.longestM, ends.pairs, workspace);
    return { delays, longestM: delays.longestM + referenceNearM };
  }

  private arrange(): Contents {
    const { kept, setting } = this;
    const { gridded, ends, workspace } = this.tools;
    const { pieces } = kept;
    const groups = gridded ? [] : kept.groups;
    const singles = (gridded ? keptMembers(kept, ends.bounds.get(setting.cell), workspace) : []).concat(
      this.untwinned(),
    );
    if (!(this.halfBandRadPerS > 0 && this.halfBandRadPerS < Infinity)) return { groups, singles, bundles: [] };
    return arrange({ groups, pieces, singles }, this.halfBandRadPerS, setting);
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
