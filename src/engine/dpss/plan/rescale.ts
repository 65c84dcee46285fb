/** Float32 cannot hold the power of very weak or very strong paths, so their gains are scaled by a power of two. */
import { type Spreading, spreadingAmplitude } from '../../../model/factors/spreading.js';
import type { Link } from '../../../model/link.js';
import { distanceM, type Mover } from '../../../model/motion/motion.js';
import type { PathSets, RaySource } from '../../../model/paths/path-source.js';
import type { Component } from '../../../scenario/components.js';
import { linkSpanS } from '../../../scenario/link-ends.js';

/** A largest gain within this many octaves of 1 is left as it is. */
const USUAL_OCTAVES = 20;
/** A level that distance has brought below this is lifted to it, well above the 1e-14 at which fits give up. */
const LEAST_LEVEL_OCTAVES = -34;
/** With a larger gain, a path could matter although its spreading alone is too small for float32. */
const MOST_GAIN_OCTAVES = 50;
/** The level is guessed from so many paths of each set, at so many instants. */
const [GUESSING_PATHS, GUESSING_INSTANTS] = [32, 3];

/** The same link with its gains times `factor`. Only paths that never change can be extreme. */
export function rescaled(link: Link, components: readonly Component[]): { link: Link; factor: number } {
  const { source } = link;
  if (source.course !== 'rays' || !source.unchanging) return { link, factor: 1 };
  const always = { fromS: link.world.scenario.startS, toS: link.world.scenario.startS };
  const all = source.select({ components, txSlantRad: 0, rxSlantRad: 0 })(always);
  const gain = Math.round(Math.log2(largestGain(all)));
  const usual = Math.abs(gain) <= USUAL_OCTAVES ? 0 : -gain;
  const level = Math.round(Math.log2(lowestLevel(link, all)));
  const factor = 2 ** Math.min(Math.max(usual, LEAST_LEVEL_OCTAVES - level), MOST_GAIN_OCTAVES - gain);
  if (factor === 1 || !Number.isFinite(factor)) return { link, factor: 1 };
  const select: RaySource['select'] = (query) => {
    const sets = scaled(source.select(query)(always), factor);
    return () => sets;
  };
  return { link: { ...link, source: { ...source, select } }, factor };
}

/** The strongest of a few paths, at the instant where that is the weakest. It decides speed alone. */
function lowestLevel({ world, tx, rx }: Link, { rays, clouds }: PathSets): number {
  const [fromS, toS] = linkSpanS(world.scenario, tx.id, rx.id);
  const few = <Path>(paths: ArrayLike<Path>) => {
    const count = Math.min(GUESSING_PATHS, paths.length);
    return Array.from({ length: count }, (_, k) => paths[Math.floor((k * paths.length) / count)]);
  };
  const levels = Array.from({ length: GUESSING_INSTANTS }, (_, instant) => {
    const timeS = fromS + ((toS - fromS) * instant) / (GUESSING_INSTANTS - 1);
    const placeOf = (mover: Mover) => mover.positionM(timeS, new Float64Array(3));
    const [txM, rxM] = [placeOf(tx.motion), placeOf(rx.motion)];
    const size = (re: number, im: number, law: Spreading, viaM: ArrayLike<number>) =>
      Math.hypot(re, im) * spreadingAmplitude(law, distanceM(txM, viaM), distanceM(rxM, viaM));
    return Math.max(
      0,
      ...few(rays).map(({ gainRe, gainIm, spreading, via }) =>
        size(gainRe, gainIm, spreading, via ? placeOf(via.motion) : rxM),
      ),
      ...few(clouds).flatMap(({ points: { members, gainRe, gainIm, xM, yM, zM }, spreading }) =>
        few(members).map((row) => size(gainRe[row], gainIm[row], spreading, [xM[row], yM[row], zM[row]])),
      ),
    );
  });
  return Math.min(...levels) || 1;
}

function largestGain({ rays, clouds }: PathSets): number {
  let largest = 0;
  for (const { gainRe, gainIm } of rays) largest = Math.max(largest, Math.abs(gainRe), Math.abs(gainIm));
  for (const { points } of clouds) {
    for (const row of points.members)
      largest = Math.max(largest, Math.abs(points.gainRe[row]), Math.abs(points.gainIm[row]));
  }
  return largest;
}

function scaled({ rays, clouds }: PathSets, factor: number): PathSets {
  const times = (gains: Float64Array) => gains.map((gain) => gain * factor);
  return {
    rays: rays.map((ray) => ({ ...ray, gainRe: ray.gainRe * factor, gainIm: ray.gainIm * factor })),
    clouds: clouds.map(({ points, ...cloud }) => ({
      ...cloud,
      points: { ...points, gainRe: times(points.gainRe), gainIm: times(points.gainIm) },
    })),
  };
}
