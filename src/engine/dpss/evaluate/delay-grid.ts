/**
 * On a wide band no two scatterers share a delay, and adding each to every bin would cost paths × bins. So each path
 * adds a short pulse to a grid of delays, twice as fine as the band needs, and one Fourier transform takes the grid to
 * subcarriers. Taps are the grid filtered by the sinc of the definition, which takes a second one.
 */
import { SPEED_OF_LIGHT_MPS } from '../../../scenario/radio.js';
import { Lease } from '../../heap.js';
import { PULSE_POINTS, ROW_BYTES } from '../../kernels/channel/sizes.js';
import type { Samples } from '../fit/samples.js';
import { padded, type Workspace } from '../workspace.js';
import type { Target } from './aperture-pair.js';
import { PULSE_LEAD, pulseTable, UNDO_POINTS, undo } from './pulse.js';

/** Of all element pairs at one instant, which keeps a grid within 64 MiB. */
const MOST_POINTS = 2 ** 16;
/** A grid of taps begins at a multiple of this many points or more, since its filter depends on where it begins. */
const LEAST_ORIGIN_STEP = 64;
/** At least. At 2 the outermost subcarriers err by 8e-7 of a path. */
const POINTS_PER_BIN = 2.25;

const powerOfTwoAbove = (value: number) => 2 ** Math.ceil(Math.log2(value));

/** `index` with the bits that count up to `size` in the opposite order. */
function reversed(index: number, size: number): number {
  let result = 0;
  for (let bit = 1; bit < size; bit *= 2) result = 2 * result + (index & bit ? 1 : 0);
  return result;
}

/** Sums paths whose delays lie in a range into samples whose nodes are the frame's own bins. */
export class DelayGrid {
  /** The latest delay that it holds, as a length. */
  readonly longestM: number;
  private readonly pointsPerM: number;
  /** The delay, in points, of a pulse that begins with the grid. */
  private readonly origin: number;
  private readonly points: number;
  /** Of the transform. */
  private readonly size: number;
  private addresses = { pulse: 0, grid: 0, power: 0 };

  constructor(
    shortestM: number,
    longestM: number,
    pairs: number,
    private readonly workspace: Workspace,
  ) {
    const { shape, paddedBins, edgeRadPerM, scenario } = workspace;
    if (shape.domain !== 'taps') {
      // Subcarriers cannot tell delays apart that differ by a symbol, so the grid wraps round there.
      this.size = powerOfTwoAbove(POINTS_PER_BIN * 2 * Math.max(-shape.firstBin, shape.firstBin + paddedBins - 1));
      this.pointsPerM = (this.size * scenario.radio.subcarrierSpacingHz) / SPEED_OF_LIGHT_MPS;
      [this.origin, this.points, this.longestM] = [0, this.size + PULSE_POINTS, Number.POSITIVE_INFINITY];
      return;
    }
    this.pointsPerM = (2 * edgeRadPerM) / Math.PI;
    const step = Math.max(LEAST_ORIGIN_STEP, powerOfTwoAbove(paddedBins / 16));
    this.origin = step * Math.floor((shortestM * this.pointsPerM - 1) / step);
    const span = Math.min(MOST_POINTS / pairs, longestM * this.pointsPerM - this.origin + 1);
    this.longestM = (this.origin + span - 0.5) / this.pointsPerM;
    this.points = padded(span) + PULSE_POINTS;
    // Every lag between a point and a tap has a place of its own, so that the filter does not wrap round.
    this.size = powerOfTwoAbove(this.points + 2 * paddedBins + 2 * UNDO_POINTS);
  }

  /** Adds the paths that `fill` spreads. */
  sum(samples: Samples, fill: () => void): void {
    const { heap, kernel } = this.workspace;
    const { count } = samples.instants;
    const lease = new Lease(heap);
    const bytes = ROW_BYTES + 16 * this.points * samples.pairs * count;
    const power = lease.allocate(bytes);
    kernel.clear(power, bytes);
    this.addresses = { pulse: heap.constant('pulse', pulseTable), grid: power + ROW_BYTES, power };
    fill();
    this.toBins(samples, lease.allocate(32 * this.size));
    for (let k = 0; k < count; k++) heap.f32[samples.power / 4 + k] += heap.f64[power / 8 + k];
    lease.release();
  }

  /** Within `sum`: adds the workspace's weights to one element pair, at the delay of its lengths. */
  spread(pair: number, { samples, carrierReferenceM, delayReferenceM }: Target): void {
    const { kernel, weights, lengths, turnsPerM } = this.workspace;
    const { pulse, grid, power } = this.addresses;
    kernel.spreadPath({
      weights,
      lengthsM: lengths,
      carrierReferenceM,
      delayReferenceM,
      turnsPerM,
      pointsPerM: this.pointsPerM,
      origin: this.origin,
      period: this.size,
      pulse,
      instants: samples.instants.count,
      pairs: samples.pairs,
      points: this.points,
      grid: grid + 16 * this.points * pair,
      power,
    });
  }

  private toBins({ instants, pairs, values, rowFloats }: Samples, work: number): void {
    const { kernel, paddedBins, shape } = this.workspace;
    const { size, points } = this;
    const taps = shape.domain === 'taps';
    const [roots, picks] = [this.roots(), this.picks()];
    const response = taps ? this.response(work, roots) : 0;
    for (let instant = 0; instant < instants.count; instant += 4) {
      for (let pair = 0; pair < pairs; pair++) {
        const grid = this.addresses.grid + 16 * points * (instant * pairs + pair);
        kernel.loadGrid({ grid, stride: 16 * points * pairs, points, shift: taps ? 0 : size - PULSE_LEAD, size, work });
        kernel.transform(work, size, roots, 0);
        if (taps) {
          kernel.filterAndHalve(work, size, response);
          kernel.transformBack(work, size / 2, roots, 0);
        }
        kernel.addPicked(work, picks, paddedBins, 4 * rowFloats, values + 8 * paddedBins * (instant * pairs + pair));
      }
    }
  }

  private roots(): number {
    const { size } = this;
    return this.workspace.heap.constant(`roots ${size}`, () =>
      Float32Array.from({ length: size }, (_, at) => {
        const angleRad = (-2 * Math.PI * reversed(at >> 1, size / 2)) / size;
        return at % 2 === 0 ? Math.cos(angleRad) : Math.sin(angleRad);
      }),
    );
  }

  /** Address of each bin's place in the transform, and its scale. */
  private picks(): number {
    const { size, workspace } = this;
    const { domain, firstBin } = workspace.shape;
    const pick = (_: unknown, bin: number) =>
      domain === 'taps' ? [bin, 1 / size] : [reversed(firstBin + bin, size), undo((firstBin + bin) / size)];
    return workspace.constant(`picks ${size}`, () =>
      Float32Array.from(Array.from({ length: workspace.paddedBins }, pick).flat()),
    );
  }

  /** Address of the transform of the sinc, with the pulse undone. */
  private response(work: number, roots: number): number {
    const { size, origin, workspace } = this;
    const { kernel, heap, paddedBins, shape } = workspace;
    return workspace.constant(`response ${size} ${origin}`, () => {
      const { f32 } = heap;
      kernel.clear(work, 32 * size);
      const latest = 2 * paddedBins + UNDO_POINTS;
      for (let lag = latest; lag > latest - size; lag--) {
        const points = lag + 2 * shape.firstBin - origin + PULSE_LEAD;
        const sine = [0, 1, 0, -1][points - 4 * Math.floor(points / 4)];
        f32[work / 4 + 8 * (lag & (size - 1))] = points === 0 ? 1 : sine / ((Math.PI * points) / 2);
      }
      kernel.transform(work, size, roots, 0);
      return Float32Array.from(
        { length: 2 * size },
        (_, at) => f32[work / 4 + 4 * at] * undo(reversed(at >> 1, size) / size),
      );
    });
  }
}
