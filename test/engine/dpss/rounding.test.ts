import { expect, it, onTestFinished, vi } from 'vitest';
import { Samples } from '../../../src/engine/dpss/fit/samples.js';
import { createChannelFilter } from '../../../src/index.js';
import { worldOf } from '../frames.js';

it('halves no cell for a misfit that is only the rounding of weak diffuse paths', () => {
  const fits = vi.spyOn(Samples.prototype, 'fits');
  onTestFinished(() => fits.mockRestore());
  const world = worldOf({ preset: 'physical-28ghz', radio: { subcarriers: 500, subcarrierSpacingHz: 120e3 } });
  const filters = ['dpss', 'geometry'].map((engine) => createChannelFilter(world, { engine }));
  const signal = new Float32Array(40_000);
  signal[12] = 1;
  const fast = filters[0].apply(signal, { timeS: 3 });
  // One for each block would do. With cells halved down to single frames it took 73.
  const blocks = fits.mock.calls.filter(([, , fade]) => fade === undefined);
  expect(blocks.length).toBeGreaterThan(0);
  expect(blocks.length).toBeLessThan(10);

  const exact = filters[1].apply(signal.subarray(0, 160), { timeS: 3 });
  const error = Math.max(...exact.map((value, k) => Math.abs(value - fast[k])));
  expect(error).toBeLessThan(2 ** -15 * Math.hypot(...exact));
});
