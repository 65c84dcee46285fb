/** How late a link's paths arrive. */
import { linkSpanS } from '../../scenario/link-ends.js';
import { SPEED_OF_LIGHT_MPS } from '../../scenario/radio.js';
import type { Terminal } from '../antennas/terminal.js';
import type { Link } from '../link.js';
import { distanceM, placeOn } from '../motion/motion.js';
import type { PathArrays } from './path-arrays.js';
import { createTracer, type Tracer } from './trace.js';

/** Paths × instants that one scan may cost. */
const SCAN_BUDGET = 2 ** 16;
const SCAN_STEPS = { least: 4, most: 256 };
/** Each halves the step around the latest instant found. */
const REFINEMENTS = 4;
const MOST_SORTED = 256;
const APART_STEPS = 4096;
/** A pattern can favour a late path over the strong ones by about this factor, the sector element's 30 dB. */
const PATTERN_RANGE = 32;

/**
 * The largest delay that matters on a link: all later paths together are weaker than `tolerance` · L. It is found at
 * instants spread over the link's whole time, with all components. A search among very many paths stops at `enoughS`.
 */
export function largestDelayS(link: Link, tolerance: number, enoughS = Infinity): number {
  const { source } = link;
  const spanS = linkSpanS(link.world.scenario, link.tx.id, link.rx.id);
  if (spanS[0] > spanS[1]) return 0;
  if (source.course === 'tones') return source.latestS({ fromS: spanS[0], toS: spanS[1] });
  if (source.reachM !== undefined) {
    const beforeM = link.delaysFromLos ? 0 : farthestApartM(link, spanS);
    return (beforeM + source.reachM) / SPEED_OF_LIGHT_MPS + apertureDelayS(link);
  }
  const share = (tolerance / (patternRange(link.tx) * patternRange(link.rx))) ** 2;
  // The latest paths are mostly discrete, and being few they can be scanned finely for the instant to begin with.
  const { timeS } = scan(createTracer(link, ['los', 'static', 'mobile']), share, spanS, spanS[1], enoughS);
  return scan(createTracer(link), share, spanS, timeS, enoughS).delayS + apertureDelayS(link);
}

/** The most by which a path between two elements is earlier or later than that between the reference points. */
export function apertureDelayS({ tx, rx }: Link): number {
  return (armM(tx) + armM(rx)) / SPEED_OF_LIGHT_MPS;
}

/** A bound on the distance between the reference points. */
export function farthestApartM({ tx, rx }: Pick<Link, 'tx' | 'rx'>, [fromS, toS]: number[]): number {
  if (tx === rx) return 0;
  const place = ({ motion, reference }: Terminal, timeS: number) =>
    placeOn(motion, reference.offsetM, timeS, new Float64Array(3));
  const stepS = (toS - fromS) / APART_STEPS;
  let farthestM = 0;
  for (let step = 0; step <= APART_STEPS; step++) {
    const timeS = Math.min(toS, fromS + step * stepS);
    farthestM = Math.max(farthestM, distanceM(place(tx, timeS), place(rx, timeS)));
  }
  return farthestM + ((tx.motion.topSpeedMps({ fromS, toS }) + rx.motion.topSpeedMps({ fromS, toS })) * stepS) / 2;
}

function scan({ trace }: Tracer, share: number, [fromS, toS]: number[], firstS: number, enoughS: number) {
  const latest = { delayS: 0, timeS: firstS };
  let count = 0;
  const look = (timeS: number) => {
    if (timeS < fromS || timeS > toS || (latest.delayS >= enoughS && count * SCAN_STEPS.least > SCAN_BUDGET)) return;
    const paths = trace(timeS);
    const delayS = tailStartS(paths, share, latest.delayS);
    count = paths.count;
    if (delayS > latest.delayS) Object.assign(latest, { delayS, timeS });
  };
  look(firstS);
  const steps = Math.min(SCAN_STEPS.most, Math.max(SCAN_STEPS.least, Math.floor(SCAN_BUDGET / count)));
  for (let step = 0; step <= steps; step++) look(Math.min(toS, fromS + ((toS - fromS) * step) / steps));
  for (let halving = 1; halving <= REFINEMENTS; halving++) {
    const stepS = (toS - fromS) / steps / 2 ** halving;
    for (const timeS of [latest.timeS - stepS, latest.timeS + stepS]) look(timeS);
  }
  return latest;
}

/** The least delay, from `leastS` on, after which the paths hold at most `share` of the power. */
function tailStartS(paths: PathArrays, share: number, leastS: number): number {
  const allowed = share * paths.totalPower();
  const powerOf = (some: number[]) => some.reduce((sum, k) => sum + paths.power(k), 0);
  let late: number[] = [];
  for (let k = 0; k < paths.count; k++) if (paths.delayS[k] > leastS) late.push(k);
  if (powerOf(late) <= allowed) return leastS;
  let tail = 0;
  // Sorting a million paths takes longer than tracing them, so the half that holds the answer is found first.
  while (late.length > MOST_SORTED) {
    const middleS = paths.delayS[late[late.length >> 1]];
    const later = late.filter((k) => paths.delayS[k] > middleS);
    const earlier = late.filter((k) => paths.delayS[k] < middleS);
    const beyond = tail + powerOf(later);
    if (beyond > allowed) {
      late = later;
      continue;
    }
    tail = beyond + powerOf(late.filter((k) => paths.delayS[k] === middleS));
    if (tail > allowed) return middleS;
    late = earlier;
  }
  for (const k of late.sort((a, b) => paths.delayS[b] - paths.delayS[a])) {
    tail += paths.power(k);
    if (tail > allowed) return paths.delayS[k];
  }
  return leastS;
}

function patternRange({ elements }: Terminal): number {
  return elements.every(({ pattern }) => pattern.kind === 'isotropic') ? 1 : PATTERN_RANGE;
}

function armM({ elements, reference }: Terminal): number {
  return Math.max(...elements.map(({ offsetM }) => distanceM(offsetM, reference.offsetM)));
}
