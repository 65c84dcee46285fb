/**
 * Evaluates a cloud's factors for each member of a leaf. That is JavaScript, and far slower than the kernel's geometry,
 * so a factor that changes slowly is evaluated at the few instants of a smaller basis, and read from there.
 */
import { type FactorBounds, type Formula, type Term, Weight } from '../../../model/factors/factor.js';
import type { Points } from '../../../model/paths/path-source.js';
import { LANE_ROW_BYTES, MAX_INSTANTS } from '../../kernels/channel/sizes.js';
import { factorRoughness } from '../bounds/path-bounds.js';
import { nodeStepS } from '../fit/instants.js';
import { TIME_SIZES, type Workspace } from '../workspace.js';
import type { AperturePair, Target } from './aperture-pair.js';
import { ElementPoints } from './element-points.js';

/** A smaller basis is used if it has no more than this share of the instants. */
const WORTHWHILE = 0.6;

type End = 'tx' | 'rx';

/** Formulas that are evaluated together: at the nodes of a basis of this size, once if it is 1, or at every instant if 0. */
interface Batch {
  readonly size: number;
  readonly formulas: Formula[];
  /** Whether all elements share their values. */
  alike: boolean;
}

const weight = new Weight();

export class LeafFactors {
  private readonly points: ElementPoints;

  constructor(
    private readonly ends: AperturePair,
    private readonly workspace: Workspace,
  ) {
    this.points = new ElementPoints(ends.tx, ends.rx);
  }

  /**
   * Multiplies rows of [member][element][instant] at `out` by the factors of one end, or writes them if the rows are not
   * yet `filled`.
   */
  apply(
    all: Points,
    rows: Uint32Array,
    terms: readonly Term[],
    end: End,
    target: Target,
    out: number,
    filled: boolean,
  ): void {
    const { heap, kernel, ladder } = this.workspace;
    const { instants } = target.samples;
    const lines = rows.length * this.ends[end].elements.length;
    const bytes = 2 * lines * LANE_ROW_BYTES;
    const atNodes = heap.allocate(bytes);
    const spare = atNodes + lines * LANE_ROW_BYTES;
    for (const [done, batch] of this.batches(terms, target).entries()) {
      const values = filled || done > 0 ? spare : out;
      if (batch.size === 0) {
        this.evaluate(all, rows, batch, end, instants.timesS, instants.count, values);
      } else if (batch.size === 1) {
        this.evaluate(all, rows, batch, end, instants.timesS, 1, values);
        for (let at = values / 4; at < values / 4 + lines * MAX_INSTANTS; at += MAX_INSTANTS)
          heap.f32.fill(heap.f32[at], at, at + instants.count);
      } else {
        const { timesS } = this.ends.forFit(target.cell, batch.size).instants;
        this.evaluate(all, rows, batch, end, timesS, batch.size, atNodes);
        kernel.multiply({
          a: atNodes,
          aRowStride: LANE_ROW_BYTES,
          aInnerStride: 4,
          b: instants.columnsFrom(target.cell, ladder.basis(batch.size)),
          bStride: 4 * instants.count,
          c: values,
          cStride: LANE_ROW_BYTES,
          rows: lines,
          inner: batch.size,
          columns: instants.count,
        });
      }
      if (values === spare) kernel.scaleRows(spare, lines, instants.count, out);
    }
    heap.release(atNodes, bytes);
  }

  private batches(terms: readonly Term[], target: Target): Batch[] {
    const batches: Batch[] = [];
    for (const { factor, bounds, formula } of terms) {
      const size = this.sizeFor(bounds, target);
      let batch = batches.find((one) => one.size === size);
      if (!batch) {
        batch = { size, formulas: [], alike: true };
        batches.push(batch);
      }
      batch.formulas.push(formula);
      batch.alike &&= factor.reads === 'neither';
    }
    return batches;
  }

  private sizeFor(bounds: FactorBounds, { cell, samples: { instants } }: Target): number {
    const { ladder, budget } = this.workspace;
    if (bounds.halfBandRadPerS === 0) return 1;
    // Symbols that are evaluated themselves may be fewer than their cell's, and are left exact.
    const size = instants.stepS > 0 ? ladder.sizeFor(bounds.halfBandRadPerS * cell.halfS, TIME_SIZES) : 0;
    if (size === 0 || size > WORTHWHILE * instants.count) return 0;
    const { tx, rx } = this.ends.bounds.get(cell);
    const stepS = nodeStepS(cell.halfS, size);
    const perM = bounds.halfBandRadPerS / (tx.speedMps + rx.speedMps || 1);
    const roughness =
      tx.roughness(perM, perM * tx.cluster.armM, stepS) + rx.roughness(perM, perM * rx.cluster.armM, stepS);
    const bends = tx.bendRadPerS(perM, perM * tx.cluster.armM) + rx.bendRadPerS(perM, perM * rx.cluster.armM);
    const holds = ladder.halfBandRad(size) >= (bounds.halfBandRadPerS + bends) * cell.halfS;
    return holds && roughness + factorRoughness(bounds, stepS) <= budget.segmentRough ? size : 0;
  }

  private evaluate(
    all: Points,
    rows: Uint32Array,
    { formulas, alike }: Batch,
    end: End,
    timesS: number[],
    count: number,
    out: number,
  ): void {
    const { points } = this;
    const { xM, yM, zM } = all;
    const { viaM } = points;
    const { f32 } = this.workspace.heap;
    const elementsM = end === 'tx' ? points.txElementsM : points.rxElementsM;
    for (let instant = 0; instant < count; instant++) {
      points.moveTo(timesS[instant]);
      for (let k = 0, at = out / 4 + instant; k < rows.length; k++) {
        viaM[0] = xM[rows[k]];
        viaM[1] = yM[rows[k]];
        viaM[2] = zM[rows[k]];
        for (let element = 0; element < elementsM.length; element++, at += MAX_INSTANTS) {
          if (end === 'tx') points.txM = elementsM[element];
          else points.rxM = elementsM[element];
          if (element === 0 || !alike) weight.of(formulas, points);
          f32[at] = weight.re;
        }
      }
    }
  }
}
