/** Which nodes have links at an instant. */
import { createMotion, placeOn } from '../../model/motion/motion.js';
import { checkLimit, LIMITS } from '../../scenario/limits.js';
import { existsDuring } from '../../scenario/link-ends.js';
import type { ScenarioNode } from '../../scenario/schema.js';
import { type LinkChoice, namedEnds } from './options.js';

/** Pairs of nodes, as indices into their list. Neighbours in space are near each other here, so a run of pairs shares its work. */
export interface Pairs {
  readonly first: number[];
  readonly second: number[];
  readonly distanceM: number[];
  /** A pair has one link, or one each way. */
  readonly links: number;
  /** How many nodes are there. */
  readonly present: number;
  wants(tx: number, rx: number): boolean;
}

interface End {
  readonly index: number;
  readonly xM: number;
  readonly yM: number;
  readonly zM: number;
  alongM: number;
}

const placeM = new Float64Array(3);

export function choosePairs(nodes: readonly ScenarioNode[], timeS: number, choice: LinkChoice): Pairs {
  const [sends, hears] = namedEnds(choice).map((ids) => {
    const named = new Set(ids);
    return nodes.map(({ id }) => !ids || named.has(id));
  });
  const placed: End[] = [];
  for (const [index, node] of nodes.entries()) {
    if (!existsDuring(node, timeS, timeS)) continue;
    placeOn(createMotion(node), node.antennas[0].offsetM, timeS, placeM);
    placed.push({ index, xM: placeM[0], yM: placeM[1], zM: placeM[2], alongM: Number.NaN });
  }
  const ends = placed.filter(({ index }) => sends[index] || hears[index]);
  const spreadM = (axis: 'xM' | 'yM') =>
    ends.reduce((most, end) => Math.max(most, Math.abs(end[axis] - ends[0][axis])), 0);
  const axis = spreadM('xM') >= spreadM('yM') ? 'xM' : 'yM';
  for (const end of ends) end.alongM = end[axis];
  ends.sort((a, b) => a.alongM - b.alongM);
  return pairUp(ends, sends, hears, choice.rangeM ?? Infinity, placed.length);
}

/** Of ends in their order along an axis. */
function pairUp(ends: End[], sends: boolean[], hears: boolean[], rangeM: number, present: number): Pairs {
  const wants = (tx: number, rx: number) => sends[tx] && hears[rx];
  const pairs = { first: [] as number[], second: [] as number[], distanceM: [] as number[], links: 0, present, wants };
  // A node that only sends looks among those that hear, and so on: one sender among thousands then costs no square.
  const [senders, hearers] = [sends, hears].map((role) => ends.filter(({ index }) => role[index]));
  const passed = { ends: 0, senders: 0, hearers: 0 };
  for (const a of ends) {
    passed.ends++;
    if (sends[a.index]) passed.senders++;
    if (hears[a.index]) passed.hearers++;
    const among = wants(a.index, a.index) ? 'ends' : sends[a.index] ? 'hearers' : 'senders';
    const others = { ends, senders, hearers }[among];
    for (let next = passed[among]; next < others.length && others[next].alongM - a.alongM <= rangeM; next++) {
      const b = others[next];
      const distanceM = Math.sqrt((a.xM - b.xM) ** 2 + (a.yM - b.yM) ** 2 + (a.zM - b.zM) ** 2);
      if (distanceM > rangeM) continue;
      pairs.first.push(a.index);
      pairs.second.push(b.index);
      pairs.distanceM.push(distanceM);
      pairs.links += Number(wants(a.index, b.index)) + Number(wants(b.index, a.index));
    }
    const remedy = 'give a shorter rangeM, or name fewer nodes in tx and rx';
    checkLimit(pairs.links, LIMITS.linksAtOnce, '/rangeM', 'or more links at one instant', remedy);
  }
  return pairs;
}
