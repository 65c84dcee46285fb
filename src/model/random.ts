import { hash } from 'node:crypto';
import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { xoroshiro128plusFromState } from 'pure-rand/generator/xoroshiro128plus';

export interface Random {
  /** In [0, 1). */
  uniform(): number;
  /** Zero mean, unit variance. */
  gaussian(): number;
  exponential(mean: number): number;
}

/**
 * The stream of this name under this seed. Hashing both makes any two streams unrelated, however alike their names.
 * Stored scenarios rest on every name and on the order of every draw: never change them.
 */
export function randomStream(seed: number, ...name: (string | number)[]): Random {
  const digest = hash('sha256', JSON.stringify([seed, ...name]), 'buffer');
  const generator = xoroshiro128plusFromState([0, 4, 8, 12].map((at) => digest.readInt32LE(at)));
  const uniform = () => uniformFloat64(generator);
  const exponential = (mean: number) => -mean * Math.log(1 - uniform());
  return { uniform, exponential, gaussian: () => Math.sqrt(exponential(2)) * Math.cos(2 * Math.PI * uniform()) };
}

/** 0 to count − 1, in a random order. */
export function permutation(count: number, random: Random): number[] {
  const order: number[] = [];
  for (let k = 0; k < count; k++) {
    const place = Math.floor(random.uniform() * (k + 1));
    order.push(order[place] ?? k);
    order[place] = k;
  }
  return order;
}
