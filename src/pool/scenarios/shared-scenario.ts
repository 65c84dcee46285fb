import { idOfJson } from '../../scenario/id.js';
import { modelOf } from '../../scenario/models/index.js';
import type { Pace, PathCounts } from '../../scenario/models/model.js';
import { ends } from '../../scenario/models/places.js';
import { type NodePace, nodePace } from '../../scenario/pace.js';
import type { Scenario, ScenarioNode } from '../../scenario/schema.js';
import { pathCounts } from '../../scenario/size.js';

/** A scenario in shared memory. Posting it to a worker copies nothing, and the worker parses it only once. */
export interface SharedScenario {
  readonly id: string;
  readonly json: SharedArrayBuffer;
  /** If another seed replaces the one in `json`. `id` then names both, so that no cache mixes the worlds. */
  readonly reseeded?: { readonly ofId: string; readonly seed: number };
}

/**
 * A scenario without its long lists, so that the main thread never parses or copies them. It has the same frames,
 * nodes, time spans and sizes, which is what checks and estimates need. It does not give the same channel.
 */
export type Outline = Scenario & {
  jsonBytes: number;
  pathCounts: PathCounts;
  searchedWalls: number;
  pace: Pace;
  /** In the order of the nodes. */
  nodePaces: NodePace[];
};

/** How a worker hands a scenario to the main thread. */
export interface PackedScenario extends SharedScenario {
  outline: Outline;
}

const NODES_KEY = '"nodes":[';

const outlines = new WeakMap<SharedScenario, Outline>();

export function packScenario(scenario: Scenario, id?: string): PackedScenario {
  const json = sharedJson(scenario);
  const nodes = scenario.nodes.map(nodeOutline);
  const model = modelOf(scenario.environment);
  const outline = {
    ...scenario,
    nodes,
    environment: model.outline(scenario.environment),
    jsonBytes: json.byteLength,
    pathCounts: pathCounts(scenario),
    pace: model.pace(scenario.environment),
    nodePaces: scenario.nodes.map(nodePace),
    searchedWalls: model.searchedWalls?.(scenario.environment, scenario) ?? 0,
  };
  return { id: id ?? idOfJson(new Uint8Array(json)), json, outline };
}

/** The bytes of `JSON.stringify`, node by node: the whole text of a large trace would be held twice as a string. */
function sharedJson(scenario: Scenario): SharedArrayBuffer {
  // No user's text comes before this key, and within a string its quotes would be escaped.
  const frame = JSON.stringify({ ...scenario, nodes: [] });
  const cut = frame.indexOf(NODES_KEY) + NODES_KEY.length;
  const nodes = scenario.nodes.map((node, index) => Buffer.from((index > 0 ? ',' : '') + JSON.stringify(node)));
  const pieces = [Buffer.from(frame.slice(0, cut)), ...nodes, Buffer.from(frame.slice(cut))];
  const json = new SharedArrayBuffer(pieces.reduce((bytes, piece) => bytes + piece.length, 0));
  const target = Buffer.from(json);
  pieces.reduce((at, piece) => at + piece.copy(target, at), 0);
  return json;
}

/** Sets the outline apart, so that it is never posted along. */
export function unpackScenario({ outline, ...shared }: PackedScenario): SharedScenario {
  outlines.set(shared, outline);
  return shared;
}

export function shareScenario(scenario: Scenario): SharedScenario {
  return unpackScenario(packScenario(scenario));
}

/** The same scenario with another seed, if one is given. No default depends on the seed, so nothing is resolved again. */
export function withSeed(shared: SharedScenario, seed?: number): SharedScenario {
  const outline = scenarioOf(shared);
  if (seed === undefined || seed === outline.seed) return shared;
  const reseeded = { ofId: shared.reseeded?.ofId ?? shared.id, seed: seed + 0 };
  const id = `${reseeded.ofId}/${seed}`;
  return unpackScenario({ id, json: shared.json, reseeded, outline: { ...outline, seed: reseeded.seed } });
}

/** Only on the thread that unpacked it. */
export function scenarioOf(shared: SharedScenario): Outline {
  return outlines.get(shared) as Outline;
}

function nodeOutline(node: ScenarioNode): ScenarioNode {
  const antennas = node.antennas.map((antenna) => ({ ...antenna, pattern: 'isotropic' as const }));
  if (!('track' in node)) return { ...node, antennas };
  return { ...node, antennas, track: { timeS: ends(node.track.timeS), positionM: ends(node.track.positionM) } };
}
