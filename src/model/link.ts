import type { Warning } from '../scenario/errors.js';
import { linkEnds } from '../scenario/link-ends.js';
import type { Scenario, ScenarioNode } from '../scenario/schema.js';
import { createTerminal, type Terminal } from './antennas/terminal.js';
import type { LinkState, PathSource } from './paths/path-source.js';
import type { LaidRoad, TrafficBody } from './scene/layout.js';

/** Of the link between the first elements of two nodes. */
export interface LinkLevel {
  readonly state: LinkState;
  /** The local mean of |H|², and its mean over the subcarriers. */
  readonly gain: number;
  readonly fadedGain?: number;
}

/** Measures links at one instant, to within 0.1 dB of their paths. A level holds both ways, whatever else is measured. */
export interface Survey {
  /** `undefined` if the link has to be traced. */
  measure(one: Terminal, other: Terminal, fading: boolean): LinkLevel | undefined;
}

/** What a model makes of a scenario. One world serves all its links. */
export interface World {
  readonly scenario: Scenario;
  /** The point of a node at which paths are listed and delays are counted. */
  readonly reference: 'origin' | 'first element';
  /** Whether it has paths that reflect, which a list of paths then counts. */
  readonly reflects: boolean;
  /** About how much memory it holds, for caches. */
  readonly bytes: number;
  pathSource(tx: Terminal, rx: Terminal): PathSource;
  /**
   * The same place with another scenario's nodes and times. Their bodies fade in and out over `fadeS` outside their tracks. A world whose
   * paths depend on a link's two ends alone needs none.
   */
  withNodes?(staged: Scenario, fadeS: number): World;
  /** If it has a quicker way to the levels of many links than tracing each. */
  survey?(timeS: number): Survey;
  /** Every scatterer, in the shape that a scenario takes. */
  listScatterers(): object[];
  /** For a map, where the model has them. */
  listRoads?(): LaidRoad[];
  listTraffic?(link: Link, timeS: number): TrafficBody[];
  isIndoors?(placeM: readonly number[]): boolean;
  /** What a user should know of this model's world, and of its default link. */
  warnings(link: Link): (Warning | undefined)[];
}

/** An ordered pair of nodes, with the paths between them. For a radar, `tx` and `rx` are one object. */
export interface Link {
  readonly world: World;
  readonly tx: Terminal;
  readonly rx: Terminal;
  readonly source: PathSource;
  /** Whether delays count from the line between the reference points, and not from 0. */
  readonly delaysFromLos: boolean;
}

/** The link between two nodes: by default, from the first to the second. */
export function createLink(world: World, txId?: string, rxId?: string): Link {
  const [txNode, rxNode]: (ScenarioNode | undefined)[] = linkEnds(world.scenario, txId, rxId);
  const tx = createTerminal(txNode, world.reference);
  const rx = txNode && txNode === rxNode ? tx : createTerminal(rxNode, world.reference);
  return linkBetween(world, tx, rx);
}

export function linkBetween(world: World, tx: Terminal, rx: Terminal): Link {
  const delaysFromLos = world.scenario.radio.delayReference === 'los' && tx !== rx;
  return { world, tx, rx, source: world.pathSource(tx, rx), delaysFromLos };
}

export function elementCounts({ rx, tx }: Link): { rx: number; tx: number } {
  return { rx: rx.elements.length, tx: tx.elements.length };
}
