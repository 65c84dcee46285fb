import { setFlagsFromString } from 'node:v8';

let isSet = false;

/**
 * Every thread has V8 optimise its own copy of the code, on the cores that the workers need. Node 20 does that so
 * eagerly that it took as long as the paper's drive itself, and waiting six times as long halves it. Later versions
 * have no such flag. It holds for the whole process, and a thread that starts under it can use no stored bytecode,
 * so call this once the first threads are up.
 */
export function optimiseLater(): void {
  if (!isSet && process.versions.v8.startsWith('11.3.')) setFlagsFromString('--interrupt-budget=400000');
  isSet = true;
}
