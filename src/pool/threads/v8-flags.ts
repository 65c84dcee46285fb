/**
 * V8's flags hold for the whole process, and a thread that starts under others than the build's can use no stored
 * bytecode. So set these once the first threads are up.
 */
import { setFlagsFromString } from 'node:v8';

const set = new Set<string>();

function setOnce(flag: string): void {
  if (!set.has(flag)) setFlagsFromString(flag);
  set.add(flag);
}

/**
 * Every thread has V8 optimise its own copy of the code, on the cores that the workers need. Node 20 does that so
 * eagerly that it took as long as the paper's drive itself; this leaves a third. Later versions have no such flag.
 */
export function optimiseLater(): void {
  if (process.versions.v8.startsWith('11.3.')) setOnce('--interrupt-budget=800000');
}

/** By default a heap's garbage may reach three times what lives in it, which cost a server with two workers 35 MB. */
export function collectSooner(): void {
  setOnce('--heap-growing-percent=50');
}
