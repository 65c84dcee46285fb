import { ROW_BYTES } from '../../kernels/channel/sizes.js';
import type { Single } from '../bounds/kept-paths.js';
import type { Band } from '../fit/band.js';
import { Instants, nodeStepS } from '../fit/instants.js';
import { Samples } from '../fit/samples.js';
import type { Branch } from '../plan/parts.js';
import { type Cell, CellMemo } from '../plan/timeline.js';
import { FEWEST_ON_GRID } from '../plan/wide-band.js';
import { CHECK_INSTANTS, TIME_SIZES, type Workspace } from '../workspace.js';
import type { AperturePair, Target } from './aperture-pair.js';
import type { DelayGrid } from './delay-grid.js';
import type { Groups } from './groups.js';
import type { Singles } from './singles.js';

/** A bundle gets a fit of its own if that needs this share of its target's instants, or less. */
const WORTHWHILE = 0.7;
/** Reading a fit costs as much as about five paths. */
const FEWEST_PATHS = 10;
/** On a grid of delays a path costs the same whatever the bins, and reading a fit does not. */
const PATHS_PER_BIN = 0.25;
/** The share of a bundle's band that is left for its paths' own spreads. The rest is for their Doppler shifts. */
const SPREAD_SHARE = 0.7;
/** Each bundle within another is this much narrower. */
const NARROWING = 3;
/** Of one float32 sum. */
const MOST_TERMS = 12;

export interface Contents {
  readonly groups: Branch[];
  readonly singles: Single[];
  readonly bundles: Bundle[];
}

/** What the bundles of one cell's bounds share. */
export interface Setting {
  readonly cell: Cell;
  readonly ends: AperturePair;
  readonly groups: Groups;
  readonly singles: Singles;
  readonly workspace: Workspace;
  /** The bandwidth that τ_ref and the bends of the tracks add to every path. */
  readonly sharedRadPerS: number;
  /** On a wide band: the grid of delays, and the longest path that it holds. */
  readonly grid?: { readonly delays: DelayGrid; readonly longestM: number };
  roughness(cell: Cell, stepS: number): number;
  /** With the carrier phase absolute. */
  target(samples: Samples, band: Band, cell: Cell, perFrame: number): Target;
}

export function addContents(
  { groups, singles, bundles }: Contents,
  target: Target,
  band: Band,
  setting: Setting,
): void {
  addEach(bundles, target, (bundle, to) => bundle.addTo(to, band));
  addEach(groups, target, ({ cloud, group }, to) => setting.groups.add(cloud, group, to));
  addEach(addOnGrid(singles, target, setting), target, (single, to) => setting.singles.add(single, setting.cell, to));
}

/** Returns the rays that it leaves. */
function addOnGrid(singles: Single[], target: Target, { grid, singles: evaluator, cell }: Setting): Single[] {
  if (!grid || singles.length < FEWEST_ON_GRID) return singles;
  const left: Single[] = [];
  grid.delays.sum(target.samples, () => {
    for (const single of singles) {
      if (single.bounds.longestM <= grid.longestM) evaluator.add(single, cell, target, grid.delays);
      else left.push(single);
    }
  });
  return left;
}

function addEach<Term>(terms: Term[], target: Target, add: (term: Term, to: Target) => void): void {
  if (terms.length <= MOST_TERMS) {
    for (const term of terms) add(term, target);
    return;
  }
  const run = Math.max(MOST_TERMS, Math.ceil(terms.length / MOST_TERMS));
  for (let first = 0; first < terms.length; first += run) {
    target.samples.addApart((samples) => addEach(terms.slice(first, first + run), { ...target, samples }, add));
  }
}

/** Gathers runs of like Doppler shift into bundles no wider than `halfBandRadPerS`, as distant vehicles make. */
export function gather(singles: Single[], halfBandRadPerS: number, setting: Setting): Omit<Contents, 'groups'> {
  const { wavenumberRadPerM, paddedBins } = setting.workspace;
  const fewest = setting.grid ? FEWEST_ON_GRID + paddedBins * PATHS_PER_BIN : FEWEST_PATHS;
  if (singles.length < fewest) return { singles, bundles: [] };
  // Read once: with 100,000 rays, every visit to one misses the cache.
  const ratesMps = singles.map(({ bounds }) => bounds.rateMps);
  const spreadsRadPerS = singles.map(({ bounds }) => bounds.spreadRadPerS);
  const singlesAt = (places: number[]) => places.map((k) => singles[k]);

  const divide = (places: number[], mostRadPerS: number): Omit<Contents, 'groups'> => {
    const isNarrow = (k: number) => spreadsRadPerS[k] + setting.sharedRadPerS <= SPREAD_SHARE * mostRadPerS;
    const narrow = places.filter(isNarrow).sort((a, b) => ratesMps[a] - ratesMps[b]);
    const left = places.filter((k) => !isNarrow(k));
    const bundles: Bundle[] = [];
    const windowMps = (2 * (1 - SPREAD_SHARE) * mostRadPerS) / wavenumberRadPerM;
    for (let first = 0, end = 0; first < narrow.length; ) {
      const lowestMps = ratesMps[narrow[first]];
      while (end < narrow.length && ratesMps[narrow[end]] <= lowestMps + windowMps) end++;
      if (end - first < fewest) {
        left.push(narrow[first++]);
        continue;
      }
      const run = narrow.slice(first, end);
      const rateMps = (lowestMps + ratesMps[narrow[end - 1]]) / 2;
      const reach = (k: number) => wavenumberRadPerM * Math.abs(ratesMps[k] - rateMps) + spreadsRadPerS[k];
      const ownRadPerS = run.reduce((widest, k) => Math.max(widest, reach(k)), 0);
      // A basis needs a dozen instants however narrow its band, so past that point there is nothing to gain.
      const divides = ownRadPerS * setting.cell.halfS > 12;
      const contents = divides ? divide(run, ownRadPerS / NARROWING) : { singles: singlesAt(run), bundles: [] };
      bundles.push(new Bundle({ groups: [], ...contents }, rateMps, ownRadPerS, setting));
      first = end;
    }
    return { singles: singlesAt(left), bundles };
  };
  return divide([...singles.keys()], halfBandRadPerS);
}

/**
 * Paths whose Doppler shifts lie in a band much narrower than the channel's, whatever their delays. With the band's
 * middle divided out, their sum is fitted from few instants over a long cell, and read from there.
 */
export class Bundle {
  private fits: CellMemo<Samples | undefined> | undefined;

  /** `rateMps` is the rate of a path in the middle of the band. */
  constructor(
    private readonly contents: Contents,
    private readonly rateMps: number,
    private readonly halfBandRadPerS: number,
    private readonly setting: Setting,
  ) {}

  addTo(target: Target, band: Band): void {
    const { cell, workspace } = this.setting;
    // Bounds have one band, so the first serves all later calls.
    this.fits ??= new CellMemo((longer) => this.fit(longer, band));
    for (let level = cell.level; level >= target.cell.level; level--) {
      const longer = workspace.timeline.at(level);
      if (this.size(longer) + CHECK_INSTANTS > WORTHWHILE * target.perFrame * longer.frames) break;
      const fit = this.fits.get(longer);
      if (!fit) continue;
      this.read(fit, longer, target);
      return;
    }
    addContents(this.contents, target, band, this.setting);
  }

  private size({ halfS }: Cell): number {
    const { workspace, sharedRadPerS } = this.setting;
    return halfS > 0 ? workspace.ladder.sizeFor((this.halfBandRadPerS + sharedRadPerS) * halfS, TIME_SIZES) : 0;
  }

  private fit(cell: Cell, band: Band): Samples | undefined {
    const { setting } = this;
    const { workspace } = setting;
    const size = this.size(cell);
    if (size === 0 || !(setting.roughness(cell, nodeStepS(cell.halfS, size)) <= workspace.budget.segmentRough))
      return undefined;
    const basis = workspace.ladder.basis(size);
    const instants = Instants.forFit(basis, cell, cell.lease, workspace);
    const samples = new Samples(instants, band.nodes, setting.ends.pairs, cell.lease, workspace);
    const carrierReferenceM = this.middleLengths(instants, cell, cell.lease.allocate(ROW_BYTES));
    const target = setting.target(samples, band, cell, instants.count / cell.frames);
    addContents(this.contents, { ...target, carrierReferenceM }, band, setting);
    samples.measure();
    return samples.fits(basis, workspace.budget.patterns.bundle) ? samples : undefined;
  }

  private read(fit: Samples, cell: Cell, { samples, carrierReferenceM }: Target): void {
    const { kernel, heap, turnsPerM, lengths } = this.setting.workspace;
    const { instants, nodes, pairs } = samples;
    const bytes = 4 * instants.count * samples.rowFloats;
    const values = heap.allocate(bytes);
    samples.resample(fit, cell, values);
    this.middleLengths(instants, cell, lengths);
    kernel.addSamples({
      source: values,
      lengthsM: lengths,
      carrierReferenceM,
      delayReferenceM: lengths,
      turnsPerM,
      slopes: nodes.slopes,
      instants: instants.count,
      pairs,
      nodes: nodes.count,
      samples: samples.values,
    });
    heap.release(values, bytes);
  }

  private middleLengths({ timesS }: Instants, cell: Cell, out: number): number {
    const { f64 } = this.setting.workspace.heap;
    for (let k = 0; k < timesS.length; k++) f64[out / 8 + k] = this.rateMps * (timesS[k] - cell.fromS);
    return out;
  }
}
