/** The levels of many links at one instant. */
import { createTerminal, type Terminal } from '../../model/antennas/terminal.js';
import { type Link, type LinkLevel, linkBetween, type World } from '../../model/link.js';
import type { PathArrays } from '../../model/paths/path-arrays.js';
import { createTracer } from '../../model/paths/trace.js';
import { COMPONENTS } from '../../scenario/components.js';
import type { Radio } from '../../scenario/radio.js';
import { addPaths } from '../reference/direct-sum.js';
import { LINK_STATES } from './options.js';
import type { Pairs } from './pairs.js';

/** A pair's numbers: the index of its state, its gain and its faded gain, from the first node and then to it. */
export const READING = { state: 0, gain: 1, faded: 2, back: 3, length: 6 };

/** The readings of the pairs from `from` up to `to`. None depends on which others are measured. */
export function measurePairs(
  world: World,
  timeS: number,
  pairs: Pairs,
  fading: boolean,
  [from, to] = [0, pairs.first.length],
): Float64Array {
  const terminals = new Array<Terminal>(world.scenario.nodes.length);
  for (const index of new Set([...pairs.first.slice(from, to), ...pairs.second.slice(from, to)]))
    terminals[index] = createTerminal(world.scenario.nodes[index], world.reference);
  const survey = from < to ? world.survey?.(timeS) : undefined;
  const trace = (tx: Terminal, rx: Terminal) => traceLevel(linkBetween(world, tx, rx), timeS, fading);
  const readings = new Float64Array((to - from) * READING.length);
  // A function of its own for each pair: with all in one, V8 compiled that anew at step after step.
  pairs.first.slice(from, to).forEach((first, k) => {
    const second = pairs.second[from + k];
    const at = k * READING.length;
    const both = survey?.measure(terminals[first], terminals[second], fading);
    if (pairs.wants(first, second)) write(readings, at, both ?? trace(terminals[first], terminals[second]));
    if (pairs.wants(second, first))
      write(readings, at + READING.back, both ?? trace(terminals[second], terminals[first]));
  });
  return readings;
}

function write(readings: Float64Array, at: number, { state, gain, fadedGain = 0 }: LinkLevel): void {
  readings[at + READING.state] = LINK_STATES.indexOf(state);
  readings[at + READING.gain] = gain;
  readings[at + READING.faded] = fadedGain;
}

/** From the link's own paths. */
export function traceLevel(link: Link, timeS: number, fading: boolean): LinkLevel {
  const { source } = link;
  const state = source.state?.(timeS);
  const known = state && !fading && source.course === 'tones' ? source.meanPower?.(timeS) : undefined;
  if (state && known !== undefined) return { state, gain: known };
  const paths = createTracer(link).trace(timeS, { tx: 0, rx: 0 });
  const hasDirect = paths.kinds.subarray(0, paths.count).includes(COMPONENTS.indexOf('los'));
  return {
    state: state ?? (hasDirect ? 'los' : 'nlos'),
    gain: paths.meanPower(),
    fadedGain: fading ? bandPower(paths, link.world.scenario.radio) : undefined,
  };
}

/** The mean of |H|² over the subcarriers. */
function bandPower(paths: PathArrays, radio: Radio): number {
  const bins = radio.subcarriers;
  const row = new Float64Array(2 * bins);
  addPaths(paths, radio, { rx: 1, tx: 1, symbols: 1, bins, firstBin: -Math.floor(bins / 2), domain: 'frequency' }, row);
  return row.reduce((sum, part) => sum + part * part, 0) / bins;
}
