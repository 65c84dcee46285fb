import { ONE } from '../../../model/factors/factor.js';
import type { Cloud } from '../../../model/paths/path-source.js';
import { sizeRange } from '../../../prolate/ladder.js';
import { ROW_BYTES } from '../../kernels/channel/sizes.js';
import { type ResidualBounds, residualBounds } from '../bounds/path-bounds.js';
import { FrequencyNodes } from '../fit/frequency-nodes.js';
import { nodeStepS } from '../fit/instants.js';
import { Samples } from '../fit/samples.js';
import { type Cell, CellMemo } from '../plan/timeline.js';
import type { Group } from '../plan/tree.js';
import { CHECK_INSTANTS, TIME_SIZES, type Workspace } from '../workspace.js';
import type { AperturePair, Target } from './aperture-pair.js';
import { Leaves } from './leaves.js';

/** Bases of up to 46 would save 40,000 scatterers 5%, and cost a lone frame 9% more. */
const SEGMENT_TIME_SIZES = TIME_SIZES.filter((size) => size <= 38);
const SEGMENT_FREQUENCY_SIZES = sizeRange(4, 24, 4);
/** A segment may outlast its target by this many doublings. */
const MOST_LEVELS = 3;
/** A segment pays for reading it only if it needs this share of its target's instants, or less. */
const WORTHWHILE = 0.55;
/** Groups deeper than this are summed apart, which keeps a float32 sum to 16 terms. */
const MOST_DEPTH = 4;

/** A group's response over a cell, with the path by way of its centre divided out, which leaves it narrow in both axes. */
interface Segment {
  /** Of the basis in time; 0 if none holds the segment. */
  readonly size: number;
  readonly bounds: ResidualBounds;
  /** `null` if it failed its check. Only a target that would read it may learn that, or bytes would depend on what came before. */
  samples: Samples | null | undefined;
}

/**
 * Adds groups of scatterers to samples. A group is read from a segment of its own where that needs far fewer instants,
 * and a segment is made from the group's halves in the same way. So a scatterer is evaluated rarely, and most of the
 * cost goes with the number of groups.
 */
export class Groups {
  private readonly leaves: Leaves;
  private readonly segments = new CellMemo(() => new Map<Group, Segment>());
  private readonly nodes: FrequencyNodes[] = [];

  /** Groups of fewer than `fewestMembers` get no segment, which bounds the memory of all segments together. */
  constructor(
    private readonly ends: AperturePair,
    private readonly fewestMembers: number,
    private readonly workspace: Workspace,
  ) {
    this.leaves = new Leaves(ends, workspace);
  }

  /** `depth` counts the groups that were opened on the way to this one. */
  add(cloud: Cloud, group: Group, target: Target, depth = 0): void {
    const { timeline, ladder } = this.workspace;
    const nodeCount =
      group.count < this.fewestMembers ? 0 : ladder.sizeFor(this.leaves.edgeRad(group), SEGMENT_FREQUENCY_SIZES);
    const highest = Math.min(timeline.topLevel, target.cell.level + MOST_LEVELS);
    for (let level = highest; nodeCount > 0 && level >= target.cell.level; level--) {
      const cell = timeline.at(level);
      const segment = this.plan(cloud, group, cell);
      if (segment.bounds.factors.largest === 0) return;
      if (segment.size === 0) continue;
      if (segment.size + CHECK_INSTANTS > WORTHWHILE * target.perFrame * cell.frames) break;
      if (segment.samples === undefined) segment.samples = this.evaluate(cloud, group, cell, segment, nodeCount);
      if (!segment.samples || Math.sqrt(segment.samples.neededSquared) > target.samples.toleratedLevel) continue;
      this.read(group, cell, segment.samples, target);
      return;
    }
    if (depth < MOST_DEPTH) this.open(cloud, group, target, depth);
    else target.samples.addApart((samples) => this.open(cloud, group, { ...target, samples }));
  }

  /** Below this size, its halves would need as many frequency nodes each as it does. */
  isWorthHalving(group: Group): boolean {
    return this.leaves.edgeRad(group) > this.workspace.ladder.halfBandRad(SEGMENT_FREQUENCY_SIZES[1]);
  }

  private open(cloud: Cloud, group: Group, target: Target, depth = 0): void {
    if (!group.isLeaf) for (const half of group.halves) this.add(cloud, half, target, depth + 1);
    else if (cloud.factors.length === 0) this.leaves.add(cloud, group, ONE, target);
    else this.leaves.add(cloud, group, this.plan(cloud, group, target.cell).bounds.factors, target);
  }

  private plan(cloud: Cloud, group: Group, cell: Cell): Segment {
    const known = this.segments.get(cell);
    let segment = known.get(group);
    if (!segment) {
      const { ladder, budget } = this.workspace;
      const bounds = residualBounds(cloud, this.ends.bounds.get(cell), group.box, this.workspace);
      const size = cell.halfS > 0 ? ladder.sizeFor(bounds.halfBandRadPerS * cell.halfS, SEGMENT_TIME_SIZES) : 0;
      segment = {
        size: size > 0 && bounds.roughness(nodeStepS(cell.halfS, size)) <= budget.segmentRough ? size : 0,
        bounds,
        samples: undefined,
      };
      known.set(group, segment);
    }
    return segment;
  }

  private evaluate(cloud: Cloud, group: Group, cell: Cell, segment: Segment, nodeCount: number): Samples | null {
    const { workspace, ends } = this;
    const { kernel, heap, ladder, budget } = workspace;
    const { instants, routes } = ends.forFit(cell, segment.size);
    this.nodes[nodeCount] ??= new FrequencyNodes([...ladder.basis(nodeCount).nodes], workspace);
    const samples = new Samples(instants, this.nodes[nodeCount], ends.pairs, cell.lease, workspace);
    const centreM = heap.allocate(3 * ROW_BYTES);
    const { xM, yM, zM } = group.box;
    kernel.lengthsVia({
      tx: routes.tx.centre,
      rx: routes.rx.centre,
      xM,
      yM,
      zM,
      instants: instants.count,
      out: centreM,
    });
    const perFrame = instants.count / cell.frames;
    this.open(cloud, group, { samples, routes, cell, perFrame, carrierReferenceM: centreM, delayReferenceM: centreM });
    heap.release(centreM, 3 * ROW_BYTES);
    samples.measure();
    if (samples.fits(ladder.basis(segment.size), budget.patterns.segment, !segment.bounds.factors.uniform))
      return samples;
    return null;
  }

  /** Takes a segment to the target's instants, then to its frequencies, and puts the centre's path back. */
  private read({ box }: Group, cell: Cell, source: Samples, target: Target): void {
    const { kernel, heap, lengths, turnsPerM } = this.workspace;
    const { samples, routes } = target;
    const { pairs, nodes } = samples;
    const { count } = samples.instants;
    const matrix = nodes.fromBasis(source.nodes.count);
    const [from, to] = [source.nodes.count, nodes.count];
    const bytes = 4 * count * (source.rowFloats + samples.rowFloats);
    const inTime = heap.allocate(bytes);
    const inFrequency = inTime + 4 * count * source.rowFloats;
    samples.resample(source, cell, inTime);
    kernel.multiply({
      a: inTime,
      aRowStride: 4 * from,
      aInnerStride: 4,
      b: matrix,
      bStride: 4 * to,
      c: inFrequency,
      cStride: 4 * to,
      rows: 2 * count * pairs,
      inner: from,
      columns: to,
    });
    kernel.lengthsVia({
      tx: routes.tx.centre,
      rx: routes.rx.centre,
      xM: box.xM,
      yM: box.yM,
      zM: box.zM,
      instants: count,
      out: lengths,
    });
    kernel.addSamples({
      source: inFrequency,
      lengthsM: lengths,
      carrierReferenceM: target.carrierReferenceM,
      delayReferenceM: target.delayReferenceM,
      turnsPerM,
      slopes: nodes.slopes,
      instants: count,
      pairs,
      nodes: to,
      samples: samples.values,
    });
    heap.release(inTime, bytes);
  }
}
