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

/**
 * Paths whose Doppler shifts lie in a band much narrower than the channel's, whatever their delays. With the band's
 * middle divided out, their sum is fitted from few instants over a long cell, and read from there.
 */
export class Bundle {
  /** By the level that the fits within them may need. */
  private readonly fits = new CellMemo(() => new Map<number, Samples | undefined>());

  /** `rateMps` is the rate of a path in the middle of the band. */
  constructor(
    private readonly contents: Contents,
    private readonly rateMps: number,
    private readonly halfBandRadPerS: number,
    private readonly setting: Setting,
  ) {}

  addTo(target: Target, band: Band): void {
    const { cell, workspace } = this.setting;
    const { toleratedLevel } = target.samples;
    for (let level = cell.level; level >= target.cell.level; level--) {
      const longer = workspace.timeline.at(level);
      if (this.size(longer) + CHECK_INSTANTS > WORTHWHILE * target.perFrame * longer.frames) break;
      // Bounds have one band, so a fit serves all later calls.
      const known = this.fits.get(longer);
      if (!known.has(toleratedLevel)) known.set(toleratedLevel, this.fit(longer, band, toleratedLevel));
      const fit = known.get(toleratedLevel);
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

  private fit(cell: Cell, band: Band, toleratedLevel: number): Samples | undefined {
    const { setting } = this;
    const { workspace } = setting;
    const size = this.size(cell);
    if (size === 0 || !(setting.roughness(cell, nodeStepS(cell.halfS, size)) <= workspace.budget.segmentRough))
      return undefined;
    const basis = workspace.ladder.basis(size);
    const instants = Instants.forFit(basis, cell, cell.lease, workspace);
    const samples = new Samples(instants, band.nodes, setting.ends.pairs, cell.lease, workspace);
    samples.toleratedLevel = toleratedLevel;
    const carrierReferenceM = this.middleLengths(instants, cell, cell.lease.allocate(ROW_BYTES));
    const target = setting.target(samples, band, cell, instants.count / cell.frames);
    addContents(this.contents, { ...target, carrierReferenceM }, band, setting);
    samples.measure();
    // Its parts have kept to the tolerated level, and what they need together is for the block to judge.
    const partsNeed = samples.neededSquared;
    if (!samples.fits(basis, workspace.budget.patterns.bundle, partsNeed > 0)) return undefined;
    return samples.neededSquared <= Math.max(toleratedLevel ** 2, (1 + 1e-9) * partsNeed) ? samples : undefined;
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
