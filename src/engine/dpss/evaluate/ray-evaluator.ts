import { keepPaths } from '../bounds/kept-paths.js';
import { RayChannelBounds, type Tools } from '../bounds/ray-channel-bounds.js';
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
    const paths = this.part.over(cell);
    const peak = ends.tx.peakAmplitude * ends.rx.peakAmplitude;
    const allowed = (guess: number) => workspace.budget.omitted * (level ?? guess);
    return new RayChannelBounds(
      cell,
      keepPaths(paths, ends.bounds.get(cell), peak, workspace, allowed),
      paths,
      this.tools,
    );
  }
}
