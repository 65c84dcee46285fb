/**
 * Gives every sample its own taps, as parabolas in time.
 *
 * The engine supplies the taps at the knots of a dense grid, and a parabola joins each knot to the next. Where the
 * knots show a corner (a node passing through another, the 1 m floor, a pattern's null), and at the grid's two ends,
 * the interval is halved until parabolas through the exact taps fit, or until its samples are evaluated one by one.
 * Every choice depends on the link and the interval alone, never on the samples that were asked for.
 */
import type { Detours } from '../detours.js';
import type { Engine } from '../engine.js';
import type { ExactTaps } from './exact-taps.js';
import { ROUGHNESS_SHARE, type TapGrid } from './grid.js';
import type { ConvolveKernel } from './kernel.js';
import type { SignalPlan } from './signal.js';

/** A corner strays from a parabola by at most 2.7 times what the quarter points show. */
const MISFIT_SHARE = 0.25;
/** Checking a parabola takes as many exact instants as this many samples do. */
const FEWEST_FITTED_SAMPLES = 4;
/** The level costs a sum over all paths, so it is taken this many knots apart, and closer only where a check fails. */
const LEVEL_SPANS = [4096, 256];
const NEAR_LEVEL_SPAN = 16;
/** A fit that would pass at this share of the level is judged by levels this many knots apart. */
const FAR = { share: 1 / 4, span: 32_768 };

/** Samples `from` to `to` of a signal whose sample n lies at knot `origin` + n · `step`. */
interface Stretch {
  plan: SignalPlan;
  origin: number;
  step: number;
  from: number;
  to: number;
  /** Whether its exact taps stand in for a fit that failed. The others are part of the estimate. */
  isDetour?: boolean;
}

export class MovingTaps {
  /** The runs of knots in the kernel's ring. */
  private readonly heldRuns = [-1, -1];
  private far = { span: -1, level: 0 };
  private coarse = { span: -1, level: 0 };

  /** Without an engine, every sample gets the exact taps. */
  constructor(
    private readonly kernel: ConvolveKernel,
    private readonly exact: ExactTaps,
    private readonly grid: TapGrid,
    private readonly engine: Engine | undefined,
    private readonly tolerance: number,
    private readonly detours: Detours,
  ) {}

  /** Convolves samples `from` to `to` of the pass that the kernel has loaded. */
  convolve(plan: SignalPlan, from: number, to: number): void {
    const { fromS, periodS, knots } = this.grid;
    const origin = (plan.timeS - fromS) / periodS;
    const stretch = { plan, origin, step: 1 / (plan.sampleRateHz * periodS), from, to };
    if (!this.engine) {
      this.convolveExactly(stretch, from, to);
      return;
    }
    // Starting a knot early leaves it to `firstSample` alone to say which interval holds a sample.
    let knot = Math.max(0, Math.floor(origin + from * stretch.step) - 1);
    for (let start = firstSample(stretch, knot); start < to; knot++) {
      const end = firstSample(stretch, knot + 1);
      if (end > Math.max(start, from)) {
        const hasNeighbours = knot >= 2 && knot + 3 < knots;
        if (hasNeighbours && this.fitsGrid(this.engine, knot)) this.convolveFitted(stretch, knot, 1, start, end);
        else this.convolveRefined({ ...stretch, isDetour: hasNeighbours }, knot, 1);
      }
      start = end;
    }
  }

  /** Fits the interval after a knot, and says whether the fit is within the tolerance. */
  private fitsGrid(engine: Engine, knot: number): boolean {
    this.holdKnot(engine, knot - 2);
    this.holdKnot(engine, knot + 3);
    if (this.fitsEasily(knot)) return true;
    const span = Math.floor(knot / LEVEL_SPANS[0]);
    if (span !== this.coarse.span) this.coarse = { span, level: this.levelAround(knot, LEVEL_SPANS[0]) };
    const { level } = this.coarse;
    const neededLevel = this.kernel.fitInterval(knot, level) / (ROUGHNESS_SHARE * this.tolerance);
    // The level may dip between distant knots, and then the taps dip with it.
    if (neededLevel <= this.kernel.fittedNorm(level)) {
      if (neededLevel <= level || neededLevel <= this.levelAround(knot, LEVEL_SPANS[1])) return true;
    }
    return neededLevel <= this.levelAround(knot, NEAR_LEVEL_SPAN);
  }

  private fitsEasily(knot: number): boolean {
    const span = Math.floor(knot / FAR.span);
    if (span !== this.far.span) this.far = { span, level: this.levelAround(knot, FAR.span) };
    const { level } = this.far;
    const neededLevel = this.kernel.fitInterval(knot, level) / (FAR.share * ROUGHNESS_SHARE * this.tolerance);
    return neededLevel < Math.min(level, this.kernel.fittedNorm(level));
  }

  private holdKnot(engine: Engine, knot: number): void {
    const { runKnots, symbols } = this.grid;
    const run = Math.floor(knot / runKnots);
    if (this.heldRuns[run % 2] === run) return;
    const count = runKnots / symbols;
    engine.render({ start: run * count, count, stride: 1 }, this.kernel.rendered);
    this.kernel.keepRun(run);
    this.heldRuns[run % 2] = run;
  }

  /** The lower of the levels at the multiples of `span` on either side of a knot. */
  private levelAround(knot: number, span: number): number {
    const first = span * Math.floor(knot / span);
    return Math.min(this.exact.level(this.timeS(first)), this.exact.level(this.timeS(first + span)));
  }

  private timeS(position: number): number {
    return Math.min(this.grid.fromS + position * this.grid.periodS, this.grid.toS);
  }

  /** The samples in `width` knots from `position` on, from the exact taps. */
  private convolveRefined(stretch: Stretch, position: number, width: number): void {
    const [start, end] = [firstSample(stretch, position), firstSample(stretch, position + width)];
    if (end <= stretch.from || start >= stretch.to) return;
    if (end - start <= FEWEST_FITTED_SAMPLES) {
      this.convolveExactly(stretch, Math.max(start, stretch.from), Math.min(end, stretch.to));
      return;
    }
    const timesS = [0, 0.25, 0.5, 0.75, 1].map((u) => this.timeS(position + u * width));
    const [first, early, middle, late, last] = timesS.map((timeS) => this.exactTaps(stretch, timeS));
    const { coefficients } = this.kernel;
    setParabolas(coefficients, first, middle, last);
    const allowed = MISFIT_SHARE * this.tolerance * Math.min(...timesS.map((timeS) => this.exact.level(timeS)));
    if (misfit(coefficients, 0.25, early) <= allowed && misfit(coefficients, 0.75, late) <= allowed) {
      this.convolveFitted(stretch, position, width, start, end);
      return;
    }
    this.convolveRefined(stretch, position, width / 2);
    this.convolveRefined(stretch, position + width / 2, width / 2);
  }

  /** Of samples `start` to `end`, which the kernel's parabolas span, those that were asked for. */
  private convolveFitted(stretch: Stretch, position: number, width: number, start: number, end: number): void {
    const { origin, step, from, to } = stretch;
    const first = Math.max(start, from);
    const firstU = (origin - position + start * step) / width;
    this.kernel.convolve(first, Math.min(end, to), first - start, firstU, step / width);
  }

  private convolveExactly(stretch: Stretch, from: number, to: number): void {
    const { plan } = stretch;
    for (let n = from; n < to; n++) {
      const taps = this.exactTaps(stretch, plan.timeS + n / plan.sampleRateHz);
      setParabolas(this.kernel.coefficients, taps, taps, taps);
      this.kernel.convolve(n, n + 1, 0, 0, 0);
    }
  }

  private exactTaps({ isDetour }: Stretch, timeS: number): Float32Array {
    if (isDetour && !this.exact.holds(timeS)) this.detours.sumDirectly(1);
    return this.exact.taps(timeS);
  }
}

/** The first sample at or after a position on the grid. It is negative before the signal starts. */
function firstSample({ origin, step }: Stretch, position: number): number {
  return Math.ceil((position - origin) / step);
}

/** The parabolas through the taps at u = 0, ½ and 1, in the kernel's layout. */
function setParabolas(coefficients: Float32Array, first: Float32Array, middle: Float32Array, last: Float32Array): void {
  for (let i = 0; i < first.length; i++) {
    const at = 3 * i - 2 * (i % 2);
    const square = 2 * (first[i] - 2 * middle[i] + last[i]);
    coefficients[at] = first[i];
    coefficients[at + 2] = last[i] - first[i] - square;
    coefficients[at + 4] = square;
  }
}

/** How far the parabolas at `u` are from these taps, at most. */
function misfit(coefficients: Float32Array, u: number, taps: Float32Array): number {
  const value = (at: number) => coefficients[at] + u * (coefficients[at + 2] + u * coefficients[at + 4]);
  let largest = 0;
  for (let i = 0; i < taps.length; i += 2) {
    largest = Math.max(largest, Math.hypot(value(3 * i) - taps[i], value(3 * i + 1) - taps[i + 1]));
  }
  return largest;
}
