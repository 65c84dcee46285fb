import { Ladder, sizeRange } from '../../prolate/ladder.js';
import { SPEED_OF_LIGHT_MPS } from '../../scenario/radio.js';
import type { Scenario } from '../../scenario/schema.js';
import type { Kernel } from '../calls/channel.js';
import type { Heap } from '../heap.js';
import { LANE_ROW_BYTES, MAX_INSTANTS, ROW_BYTES } from '../kernels/channel/sizes.js';
import type { FrameShape } from '../shape.js';
import type { Budget } from './plan/budget.js';
import { Timeline } from './plan/timeline.js';
import type { KernelMemory } from './shared-kernel.js';

/** Instants that are evaluated but left out of each fit, to check it. */
export const CHECK_INSTANTS = 2;
/** Sizes of the bases in time. With the check instants they fill whole vectors. */
export const TIME_SIZES = sizeRange(8 - CHECK_INSTANTS, MAX_INSTANTS - CHECK_INSTANTS, 4);

/** Half the band that the frames need, about the carrier: all of it for taps, which are an integral over it. */
export function halfBandHz({ radio }: Scenario, shape: FrameShape): number {
  const lastBin = shape.firstBin + padded(shape.bins, BIN_STEP) - 1;
  const halfBins = shape.domain === 'taps' ? radio.subcarriers / 2 : Math.max(lastBin, -shape.firstBin);
  return halfBins * radio.subcarrierSpacingHz;
}

/** Bins come in multiples of this, the width of the kernels' tiles. */
const BIN_STEP = 8;

/** Rounds a count up to whole vectors, or to another step. */
export function padded(count: number, step = 4): number {
  return step * Math.ceil(count / step);
}

/** What all stages of one engine share: the kernel with its memory, the bases and the radio's constants. */
export class Workspace {
  readonly kernel: Kernel;
  readonly heap: Heap;
  readonly ladder: Ladder;
  readonly timeline: Timeline;
  readonly paddedBins: number;
  readonly halfBandHz: number;
  /** The carrier's phase per metre of path; negative, as a longer path lags. */
  readonly turnsPerM: number;
  /** The phase per metre at the highest frequency. */
  readonly wavenumberRadPerM: number;
  /** The phase per metre at the band's edge, less the carrier's. */
  readonly edgeRadPerM: number;
  /** Addresses of a row of zeros, and of rows that any stage may use until it calls another. */
  readonly zeroRow: number;
  readonly lengths: number;
  readonly weights: number;
  /** Addresses of one element pair's frame, with and without padding, and of a factor for each symbol. */
  readonly symbolRows: number;
  readonly packedRows: number;
  readonly symbolScales: number;
  /** Address of the coefficients of one pair's frame, which are no more than its symbols. */
  readonly frameRows: number;

  /** Addresses of what depends on nothing but the radio, the frames' shape and the bases' accuracy. */
  readonly constants: Map<string | number, number>;

  /** With `fitsPower`, the mean power is fitted too, beside the response. */
  constructor(
    readonly memory: KernelMemory,
    readonly scenario: Scenario,
    readonly shape: FrameShape,
    readonly budget: Budget,
    readonly fitsPower: boolean,
    frames: readonly [first: number, last: number],
  ) {
    this.kernel = memory.kernel;
    this.heap = memory.heap;
    this.ladder = new Ladder(budget.basis);
    this.constants = this.heap.shelf(JSON.stringify([this.ladder.accuracy, scenario.radio, shape]));
    this.timeline = new Timeline(scenario, this.heap, frames);
    this.paddedBins = padded(shape.bins, BIN_STEP);
    this.halfBandHz = halfBandHz(scenario, shape);
    this.turnsPerM = -scenario.radio.carrierHz / SPEED_OF_LIGHT_MPS;
    this.edgeRadPerM = (2 * Math.PI * this.halfBandHz) / SPEED_OF_LIGHT_MPS;
    this.wavenumberRadPerM = this.edgeRadPerM - 2 * Math.PI * this.turnsPerM;
    this.zeroRow = this.heap.upload(new Float64Array(MAX_INSTANTS));
    this.lengths = this.heap.allocate(3 * ROW_BYTES);
    this.weights = this.heap.allocate(2 * LANE_ROW_BYTES);
    this.symbolRows = this.heap.allocate(8 * shape.symbols * this.paddedBins);
    this.packedRows = this.heap.allocate(8 * shape.symbols * this.paddedBins);
    this.frameRows = this.heap.allocate(8 * shape.symbols * this.paddedBins);
    this.symbolScales = this.heap.allocate(4 * shape.symbols);
  }

  /** Uploads what `make` gives, once for each key, for all engines that share `constants`. */
  constant(key: string, make: () => Float32Array | Float64Array): number {
    return this.heap.constant(key, make, this.constants);
  }
}
