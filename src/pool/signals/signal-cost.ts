/** Estimates for a signal, in the manner of cost.ts. */
import type { FilterLayout } from '../../engine/apply/signal.js';
import { sum } from '../../scenario/joint-ends.js';
import { instantCost } from '../cost.js';
import { knotMs, type Wanted } from '../fit-cost.js';
import type { Outline } from '../scenarios/shared-scenario.js';

/** A window holds about this much work, and at most this many bytes on its larger side. */
const WINDOW_MS = 8;
const WINDOW_BYTES = 2 ** 20;

export interface SignalCost {
  /** No window takes less on a worker that has nothing cached. */
  startMs: number;
  sampleMs: number;
}

interface DescribedLink {
  layout: FilterLayout;
  knotsPerSample?: number;
}

export function signalCost(scenario: Outline, options: Wanted, links: DescribedLink[]): SignalCost {
  const pathsMs = instantCost(scenario, options.components).frameMs;
  const costs = links.map((link) =>
    linkCost(link, pathsMs, (apartS) => knotMs(scenario, options, link.layout, apartS)),
  );
  return { startMs: sum(costs.map(({ startMs }) => startMs)), sampleMs: sum(costs.map(({ sampleMs }) => sampleMs)) };
}

/** A window must be worth what it costs to start. */
export function samplesInWindow(
  { startMs, sampleMs }: SignalCost,
  { tx, rx }: Pick<FilterLayout, 'tx' | 'rx'>,
): number {
  const timely = Math.max(WINDOW_MS, startMs) / sampleMs;
  return Math.ceil(Math.min(timely, WINDOW_BYTES / (8 * Math.max(tx, rx))));
}

/** `pathsMs` is the cost of the paths of one element pair at one instant, and `fitMs` the engine's for one knot. */
function linkCost(
  { layout, knotsPerSample }: DescribedLink,
  pathsMs: number,
  fitMs: (apartS: number) => number,
): SignalCost {
  const pairs = layout.tx * layout.rx;
  const convolveMs = pairs * layout.taps * 1e-6;
  if (knotsPerSample === undefined) {
    const sampleMs = pairs * pathsMs * (1 + layout.taps / 30) + 10 * convolveMs;
    return { startMs: sampleMs, sampleMs };
  }
  const eachKnotMs = fitMs(1 / (knotsPerSample * layout.sampleRateHz)) + 5 * convolveMs;
  return { startMs: 3 * pairs * pathsMs + 64 * eachKnotMs, sampleMs: convolveMs + knotsPerSample * eachKnotMs };
}
