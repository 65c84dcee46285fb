import type { Span } from '../../../model/motion/kinematics.js';
import type { ProlateBasis } from '../../../prolate/basis.js';
import type { Heap, Lease } from '../../heap.js';
import { MAX_INSTANTS, ROUTE_BYTES, ROW_BYTES } from '../../kernels/channel/sizes.js';
import type { Aperture } from '../plan/aperture.js';
import { type Cell, durationS } from '../plan/timeline.js';
import { CHECK_INSTANTS, type Workspace } from '../workspace.js';

/** Cells that lie further apart in their levels meet in too many ways to remember. */
const MOST_SHARED_LEVELS = 4;

/** Where a basis is checked: between its first two nodes, where a band too narrow shows first, and near its middle. */
export function checkPlaces({ nodes, size }: ProlateBasis): number[] {
  return [(nodes[0] + nodes[1]) / 2, (nodes[size / 2] + nodes[size / 2 + 1]) / 2];
}

/** The widest gap between the nodes of a basis. */
export function nodeStepS(halfS: number, size: number): number {
  return (Math.PI * halfS) / (size - 1);
}

/** The times at which a channel is evaluated, in the kernel's memory. Their count is a multiple of 4. */
export class Instants {
  readonly count: number;
  readonly address: number;
  private readonly weights: number[] = [];
  private readonly columns: number[] = [];

  /** `stepS` is the widest gap that is later filled from these instants: 0 if they are the symbols themselves. */
  constructor(
    readonly timesS: number[],
    readonly stepS: number,
    readonly lease: Lease,
    private readonly workspace: Workspace,
    /** If they are those of a fit. */
    private readonly own?: { readonly basis: ProlateBasis; readonly cell: Cell },
  ) {
    while (timesS.length % 4 !== 0) timesS.push(timesS[timesS.length - 1]);
    this.count = timesS.length;
    this.address = lease.allocate(ROW_BYTES);
    workspace.heap.f64.set(timesS, this.address / 8);
  }

  /** Address of [instant here][instant of a fit]: what takes a fit over an enclosing cell to these instants. */
  weightsFrom(cell: Cell, basis: ProlateBasis): number {
    const key = cell.level * (MAX_INSTANTS / 4) + (basis.size >> 2);
    this.weights[key] ??= this.sharedWeights(cell, basis) ?? this.findWeights(basis, this.address, cell, this.lease);
    return this.weights[key];
  }

  /** Whole cells lie within each other in few ways, which come again and again. */
  private sharedWeights(outer: Cell, basis: ProlateBasis): number | undefined {
    const { own, workspace } = this;
    if (!own || outer.frames !== 1 << outer.level || outer.level - own.cell.level > MOST_SHARED_LEVELS)
      return undefined;
    const { level, first, frames } = own.cell;
    // Its number among the cells within the outer one, counted level by level.
    const place = (outer.frames + first - outer.first) >> level;
    const key =
      (((outer.level << (MOST_SHARED_LEVELS + 1)) + place) * MAX_INSTANTS + basis.size) * MAX_INSTANTS + own.basis.size;
    let address = workspace.constants.get(key);
    if (address === undefined) {
      const { heap, scenario } = workspace;
      const timesS = heap.allocate(ROW_BYTES);
      const fromS = (first - outer.first) * scenario.radio.framePeriodS;
      heap.f64.set(timesOver(own.basis, { fromS, toS: fromS + durationS(frames, scenario) }), timesS / 8);
      address = this.findWeights(basis, timesS, { fromS: 0, toS: durationS(outer.frames, scenario) }, heap);
      heap.release(timesS, ROW_BYTES);
      workspace.constants.set(key, address);
    }
    return address;
  }

  private findWeights(basis: ProlateBasis, timesS: number, { fromS, toS }: Span, memory: Heap | Lease): number {
    const width = basis.size + CHECK_INSTANTS;
    const table = this.workspace.constant(`table ${width}`, () => paddedTable(basis, width));
    const out = memory.allocate(4 * this.count * width);
    this.workspace.kernel.weightsAt({
      table,
      rows: basis.length,
      width,
      timesS,
      instants: this.count,
      fromS,
      toS,
      out,
    });
    return out;
  }

  /** The same as [node of the basis][instant here], for a basis over the cell of these instants. */
  columnsFrom(cell: Cell, basis: ProlateBasis): number {
    const { size } = basis;
    if (this.columns[size] === undefined) {
      const rows = this.weightsFrom(cell, basis) / 4;
      this.columns[size] = this.lease.allocate(4 * size * this.count);
      const { f32 } = this.workspace.heap;
      for (let node = 0, at = this.columns[size] / 4; node < size; node++) {
        for (let k = 0; k < this.count; k++) f32[at++] = f32[rows + k * (size + CHECK_INSTANTS) + node];
      }
    }
    return this.columns[size];
  }

  static forFit(basis: ProlateBasis, cell: Cell, lease: Lease, workspace: Workspace): Instants {
    return new Instants(timesOver(basis, cell), nodeStepS(cell.halfS, basis.size), lease, workspace, { basis, cell });
  }
}

/** A basis's nodes over a span, then its check instants. */
function timesOver(basis: ProlateBasis, { fromS, toS }: Span): number[] {
  const halfS = (toS - fromS) / 2;
  const timesS: number[] = [];
  for (const x of basis.nodes) timesS.push(Math.min(toS, fromS + (x + 1) * halfS));
  for (const x of checkPlaces(basis)) timesS.push(fromS + (x + 1) * halfS);
  return timesS;
}

/** The basis's weight table with zero weights for the check instants. */
function paddedTable(basis: ProlateBasis, width: number): Float32Array {
  const table = basis.weightTable();
  const result = new Float32Array(basis.length * width);
  for (let row = 0; row < basis.length; row++)
    result.set(table.subarray(row * basis.size, (row + 1) * basis.size), row * width);
  return result;
}

const position = new Float64Array(3);

/** The routes of an aperture over some instants: addresses, laid out as kernels/channel/layout.ts says. */
export class Routes {
  /** Of the node's reference point. */
  readonly reference: number;
  readonly centre: number;
  /** The first element's; the others follow. */
  readonly elements: number;
  /** A row of cosines and one of sines, for an aperture with patterns. */
  readonly headings: number;

  constructor(aperture: Aperture, { timesS, lease }: Instants, { heap }: Workspace) {
    const { motion, centreM, elements, patterned } = aperture;
    const referenceM = aperture.terminal.reference.offsetM;
    // One route serves a lone element at the reference point. Several need a route each, even where they coincide.
    const alone = elements.length === 1 && centreM.every((offsetM, axis) => offsetM === referenceM[axis]);
    const offsets = alone ? [referenceM] : [referenceM, centreM, ...elements.map(({ offsetM }) => offsetM)];
    this.reference = lease.allocate(offsets.length * ROUTE_BYTES);
    this.centre = this.reference + (alone ? 0 : ROUTE_BYTES);
    this.elements = this.reference + (alone ? 0 : 2 * ROUTE_BYTES);
    this.headings = patterned ? lease.allocate(2 * ROW_BYTES) : 0;
    const { f64 } = heap;
    const turns = patterned || aperture.armM > 0;
    for (let instant = 0; instant < timesS.length; instant++) {
      motion.positionM(timesS[instant], position);
      const headingRad = turns ? motion.headingRad(timesS[instant]) : 0;
      const cos = turns ? Math.cos(headingRad) : 1;
      const sin = turns ? Math.sin(headingRad) : 0;
      if (patterned) {
        f64[this.headings / 8 + instant] = cos;
        f64[this.headings / 8 + MAX_INSTANTS + instant] = sin;
      }
      for (let k = 0, at = this.reference / 8 + instant; k < offsets.length; k++, at += ROUTE_BYTES / 8) {
        const offsetM = offsets[k];
        f64[at] = position[0] + (cos * offsetM[0] - sin * offsetM[1]);
        f64[at + MAX_INSTANTS] = position[1] + (sin * offsetM[0] + cos * offsetM[1]);
        f64[at + 2 * MAX_INSTANTS] = position[2] + offsetM[2];
      }
    }
  }
}
