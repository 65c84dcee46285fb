import { expect, it } from 'vitest';
import { phasors } from '../../../src/model/sources/waves/phasors.js';

it('gives the cosine and sine of any number of turns, to rounding', () => {
  const turns = Float64Array.from({ length: 4001 }, (_, k) => (k - 2000) / 1024 + (k % 3 ? 1e-4 * Math.sin(k) : 0));
  const { re, im } = phasors(turns, 1, 0.25);
  const errors = turns.map((turn, k) =>
    Math.hypot(re[k] + Math.sin(2 * Math.PI * turn), im[k] - Math.cos(2 * Math.PI * turn)),
  );
  expect(Math.max(...errors)).toBeLessThan(4e-15);
  expect(phasors(Float64Array.of(-1e-20, 2 ** 40)).re).toEqual(Float64Array.of(1, 1));
});
