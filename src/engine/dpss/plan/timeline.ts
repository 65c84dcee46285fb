import type { Span } from '../../../model/motion/kinematics.js';
import { symbolTimeS } from '../../../scenario/frames.js';
import type { Scenario } from '../../../scenario/schema.js';
import { type Heap, Lease } from '../../heap.js';

const TOP_LEVEL = 16;

/** From the first symbol of a run of frames to its last. */
export function durationS(frames: number, { radio }: Scenario): number {
  return (frames - 1) * radio.framePeriodS + (radio.symbolsPerFrame - 1) * radio.symbolPeriodS;
}

/** An aligned run of 2^level frames, less those where the link does not exist. */
export class Cell implements Span {
  readonly fromS: number;
  readonly toS: number;
  readonly halfS: number;
  /** Holds all that is computed for this cell, until the timeline moves off it. */
  readonly lease: Lease;

  constructor(
    readonly level: number,
    readonly first: number,
    readonly frames: number,
    scenario: Scenario,
    heap: Heap,
  ) {
    this.fromS = symbolTimeS(scenario, first, 0);
    this.toS = symbolTimeS(scenario, first + frames - 1, scenario.radio.symbolsPerFrame - 1);
    this.halfS = (this.toS - this.fromS) / 2;
    this.lease = new Lease(heap);
  }
}

/**
 * The nested cells around the current frame. Every choice that the engine makes is a function of a cell alone, never
 * of the request or of what came before, which is why a frame always has the same bytes.
 */
export class Timeline {
  readonly topLevel: number;
  private readonly cells: (Cell | undefined)[] = [];
  private frame = 0;

  constructor(
    private readonly scenario: Scenario,
    private readonly heap: Heap,
    private readonly frames: readonly [first: number, last: number],
  ) {
    this.topLevel = Math.min(TOP_LEVEL, Math.ceil(Math.log2(frames[1] + 1)));
  }

  moveTo(frame: number): void {
    this.frame = frame;
  }

  at(level: number): Cell {
    const held = this.cells[level];
    if (held && this.frame >= held.first && this.frame < held.first + held.frames) return held;
    held?.lease.release();
    const aligned = this.frame - (this.frame % (1 << level));
    const first = Math.max(aligned, this.frames[0]);
    const last = Math.min(aligned + (1 << level) - 1, this.frames[1]);
    const cell = new Cell(level, first, last - first + 1, this.scenario, this.heap);
    this.cells[level] = cell;
    return cell;
  }
}

/** Remembers one value for the current cell of each level. */
export class CellMemo<Value> {
  private readonly cells: Cell[] = [];
  private readonly values: Value[] = [];

  constructor(private readonly compute: (cell: Cell) => Value) {}

  get(cell: Cell): Value {
    if (this.cells[cell.level] !== cell) {
      this.values[cell.level] = this.compute(cell);
      this.cells[cell.level] = cell;
    }
    return this.values[cell.level];
  }
}
