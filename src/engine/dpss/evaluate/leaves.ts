import type { ProductBounds, Term } from '../../../model/factors/factor.js';
import { spreadingAmplitude } from '../../../model/factors/spreading.js';
import type { MotionBounds } from '../../../model/motion/motion-bounds.js';
import type { Cloud } from '../../../model/paths/path-source.js';
import { LANE_ROW_BYTES, MEMBER_BYTES } from '../../kernels/channel/sizes.js';
import { factorRoughness } from '../bounds/path-bounds.js';
import { momentRangesRad } from '../fit/frequency-nodes.js';
import type { Group } from '../plan/tree.js';
import type { Workspace } from '../workspace.js';
import type { AperturePair, Both, Target } from './aperture-pair.js';
import { LeafFactors } from './leaf-factors.js';
import { MOST_POINTS } from './patterns.js';

/** Members are summed this many at a time, which bounds the scratch memory and the rounding of one sum. */
const BATCH = MOST_POINTS;

const ENDS = ['tx', 'rx'] as const;

const changes = (terms: readonly Term[]) => terms.some(({ bounds }) => bounds.halfBandRadPerS > 0);

/** Evaluates small groups member by member, from the exact geometry. */
export class Leaves {
  private readonly members: number;
  private readonly momentRangesRad: number[];
  /** Addresses of [member][element][instant] for each end: its pattern times its factors. 0 until they are needed. */
  private readonly scales = { tx: 0, rx: 0 };
  private readonly factors: LeafFactors;

  constructor(
    private readonly ends: AperturePair,
    private readonly workspace: Workspace,
  ) {
    const { heap } = workspace;
    this.members = heap.allocate(BATCH * MEMBER_BYTES);
    this.momentRangesRad = momentRangesRad(workspace.ladder.accuracy);
    this.factors = new LeafFactors(ends, workspace);
  }

  /** The phase at the band's edge between a group's centre and its farthest member, over any element pair. */
  edgeRad({ box }: Group): number {
    return this.workspace.edgeRadPerM * (2 * box.radiusM + this.ends.tx.radiusM + this.ends.rx.radiusM);
  }

  /** `factors` bounds the cloud's factors for this leaf, over the target's cell. */
  add(cloud: Cloud, group: Group, factors: ProductBounds, target: Target): void {
    if (factors.largest === 0) return;
    const { kernel, heap, lengths, turnsPerM, edgeRadPerM } = this.workspace;
    const { samples, routes } = target;
    const { tx, rx, pairs } = this.ends;
    const motions = this.ends.bounds.get(target.cell);
    const { count } = samples.instants;
    const { box } = group;
    const { product, exponent, coreM, floorM } = cloud.spreading;
    // The factors that belong to neither end go with the transmitter's.
    const own = {
      tx: factors.terms.filter(({ factor }) => factor.reads !== 'rx'),
      rx: factors.terms.filter(({ factor }) => factor.reads === 'rx'),
    };
    const [txScales, rxScales] = ENDS.map((end) => {
      if (!this.ends[end].patterned && own[end].length === 0) return 0;
      this.scales[end] ||= heap.allocate(BATCH * this.ends[end].elements.length * LANE_ROW_BYTES);
      return this.scales[end];
    });
    const moves = { tx: motions.tx.moves || changes(own.tx), rx: motions.rx.moves || changes(own.rx) };
    const moments = this.momentCount(group);
    const matrix = samples.nodes.fromMoments(moments);
    const bytes = 4 * count * samples.rowFloats;
    const part = heap.allocate(bytes);
    kernel.lengthsVia({
      tx: routes.tx.centre,
      rx: routes.rx.centre,
      xM: box.xM,
      yM: box.yM,
      zM: box.zM,
      instants: count,
      out: lengths,
    });
    for (let first = group.first; first < group.first + group.count; first += BATCH) {
      const batch = Math.min(BATCH, group.first + group.count - first);
      const from = ((first - group.first) * MEMBER_BYTES) / 8;
      heap.f64.set(group.packed.subarray(from, from + (batch * MEMBER_BYTES) / 8), this.members / 8);
      const rows = group.family.order.subarray(first, first + batch);
      if (this.ends.patterned) this.writePatterns(cloud, rows, moves, target);
      for (const end of ENDS) {
        if (own[end].length > 0)
          this.factors.apply(cloud.points, rows, own[end], end, target, this.scales[end], this.ends[end].patterned);
      }
      kernel.sumMoments({
        members: this.members,
        memberCount: batch,
        txRoutes: routes.tx.elements,
        txCount: tx.elements.length,
        txMoves: moves.tx,
        txScales,
        rxRoutes: routes.rx.elements,
        rxCount: rx.elements.length,
        rxMoves: moves.rx,
        rxScales,
        centreM: lengths,
        instants: count,
        product,
        exponent,
        coreM,
        floorM,
        turnsPerM,
        radPerM: edgeRadPerM,
        momentCount: moments,
        power: samples.power,
      });
      kernel.momentsToSamples({
        pairs,
        momentCount: moments,
        instants: count,
        matrix,
        nodes: samples.nodes.count,
        out: part,
      });
      kernel.addSamples({
        source: part,
        lengthsM: lengths,
        carrierReferenceM: target.carrierReferenceM,
        delayReferenceM: target.delayReferenceM,
        turnsPerM,
        slopes: samples.nodes.slopes,
        instants: count,
        pairs,
        nodes: samples.nodes.count,
        samples: samples.values,
      });
      samples.peak = Math.max(samples.peak, samples.peakAt(0));
    }
    heap.release(part, bytes);
    const error = factorRoughness(factors, samples.instants.stepS) * tx.peakAmplitude * rx.peakAmplitude;
    if (error === 0) return;
    const nearM = ({ box: end, reachM }: MotionBounds) =>
      Math.max(0, end.distanceM(box) - end.padM - box.radiusM - reachM);
    samples.roughSquared +=
      group.gainPower * (error * spreadingAmplitude(cloud.spreading, nearM(motions.tx), nearM(motions.rx))) ** 2;
  }

  private momentCount(group: Group): number {
    const edgeRad = this.edgeRad(group);
    let pairs = 1;
    while (pairs < this.momentRangesRad.length && this.momentRangesRad[pairs - 1] < edgeRad) pairs++;
    return 2 * pairs;
  }

  /** For the members that were last uploaded. */
  private writePatterns({ points, spreading }: Cloud, rows: Uint32Array, moves: Both<boolean>, target: Target): void {
    const { samples, routes } = target;
    const { count, stepS } = samples.instants;
    const { patterns } = this.ends;
    const motions = this.ends.bounds.get(target.cell);
    const toward = { members: this.members, count: rows.length };
    for (const end of ENDS) {
      const elements = this.ends[end].patterned ? this.ends[end].elements.length : 0;
      const fitted = motions[end].moves && stepS > 0;
      patterns[end].reset(rows.length);
      for (let element = 0; element < elements; element++) {
        const [out, stride] = [this.scales[end] + element * LANE_ROW_BYTES, elements * LANE_ROW_BYTES];
        patterns[end].write(routes[end], element, toward, moves[end] ? count : 4, fitted, out, stride);
      }
    }
    const { xM, yM, zM, gainRe, gainIm } = points;
    const nearM = ({ centreM, reachM }: MotionBounds, row: number) =>
      Math.max(
        0,
        Math.sqrt((xM[row] - centreM[0]) ** 2 + (yM[row] - centreM[1]) ** 2 + (zM[row] - centreM[2]) ** 2) - reachM,
      );
    for (let k = 0; k < rows.length; k++) {
      const error = patterns.tx.errorWith(patterns.rx, k);
      if (error === 0) continue;
      const row = rows[k];
      const amplitude = spreadingAmplitude(spreading, nearM(motions.tx, row), nearM(motions.rx, row));
      samples.roughSquared += (gainRe[row] ** 2 + gainIm[row] ** 2) * (error * amplitude) ** 2;
    }
  }
}
