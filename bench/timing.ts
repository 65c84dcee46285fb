import { existsSync, readFileSync } from 'node:fs';

/** Takes one measurement and returns it. */
export type Trial = () => number | Promise<number>;

/** Linear interpolation between the order statistics, as NumPy's default. */
export function quantile(values: readonly number[], share: number): number {
  const sorted = Float64Array.from(values).sort();
  const at = (sorted.length - 1) * share;
  const below = sorted[Math.floor(at)];
  return below + (sorted[Math.ceil(at)] - below) * (at % 1);
}

export function median(values: readonly number[]): number {
  return quantile(values, 0.5);
}

export async function secondsFor(work: () => unknown): Promise<number> {
  const startMs = performance.now();
  await work();
  return (performance.now() - startMs) / 1000;
}

/** The median of each trial. Every round runs each trial once, so that a slow spell of the machine falls on all alike. */
export async function interleavedMedians(trials: readonly Trial[], rounds: number): Promise<number[]> {
  const samples = trials.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, trial] of trials.entries()) samples[index].push(await trial());
  }
  return samples.map(median);
}

/** The same after a round that is thrown away, because it pays for compiling. */
export async function warmMedians(trials: readonly Trial[], rounds: number): Promise<number[]> {
  await interleavedMedians(trials, 1);
  return interleavedMedians(trials, rounds);
}

const SCHEDSTAT = '/proc/thread-self/schedstat';
const hasSchedstat = existsSync(SCHEDSTAT);

/**
 * The time that this thread has had on a core, which other programs hardly change. Outside Linux, that of
 * the whole process stands in, which includes the compiler's threads.
 */
export function cpuMs(): number {
  // Asking for the process's also brings the thread's up to date.
  const { user, system } = process.cpuUsage();
  return hasSchedstat ? Number.parseInt(readFileSync(SCHEDSTAT, 'latin1'), 10) / 1e6 : (user + system) / 1000;
}
