/** Gives a delay line's element pairs the Kronecker correlation of its two ends. */
import { type Correlation, correlationRoot, type Root } from '../../scenario/correlation.js';
import type { Terminal } from '../antennas/terminal.js';
import type { ToneTap } from '../paths/path-source.js';
import { type Complexes, complexes } from '../paths/path-source.js';
import { permutation, type Random } from '../random.js';

/** The taps between an element of the first end and one of the second, made from those of one pair. Rays stay as they are. */
export function correlatedTaps(taps: ToneTap[], correlation: Correlation, ends: Terminal[], random: Random) {
  const [firsts, seconds] = ends.map(({ elements }) => elements.length);
  const roots = [correlationRoot(correlation, 'tx', firsts), correlationRoot(correlation, 'rx', seconds)];
  const mixed = taps.map((tap) => {
    const tones = tap.dopplerHz.length;
    if (tones === 1) return undefined;
    const gains = uncorrelated(tap, firsts * seconds, random);
    mix(gains, roots[0], seconds * tones);
    mix(gains, roots[1], tones);
    return gains;
  });
  return (first: number, second: number): ToneTap[] =>
    taps.map((tap, k) => {
      const gains = mixed[k];
      const from = (first * seconds + second) * tap.dopplerHz.length;
      const to = from + tap.dopplerHz.length;
      return gains ? { ...tap, gainRe: gains.re.subarray(from, to), gainIm: gains.im.subarray(from, to) } : tap;
    });
}

/**
 * [pair][tone]. The pairs share the Doppler shifts, and their phases are rows of a shuffled Fourier matrix. Those are
 * orthogonal, so even one seed has the correlation over time. Once the rows run out, new phases are drawn.
 */
function uncorrelated({ gainRe, gainIm }: ToneTap, pairs: number, random: Random): Complexes {
  const tones = gainRe.length;
  const amplitude = Math.hypot(gainRe[0], gainIm[0]);
  const gains = complexes(pairs * tones);
  for (let first = 0; first < pairs; first += tones) {
    for (const [tone, column] of permutation(tones, random).entries()) {
      const turns = random.uniform();
      for (let pair = first; pair < Math.min(pairs, first + tones); pair++) {
        const phaseRad = 2 * Math.PI * (turns + ((pair * column) % tones) / tones);
        gains.re[pair * tones + tone] = amplitude * Math.cos(phaseRad);
        gains.im[pair * tones + tone] = amplitude * Math.sin(phaseRad);
      }
    }
  }
  return gains;
}

/** Multiplies by a root, in place, along the axis whose entries lie `stride` apart. */
function mix({ re, im }: Complexes, root: Root, stride: number): void {
  const size = root.re.length;
  for (let block = 0; block < re.length; block += size * stride) {
    for (let first = block; first < block + stride; first++) {
      for (let row = size - 1; row >= 0; row--) {
        let [sumRe, sumIm] = [0, 0];
        for (let column = 0, at = first; column <= row; column++, at += stride) {
          sumRe += root.re[row][column] * re[at] - root.im[row][column] * im[at];
          sumIm += root.re[row][column] * im[at] + root.im[row][column] * re[at];
        }
        re[first + row * stride] = sumRe;
        im[first + row * stride] = sumIm;
      }
    }
  }
}
