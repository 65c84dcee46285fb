/** What one worker keeps between tasks: worlds, engines and the like, bounded in bytes. */
import { workerData } from 'node:worker_threads';
import { LRUCache } from 'lru-cache';
import { createWorld, type World } from '../../model/world.js';
import type { Scenario } from '../../scenario/schema.js';
import type { SharedScenario } from '../scenarios/shared-scenario.js';
import type { WorkerData } from './task.js';

const { cacheBytes } = workerData as WorkerData;
const entries = new LRUCache<string, object>({ maxSize: cacheBytes });
let counts = { cacheHits: 0, cacheMisses: 0 };

export function cached<T extends object>(key: string, make: () => T, bytesOf: (value: T) => number): T {
  const known = entries.get(key);
  if (known) {
    counts.cacheHits++;
    return known as T;
  }
  counts.cacheMisses++;
  const value = make();
  // An oversized entry counts as half the cache: building it again for each task would be far worse than holding it.
  entries.set(key, value, { size: Math.ceil(Math.max(1, Math.min(bytesOf(value), cacheBytes / 2 - 1))) });
  return value;
}

/** A caller that has the scenario's `own` object spares the parsing. */
export function cachedWorld(shared: SharedScenario, own?: Scenario): World {
  const { id, json, reseeded } = shared;
  return cached(
    `world ${id}`,
    () => (reseeded ? worldOfSeed(shared, reseeded.seed) : createWorld(own ?? parsed(json))),
    (world) => 100_000 + world.bytes + json.byteLength * 4,
  );
}

/** A new world. Those of all seeds share one parsed scenario, and with it the fitted tracks. */
export function worldOfSeed({ id, json, reseeded }: SharedScenario, seed: number): World {
  const scenario = cached(
    `scenario ${reseeded?.ofId ?? id}`,
    () => parsed(json),
    () => json.byteLength * 4,
  );
  return createWorld({ ...scenario, seed });
}

function parsed(json: SharedArrayBuffer): Scenario {
  return JSON.parse(Buffer.from(json).toString());
}

export function clearCache(): void {
  entries.clear();
}

/** Hits and misses since the last call. */
export function takeCacheCounts(): typeof counts {
  const taken = counts;
  counts = { cacheHits: 0, cacheMisses: 0 };
  return taken;
}
