import type { Link } from '../../../model/link.js';
import { linkFrames, type ResolvedOptions } from '../../options.js';
import type { FrameShape } from '../../shape.js';
import type { Block } from '../expand/block.js';
import { writeFrame } from '../expand/frame-writer.js';
import { Budget } from '../plan/budget.js';
import type { TilePlan } from '../plan/tiling.js';
import { emptyIfFull, sharedKernel } from '../shared-kernel.js';
import { Workspace } from '../workspace.js';
import { OwnBins, SubcarrierBands } from './subcarrier-bands.js';
import { TapBands } from './tap-bands.js';
import { Tile } from './tile.js';

/** Float32 holds the power of levels in this range, with room for the weakest paths that matter. */
const [LOWEST_LEVEL, HIGHEST_LEVEL] = [1e-14, 1e16];
/** The error, over the response's peak, where alike paths add in phase and all round the same way. Measured: 9e-7. */
const IN_PHASE_ERROR = 1.6e-6;
/** Rays cost much at each frequency node, so they get few. Tones cost little, and narrow sub-bands expand faster. */
const SUB_BAND_BINS = { rays: 320, tones: 96 };

/** How far a pair may stand above its tile's level, and a tile above the link's. */
interface Unevenness {
  readonly strongestPair: number;
  readonly strongestTile: number;
}

/**
 * Why a frame was not written: a tile stands higher above the link than was budgeted; float32 is too coarse for its
 * level or its peak; or its delays are spread too widely to evaluate.
 */
type Verdict = 'written' | 'uneven' | 'coarse' | 'unbounded';

/** Computes a link's frames in the float32 kernel, and says where the promise would be in doubt. */
export class Fitter {
  private readonly budget: Budget;
  private readonly tolerance: number;
  private readonly blocks: Block[] = [];
  private workspace: Workspace | undefined;
  private tiles: Tile[] = [];
  /** What its first frame took of the kernel's memory. */
  private frameBytes = 0;

  constructor(
    private readonly link: Link,
    private readonly options: ResolvedOptions,
    private readonly shape: FrameShape,
    private readonly plans: TilePlan[],
    private readonly unevenness: Unevenness,
  ) {
    // The level that a frame is divided by has an error of its own, and the errors of parts add.
    this.tolerance = options.tolerance / (options.normalize === 'power' ? 2 : 1) / plans[0].parts.length;
    this.budget = new Budget(this.tolerance / unevenness.strongestTile, unevenness.strongestPair);
  }

  render(frame: number, out: Float32Array, offset: number): Verdict {
    emptyIfFull(this.frameBytes);
    const memory = sharedKernel();
    const beforeBytes = memory.heap.usedBytes;
    const workspace = this.workspace?.memory === memory ? this.workspace : this.start();
    const verdict = this.findBlocks(frame, workspace);
    if (verdict === 'written') writeFrame(frame, this.tiles, this.blocks, workspace, out, offset);
    this.frameBytes = Math.max(this.frameBytes, memory.heap.usedBytes - beforeBytes);
    return verdict;
  }

  /** The frames around the last one that all its blocks share, and the bandwidth there. */
  sharedRun() {
    const { cell } = this.blocks.reduce((a, b) => (b.cell.level < a.cell.level ? b : a));
    return { cell, halfBandRadPerS: this.blocks.reduce((most, block) => Math.max(most, block.halfBandRadPerS), 0) };
  }

  /** Begins with nothing in the kernel. No result depends on what was held. */
  private start(): Workspace {
    const { scenario } = this.link.world;
    const frames = linkFrames(scenario, this.options) ?? [0, 0];
    const fitsPower = this.options.normalize === 'power';
    const workspace = new Workspace(sharedKernel(), scenario, this.shape, this.budget, fitsPower, frames);
    const widestBins = SUB_BAND_BINS[this.link.source.course];
    const bands = this.shape.domain === 'taps' ? new TapBands(workspace) : new SubcarrierBands(workspace, widestBins);
    const own = new OwnBins(workspace);
    this.tiles = this.plans.flatMap(({ rectangle, parts }) =>
      parts.map(({ atBins, evaluator }) => new Tile(rectangle, evaluator(workspace), atBins ? own : bands, workspace)),
    );
    this.workspace = workspace;
    return workspace;
  }

  private findBlocks(frame: number, { timeline }: Workspace): Verdict {
    timeline.moveTo(frame);
    let [power, strongest, highest, peak, empty] = [0, 0, 0, 0, true];
    for (let k = 0; k < this.tiles.length; k++) {
      const block = this.tiles[k].block(frame);
      if (!block) return 'unbounded';
      this.blocks[k] = block;
      power += block.lowestLevel ** 2 * this.tiles[k].pairs;
      strongest = Math.max(strongest, block.lowestLevel);
      highest = Math.max(highest, block.highestLevel);
      peak = Math.max(peak, block.peak);
      empty &&= block.empty === true;
    }
    if (empty) return 'written';
    const level = Math.sqrt(power / (this.shape.rx * this.shape.tx));
    const { strongestPair, strongestTile } = this.unevenness;
    if (!(level >= LOWEST_LEVEL && highest <= HIGHEST_LEVEL)) return 'coarse';
    // A lone tile has the link's level, but for rounding.
    if (strongest > (1 + 1e-9) * strongestTile * level) return 'uneven';
    const holds =
      this.budget.fitError(peak) <= this.tolerance * level &&
      IN_PHASE_ERROR * peak <= this.options.tolerance * strongest * strongestPair;
    return holds ? 'written' : 'coarse';
  }
}
