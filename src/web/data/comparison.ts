/** Runs each engine on the same frames of the scenario's own grid, and measures it against `geometry`. */
import type { FrameOptions } from '../../client/index.js';
import { pathCount } from '../../scenario/size.js';
import type { Interval } from '../signal/picture.js';
import type { Snapshots } from '../signal/pictures.js';
import type { Connection } from '../state/connection.js';
import { frameAt, framesWithin } from '../state/link.js';
import { chosenSamples, linkQuery, type Scene, twinScenario } from '../state/scene.js';

export type EngineName = NonNullable<FrameOptions['engine']>;

/** The reference comes first. */
export const ENGINES: EngineName[] = ['geometry', 'soce', 'dpss-frame', 'dpss', 'sparse'];
/** Paths times samples for the engines that sum directly: about a second. */
const MOST_TERMS = 3e8;
const MOST_SAMPLES = 1e6;
const MOST_TIMED_SAMPLES = 4e6;
const MOST_FRAMES = 8;
/** A run this long is timed well enough. */
const ENOUGH_MS = 250;

export interface EngineResult {
  engine: EngineName;
  /** The compared frames. */
  start: number;
  count: number;
  symbols: number;
  /**
   * All of them, or the first if they have gaps: H itself for `geometry`, else its error. Both are over the root of the
   * summed path powers.
   */
  shown: Snapshots;
  worstError: number;
  rmsError: number;
  secondsPerFrame: number;
}

/** The differences of two runs of complex samples, with the largest and the root mean square of their magnitudes. */
export function errorsOf(samples: Float32Array, reference: Float32Array) {
  const errors = samples.map((value, i) => value - reference[i]);
  let [worst, sum] = [0, 0];
  for (let i = 0; i < errors.length; i += 2) {
    const square = errors[i] ** 2 + errors[i + 1] ** 2;
    worst = Math.max(worst, square);
    sum += square;
  }
  return { errors, worstError: Math.sqrt(worst), rmsError: Math.sqrt((2 * sum) / errors.length) };
}

/**
 * The best of ever longer runs, each on fresh frames where the drive has them, so that a round trip counts for little.
 * `fetchFrames` resolves when the frames have arrived.
 */
async function timePerFrameS(
  fetchFrames: (start: number, count: number) => Promise<unknown>,
  runs: { frames: Interval; start: number; count: number; mostFrames: number; fewest: number },
): Promise<number> {
  const [first, last] = runs.frames;
  let { start, count } = runs;
  let bestS = Number.POSITIVE_INFINITY;
  for (let run = 1; ; run++) {
    if (start + count > last + 1) start = first;
    const beganMs = performance.now();
    await fetchFrames(start, count);
    const tookMs = performance.now() - beganMs;
    bestS = Math.min(bestS, tookMs / 1000 / count);
    if (count >= runs.mostFrames || (tookMs >= ENOUGH_MS && run >= runs.fewest)) return bestS;
    [start, count] = [start + count, Math.min(4 * count, runs.mostFrames)];
  }
}

export async function* compareEngines(connection: Connection, scene: Scene, timeS: number, signal: AbortSignal) {
  const { subcarriers, subcarrierSpacingHz, symbolsPerFrame, symbolPeriodS, framePeriodS } =
    scene.record.scenario.radio;
  const affordable = Math.min(MOST_SAMPLES, MOST_TERMS / pathCount(scene.record.scenario)) / subcarriers;
  const symbols = Math.max(1, Math.min(symbolsPerFrame, Math.floor(affordable)));
  const record = await connection.hold(twinScenario(scene, { symbolsPerFrame: symbols }), signal);
  const frames = framesWithin(record, scene.spanS);
  const available = frames[1] - frames[0] + 1;
  const count = Math.max(1, Math.min(MOST_FRAMES, available, Math.floor(affordable / symbols)));
  const start = frameAt(record, timeS, [frames[0], frames[1] + 1 - count]);
  const mostFrames = Math.min(available, Math.floor(MOST_TIMED_SAMPLES / (symbols * subcarriers)));
  const backToBack = framePeriodS < (symbols + 0.001) * symbolPeriodS;
  const shownFloats = 2 * (backToBack ? count : 1) * symbols * subcarriers;

  let reference: Float32Array | undefined;
  for (const engine of ENGINES) {
    const options = { ...linkQuery(scene), engine, tolerance: scene.settings.tolerance, signal };
    const fetchFrames = (from: number, many: number) =>
      connection.client.frames(record.id, { ...options, normalize: 'power', start: from, count: many });
    const batch = await fetchFrames(start, count);
    const [samples, { shape }] = [chosenSamples(batch), batch];
    reference ??= samples;
    const { errors, ...sizes } = errorsOf(samples, reference);
    // Each worker builds its bases on first use, which says nothing about a long run.
    const fewest = engine === 'geometry' || engine === 'soce' ? 1 : 4;
    const secondsPerFrame = await timePerFrameS(fetchFrames, {
      frames,
      start: start + count,
      count,
      mostFrames,
      fewest,
    });
    const shown = {
      samples: (engine === 'geometry' ? reference : errors).subarray(0, shownFloats),
      startS: 0,
      periodS: symbolPeriodS,
      bins: shape.bins,
      firstBin: shape.firstBin,
      binStep: subcarrierSpacingHz,
    };
    yield { engine, start, count, symbols, shown, ...sizes, secondsPerFrame } satisfies EngineResult;
  }
}
