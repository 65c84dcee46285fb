import { symbolTimeS } from '../../../scenario/frames.js';
import { Lease } from '../../heap.js';
import { MAX_INSTANTS } from '../../kernels/channel/sizes.js';
import type { ChannelBounds, PathEvaluator } from '../evaluate/path-evaluator.js';
import type { Block } from '../expand/block.js';
import { FittedBlock } from '../expand/fitted-block.js';
import { SampledBlock } from '../expand/sampled-block.js';
import { type Expansion, planExpansion } from '../expand/stages.js';
import { MAX_LEVEL_RATIO } from '../plan/budget.js';
import { type Cell, CellMemo } from '../plan/timeline.js';
import { CHECK_INSTANTS, padded, TIME_SIZES, type Workspace } from '../workspace.js';
import type { Band, Bands } from './band.js';
import { Instants, nodeStepS } from './instants.js';
import { Samples } from './samples.js';

/** Runs of receiving and of transmitting elements. */
export interface Rectangle {
  readonly rx: { readonly first: number; readonly count: number };
  readonly tx: { readonly first: number; readonly count: number };
}

const TOP_LEVEL = 8;
/** Of a block's level: what each fading fit may need on a second try, so that many together still pass. */
const TOLERATED_SHARE = 1 / 8;
const BLOCK_SIZES = TIME_SIZES.filter((size) => size <= 54);
/** A cell is bounded if a rough guess makes it no more than this many times too long, since its parts inherit that. */
const BOUNDS_REACH = 10;
/** All tiles' coefficients together stay within this, unless the smallest basis needs more. */
const MOST_COEFFICIENT_BYTES = 32 * 2 ** 20;

/** Finds the block of a frame for a rectangle of element pairs: the longest cell that can be fitted, and passes its check. */
export class Tile {
  readonly pairs: number;
  private readonly sizes: number[];
  private readonly bounds: CellMemo<ChannelBounds | undefined>;
  private readonly blocks = new CellMemo((cell) => this.build(cell));
  private current: Block | undefined;
  /** What the blocks of the last bounds share. Expansions are by the frames and the size of a block. */
  private covered: { bounds: ChannelBounds; band: Band | undefined; expansions: Map<number, Expansion> } | undefined;

  constructor(
    readonly rectangle: Rectangle,
    private readonly evaluator: PathEvaluator,
    private readonly bands: Bands,
    private readonly workspace: Workspace,
  ) {
    const { shape, paddedBins, ladder, timeline } = workspace;
    this.pairs = rectangle.rx.count * rectangle.tx.count;
    const mostSize = MOST_COEFFICIENT_BYTES / (8 * paddedBins * shape.rx * shape.tx);
    this.sizes = BLOCK_SIZES.filter((size, rung) => rung === 0 || size <= mostSize);
    const reachRad = BOUNDS_REACH * ladder.halfBandRad(BLOCK_SIZES[BLOCK_SIZES.length - 1]);
    this.bounds = new CellMemo((cell) => {
      const inherited = cell.level < this.topLevel ? this.bounds.get(timeline.at(cell.level + 1)) : undefined;
      if (inherited?.settled) return inherited;
      return cell.level === 0 || evaluator.roughBandRadPerS(cell) * cell.halfS <= reachRad
        ? evaluator.bound(cell)
        : undefined;
    });
  }

  private get topLevel(): number {
    return Math.min(TOP_LEVEL, this.workspace.timeline.topLevel);
  }

  /** For the frame that the timeline is at. `undefined` if its delays are spread too widely to evaluate here. */
  block(frame: number): Block | undefined {
    const { current } = this;
    if (current && frame >= current.cell.first && frame < current.cell.first + current.cell.frames) return current;
    this.current = undefined;
    for (let level = this.topLevel; level >= 0 && !this.current; level--) {
      this.current = this.blocks.get(this.workspace.timeline.at(level));
    }
    return this.current;
  }

  private build(cell: Cell): Block | undefined {
    const bounds = this.bounds.get(cell);
    if (!bounds) return undefined;
    const block = this.evaluate(cell, bounds);
    if (!block || bounds.omitted <= this.workspace.budget.omitted * block.lowestLevel) return block;
    // The bounds guessed too high a level, and left out paths that matter. The level measured without them is too low.
    const careful = this.evaluator.bound(cell, block.lowestLevel / 2);
    const again = this.evaluate(cell, careful);
    if (!again || careful.omitted <= this.workspace.budget.omitted * again.lowestLevel) return again;
    return this.evaluate(cell, this.evaluator.bound(cell, 0));
  }

  private evaluate(cell: Cell, bounds: ChannelBounds): Block | undefined {
    const { ladder, budget, shape } = this.workspace;
    const { halfBandRadPerS } = bounds;
    const still = halfBandRadPerS === 0 && bounds.roughness(cell, 2 * cell.halfS) <= budget.rough;
    let size = cell.halfS > 0 ? ladder.sizeFor(halfBandRadPerS * cell.halfS, this.sizes) : 0;
    if (
      size > 0 &&
      !still &&
      !(this.pays(cell, size, bounds) && bounds.roughness(cell, nodeStepS(cell.halfS, size)) <= budget.rough)
    )
      size = 0;
    if (size === 0 && !still && cell.level > 0) return undefined;
    if (this.covered?.bounds !== bounds)
      this.covered = { bounds, band: this.bands.covering(bounds.shortestM, bounds.longestM), expansions: new Map() };
    const { band, expansions } = this.covered;
    if (!band) return undefined;
    if (still) {
      const block = this.sample(cell, bounds, band, 1);
      block.repeatFirstSymbol();
      return block;
    }
    const fitted = size > 0 ? this.fit(cell, bounds, band, size, expansions) : undefined;
    return fitted ?? (cell.level === 0 ? this.sample(cell, bounds, band, shape.symbols) : undefined);
  }

  /** Whether a fit needs fewer instants than the cell's frames would on their own, as it does not across long gaps. */
  private pays(cell: Cell, size: number, { halfBandRadPerS }: ChannelBounds): boolean {
    const { ladder, shape, scenario } = this.workspace;
    const frameSize = ladder.sizeFor(
      (halfBandRadPerS * (shape.symbols - 1) * scenario.radio.symbolPeriodS) / 2,
      this.sizes,
    );
    const fitted = cell.level > 0 && frameSize > 0 ? frameSize + CHECK_INSTANTS : Number.POSITIVE_INFINITY;
    return size + CHECK_INSTANTS < cell.frames * Math.min(fitted, padded(shape.symbols));
  }

  private fit(
    cell: Cell,
    bounds: ChannelBounds,
    band: Band,
    size: number,
    expansions: Map<number, Expansion>,
  ): Block | undefined {
    const { workspace } = this;
    const { budget } = workspace;
    const basis = workspace.ladder.basis(size);
    const lease = new Lease(workspace.heap);
    const instants = Instants.forFit(basis, cell, lease, workspace);
    const samples = this.sum(instants, bounds, band, cell, instants.count / cell.frames);
    let block: Block | undefined;
    if (samples.fits(basis, budget.patterns.block)) {
      const key = cell.frames * MAX_INSTANTS + size;
      const expansion =
        expansions.get(key) ?? planExpansion(cell.frames, size, bounds.halfBandRadPerS, band, workspace);
      expansions.set(key, expansion);
      block = new FittedBlock(cell, basis, samples, band, expansion, workspace);
    }
    lease.release();
    return block;
  }

  /** The measured channel. If fits of fading paths prove too coarse for its level, it is summed again without them. */
  private sum(instants: Instants, bounds: ChannelBounds, band: Band, cell: Cell, perFrame: number): Samples {
    for (let [toleratedLevel, tries] = [bounds.guessedLevel || Number.POSITIVE_INFINITY, 1]; ; tries++) {
      const samples = new Samples(instants, band.nodes, this.pairs, instants.lease, this.workspace);
      // Rounded, so that neighbouring blocks ask a bundle for the same fit.
      samples.toleratedLevel = 2 ** Math.floor(Math.log2(toleratedLevel));
      bounds.addTo(samples, band, cell, perFrame);
      samples.measure();
      if (toleratedLevel === 0 || Math.sqrt(samples.neededSquared) <= samples.lowestLevel) return samples;
      // A level that changes too much is for a shorter cell to mend.
      if (instants.stepS > 0 && samples.highestLevel > MAX_LEVEL_RATIO * samples.lowestLevel) return samples;
      toleratedLevel = tries === 1 ? Math.min(toleratedLevel / 2, TOLERATED_SHARE * samples.lowestLevel) : 0;
    }
  }

  private sample(cell: Cell, bounds: ChannelBounds, band: Band, symbols: number): SampledBlock {
    const { workspace } = this;
    const block = new SampledBlock(cell, this.pairs, band, bounds.halfBandRadPerS, bounds.empty, workspace);
    const lease = new Lease(workspace.heap);
    for (let first = 0; first < symbols; first += MAX_INSTANTS) {
      const count = Math.min(MAX_INSTANTS, symbols - first);
      const timesS = Array.from({ length: count }, (_, k) => symbolTimeS(workspace.scenario, cell.first, first + k));
      // A scene at rest reads no segments, so that every cell gives the same bits.
      const perFrame = bounds.halfBandRadPerS === 0 ? 0 : padded(symbols);
      const samples = this.sum(new Instants(timesS, 0, lease, workspace), bounds, band, cell, perFrame);
      block.set(first, count, samples);
      lease.release();
    }
    return block;
  }
}
