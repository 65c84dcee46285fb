import { keepPaths } from '../bounds/kept-paths.js';
import { type Bequest, RayChannelBounds, type Tools } from '../bounds/ray-channel-bounds.js';
import type { Part } from '../plan/parts.js';
import type { Cell } from '../plan/timeline.js';
import type { Workspace } from '../workspace.js';
import type { AperturePair } from './aperture-pair.js';
import { Groups } from './groups.js';
import type { ChannelBounds, PathEvaluator } from './path-evaluator.js';
import { Singles } from './singles.js';

/** Rays and clouds between two apertures. */
export class RayEvaluator implements PathEvaluator {
  private readonly tools: Tools;
  /** The last bounds at each level. */
  private readonly bounded: { cell: Cell; bounds: RayChannelBounds; bequest?: Bequest }[] = [];

  /** `fastestMps` is of the scatterers. */
  constructor(
    private readonly part: Part,
    ends: AperturePair,
    private readonly fastestMps: number,
    fewestMembers: number,
    workspace: Workspace,
  ) {
    const groups = new Groups(ends, fewestMembers, workspace);
    this.tools = { ends, workspace, groups, singles: new Singles(ends, part.atBins, workspace), gridded: part.gridded };
  }

  roughBandRadPerS(cell: Cell): number {
    const { ends, workspace } = this.tools;
    const { tx, rx } = ends.bounds.get(cell);
    return workspace.wavenumberRadPerM * (tx.speedMps + rx.speedMps + 2 * this.fastestMps);
  }

  bound(cell: Cell, level?: number): ChannelBounds {
    const { ends, workspace } = this.tools;
    const inherited = level === undefined ? this.inheritance(cell) : undefined;
    const paths = inherited?.restless ?? this.part.over(cell);
    const peak = ends.tx.peakAmplitude * ends.rx.peakAmplitude;
    // The longer cell has spent the budget for paths that are left out.
    const allowed = (guess: number) => (inherited ? 0 : workspace.budget.omitted * (level ?? guess));
    const kept = keepPaths(paths, ends.bounds.get(cell), peak, workspace, allowed);
    const bounds = new RayChannelBounds(cell, kept, paths, this.tools, inherited);
    if (level === undefined) this.bounded[cell.level] = { cell, bounds };
    return bounds;
  }

  /** A tile bounds the longer cell first, if at all, so this too depends on the cell alone. */
  private inheritance({ level }: Cell): Bequest | undefined {
    const longer = this.bounded[level + 1];
    if (!longer || longer.cell !== this.tools.workspace.timeline.at(level + 1)) return undefined;
    longer.bequest ??= longer.bounds.bequeath();
    return longer.bequest;
  }
}
