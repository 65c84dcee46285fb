/** Estimates for a signal, in the manner of cost.ts. */
import type { FilterLayout } from '../../engine/apply/signal.js';
import { sum } from '../../scenario/joint-ends.js';
import { instantCost } from '../cost.js';
import { knotCost, type Wanted } from '../fit-cost.js';
import type { Outline } from '../scenarios/shared-scenario.js';

/** A window holds about this much work, and at most this many bytes on its larger side. */
const WINDOW_MS = 8;
const WINDOW_BYTES = 2 ** 20;

export interface SignalCost {
  /** No window takes less on a worker that has nothing cached. */
  startMs: number;
  /** The first window, which waits for a whole block of the engine. */
  firstMs: number;
  sampleMs: number;
}

interface DescribedLink {
  layout: FilterLayout;
  knotsPerSample?: number;
}

export function signalCost(scenario: Outline, options: Wanted, links: DescribedLink[]): SignalCost {
  const pathsMs = instantCost(scenario, options.components).frameMs;
  const costs = links.map((link) =>
    linkCost(link, pathsMs, (apartS) => knotCost(scenario, options, link.layout, apartS)),
  );
  const total = (key: keyof SignalCost) => sum(costs.map((cost) => cost[key]));
  return { startMs: total('startMs'), firstMs: total('firstMs'), sampleMs: total('sampleMs') };
}

/** A window must be worth what it costs to start. */
export function samplesInWindow(
  { startMs, sampleMs }: SignalCost,
  { tx, rx }: Pick<FilterLayout, 'tx' | 'rx'>,
): number {
  const timely = Math.max(WINDOW_MS, startMs) / sampleMs;
  return Math.ceil(Math.min(timely, WINDOW_BYTES / (8 * Math.max(tx, rx))));
}

/** `pathsMs` is the cost of the paths of one element pair at one instant, and `fit` gives the engine's. */
function linkCost(
  { layout, knotsPerSample }: DescribedLink,
  pathsMs: number,
  fit: (apartS: number) => ReturnType<typeof knotCost>,
): SignalCost {
  const pairs = layout.tx * layout.rx;
  const convolveMs = pairs * layout.taps * 1e-6;
  if (knotsPerSample === undefined) {
    const sampleMs = pairs * pathsMs * (1 + layout.taps / 30) + 10 * convolveMs;
    return { startMs: sampleMs, firstMs: sampleMs, sampleMs };
  }
  const { knotMs, blockMs } = fit(1 / (knotsPerSample * layout.sampleRateHz));
  const eachKnotMs = knotMs + 5 * convolveMs;
  const startMs = 3 * pairs * pathsMs + 64 * eachKnotMs;
  return { startMs, firstMs: Math.max(startMs, blockMs), sampleMs: convolveMs + knotsPerSample * eachKnotMs };
}
