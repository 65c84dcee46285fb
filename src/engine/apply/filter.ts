/** Passes IQ samples through one link: y[n] = Σ_l h_l(timeS + n/B) · x[n − l]. */
import { createLink } from '../../model/link.js';
import type { World } from '../../model/world.js';
import { checkLimit } from '../../scenario/limits.js';
import { linkSpanS } from '../../scenario/link-ends.js';
import { bandwidthHz } from '../../scenario/radio.js';
import type { Scenario } from '../../scenario/schema.js';
import { engineFor } from '../create.js';
import { Detours } from '../detours.js';
import type { ResolvedOptions } from '../options.js';
import { frameShape } from '../shape.js';
import { ExactTaps } from './exact-taps.js';
import { ENGINE_SHARE, onGrid, planGrid } from './grid.js';
import { ConvolveKernel } from './kernel.js';
import { planLevels } from './levels.js';
import { MovingTaps } from './moving-taps.js';
import { planNoise } from './noise.js';
import { type FilterOptions, resolveFilterOptions, type SignalOptions } from './options.js';
import { checkSignalTime, type FilterLayout, planSignal, type SignalWindow } from './signal.js';

/** Element pairs × taps. The kernel holds 27 instants of them, 216 MiB at this limit. */
export const MOST_TAPS = 2 ** 20;
/** With more knots than this for each sample, the exact taps at the samples cost less. */
const MOST_KNOTS_PER_SAMPLE = 64;

/** Computes any part of a signal alone, to the same bytes. */
export class LinkFilter {
  readonly layout: FilterLayout;
  /** Absent if every sample gets the exact taps. */
  readonly knotsPerSample?: number;
  private readonly scenario: Scenario;
  private readonly options: ResolvedOptions;
  private readonly kernel: ConvolveKernel;
  private readonly taps: MovingTaps;

  constructor(world: World, given: FilterOptions, detours = new Detours()) {
    const { scenario } = world;
    const options: ResolvedOptions = { ...resolveFilterOptions(scenario, given), domain: 'taps' };
    checkSignalTime(scenario, options);
    const shape = frameShape(world, options);
    const { rx, tx, bins: taps, firstBin: firstTap } = shape;
    const what = `taps in all (${rx * tx} element pairs × ${taps})`;
    checkLimit(rx * tx * taps, MOST_TAPS, '/maxDelayS', what, 'use fewer antennas, or lower maxDelayS');
    const [fromS, toS] = linkSpanS(scenario, options.tx, options.rx);
    this.layout = Object.freeze({ sampleRateHz: bandwidthHz(scenario.radio), tx, rx, firstTap, taps, fromS, toS });
    this.scenario = scenario;
    this.options = options;

    const link = createLink(world, options.tx, options.rx);
    const grid = planGrid(link, this.layout, options.tolerance);
    const knotsPerSample = 1 / (grid.periodS * this.layout.sampleRateHz);
    const usesGrid = options.engine === 'dpss' && knotsPerSample <= MOST_KNOTS_PER_SAMPLE;
    const onKnots = { ...options, tolerance: ENGINE_SHARE * options.tolerance };
    const engine = usesGrid
      ? engineFor(onGrid(link, grid), onKnots, { ...shape, symbols: grid.symbols }, detours)
      : undefined;
    this.knotsPerSample = usesGrid ? knotsPerSample : undefined;
    this.kernel = new ConvolveKernel(this.layout, grid);
    this.taps = new MovingTaps(
      this.kernel,
      new ExactTaps(link, options, shape),
      grid,
      engine,
      options.tolerance,
      detours,
    );
  }

  /** Without the engine's own. */
  get memoryBytes(): number {
    return this.kernel.memoryBytes;
  }

  /** The caller has checked the options and the samples. */
  applyWindow(window: SignalWindow, options: SignalOptions, noisy = true): Float32Array {
    const { kernel } = this;
    const plan = planSignal(this.layout, options.timeS);
    const { gain, noisePowerDb } = planLevels(this.scenario, this.options, options);
    const noise = noisy ? planNoise(this.scenario, this.options, plan, { ...options, noisePowerDb }) : undefined;
    const parts = 2 * plan.rx;
    const out = new Float32Array(parts * window.samples);
    for (let done = 0; done < window.samples; done += kernel.passSamples) {
      const count = Math.min(kernel.passSamples, window.samples - done);
      const from = window.firstSample + done;
      kernel.load(window, from, from + count);
      this.taps.convolve(plan, from, from + count);
      kernel.store(out.subarray(parts * done, parts * (done + count)), noise, gain);
    }
    return out;
  }
}
