/** Worker side: reading a scenario, and listing what its world holds. */
import type { Component } from '../../engine/options.js';
import { parseJson } from '../../formats/json.js';
import { createLink } from '../../model/link.js';
import { listPaths, strongestPaths } from '../../model/paths/list.js';
import type { ElementPair } from '../../model/paths/trace.js';
import { scenarioWarnings } from '../../model/warnings/warnings.js';
import type { Warning } from '../../scenario/errors.js';
import { resolveScenario } from '../../scenario/resolve.js';
import { cachedWorld } from '../threads/worker-cache.js';
import { type PackedScenario, packScenario, type SharedScenario } from './shared-scenario.js';

/** A scenario of this size is read on a thread for long tasks. */
const LARGE_BYTES = 4 * 2 ** 20;

export interface PathQuery {
  timeS: number;
  tx?: string;
  rx?: string;
  components: Component[];
  limit?: number;
  pair: Partial<ElementPair>;
}

/** What a user wrote. */
export function readScenario(bytes: Uint8Array): PackedScenario {
  const scenario = resolveScenario(parseJson(bytes));
  const packed = packScenario(scenario);
  // The same thread checks it next, and would hold a second copy of its millions of points.
  if (bytes.byteLength >= LARGE_BYTES) cachedWorld(packed, scenario);
  return packed;
}

/** What the store holds. */
export function readRecord(bytes: Uint8Array): PackedScenario {
  const { id, scenario } = JSON.parse(new TextDecoder().decode(bytes));
  return packScenario(scenario, id);
}

/** Builds the world, which leaves it ready for the first frame. */
export function checkScenario(scenario: SharedScenario): Warning[] {
  return scenarioWarnings(cachedWorld(scenario));
}

export function scatterersJson(scenario: SharedScenario): Uint8Array[] {
  return jsonPieces({}, 'scatterers', cachedWorld(scenario).listScatterers());
}

export function pathsJson({ scenario, query }: { scenario: SharedScenario; query: PathQuery }): Uint8Array[] {
  const { timeS, tx, rx, components, limit, pair } = query;
  const link = createLink(cachedWorld(scenario), tx, rx);
  if (limit !== undefined) {
    const { total, paths } = strongestPaths(link, timeS, components, limit, pair);
    return jsonPieces({ timeS, total }, 'paths', paths);
  }
  const paths = listPaths(link, timeS, components, pair);
  return jsonPieces({ timeS, total: paths.length }, 'paths', paths);
}

/** An object with one long array, in pieces: as one string it could pass the longest that V8 allows. */
export function jsonPieces(fields: object, key: string, items: Iterable<object>): Uint8Array[] {
  const encoder = new TextEncoder();
  const pieces: Uint8Array[] = [];
  let text = JSON.stringify({ ...fields, [key]: [] }).slice(0, -2);
  let separator = '';
  for (const item of items) {
    text += separator + JSON.stringify(item);
    separator = ',';
    if (text.length < 2 ** 20) continue;
    pieces.push(encoder.encode(text));
    text = '';
  }
  return [...pieces, encoder.encode(`${text}]}\n`)];
}
