/** The kernel of surveys, and the tables in its memory. src/engine/kernels/survey/ names their columns. */
import { createKernel, type Kernel } from '../../../../wasm/calls/survey.js';

/** A table holds its rows four at a time, as a quad: four numbers of one column, then four of the next. */
export const LANES = 4;

export const quadCount = (rows: number) => Math.ceil(rows / LANES);

/** Where a row begins in a table of so many columns. Its cells are `LANES` apart. */
export const rowAt = (row: number, columns: number) => (row & -LANES) * columns + (row & (LANES - 1));

/** Fills the last quad with copies of the last row, which have 0 in the column `blank`. */
export function fillQuad(values: Float64Array, start: number, rows: number, columns: number, blank: number): void {
  for (let row = rows; row % LANES !== 0; row++) {
    const at = start + rowAt(row, columns);
    for (let column = 0; column < columns; column++)
      values[at + LANES * column] = column === blank ? 0 : values[at - 1 + LANES * column];
  }
}

export function tableOf(rows: readonly (readonly number[])[], blank: number): Float64Array {
  const columns = rows[0]?.length ?? 0;
  const values = new Float64Array(LANES * quadCount(rows.length) * columns);
  for (let row = 0; row < rows.length; row++) {
    const at = rowAt(row, columns);
    for (let column = 0; column < columns; column++) values[at + LANES * column] = rows[row][column];
  }
  fillQuad(values, 0, rows.length, columns, blank);
  return values;
}

/** Orders things so that each aligned run of 2ⁿ lies close together. */
export function sortByPlace<Thing extends { xM: number; yM: number }>(things: Thing[]): Thing[] {
  if (things.length <= 2) return things;
  const spreadM = (axis: 'xM' | 'yM') =>
    things.reduce((most, thing) => Math.max(most, Math.abs(thing[axis] - things[0][axis])), 0);
  things.sort(spreadM('xM') >= spreadM('yM') ? (a, b) => a.xM - b.xM : (a, b) => a.yM - b.yM);
  if (things.length <= 2 * LANES) return things;
  const half = 2 ** (31 - Math.clz32(things.length - 1));
  return sortByPlace(things.slice(0, half)).concat(sortByPlace(things.slice(half)));
}

/** A thread has one, which serves one survey at a time. */
export class Workspace {
  readonly kernel: Kernel = createKernel();
  owner: symbol | undefined;
  #f64 = new Float64Array(0);
  #f32 = new Float32Array(0);

  /** Allocating may replace these two, and so may any call that lights or shades. */
  get f64(): Float64Array {
    if (this.#f64.length === 0) this.#f64 = new Float64Array(this.kernel.memory.buffer);
    return this.#f64;
  }

  get f32(): Float32Array {
    if (this.#f32.length === 0) this.#f32 = new Float32Array(this.kernel.memory.buffer);
    return this.#f32;
  }

  allocateTable(rows: number, columns: number): number {
    return this.kernel.allocate(8 * LANES * quadCount(rows) * columns);
  }

  upload(table: Float64Array): number {
    const address = this.kernel.allocate(table.byteLength);
    this.f64.set(table, address / 8);
    return address;
  }
}
