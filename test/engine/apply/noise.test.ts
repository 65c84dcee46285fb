import { createHash } from 'node:crypto';
import { expect, it } from 'vitest';
import { createChannelFilter } from '../../../src/engine/apply/joint-filter.js';
import { createWorld } from '../../../src/model/world.js';
import { resolveScenario } from '../../../src/scenario/resolve.js';
import { instantiateKernel } from '../../../src/wasm/instance.js';
import { APPROACH, bytesOf, randomSignal } from './signals.js';

const COUNT = 400_000;
/** Five standard deviations of a mean of COUNT values of variance 1. */
const SCATTER = 5 / Math.sqrt(COUNT);

function noiseOf(options, { scenario = {}, link = {}, samples = COUNT } = {}) {
  const filter = createChannelFilter(createWorld(resolveScenario({ ...APPROACH, ...scenario })), link);
  return filter.apply(new Float32Array(2 * samples), { noisePowerDb: 0, ...options });
}

/** |mean of a · conj(b)|, over every `stride`-th sample. */
function correlation(a: Float32Array, b: Float32Array, stride = 1): number {
  let [re, im] = [0, 0];
  for (let i = 0; i + 1 < Math.min(a.length, b.length); i += 2 * stride) {
    re += a[i] * b[i] + a[i + 1] * b[i + 1];
    im += a[i + 1] * b[i] - a[i] * b[i + 1];
  }
  return Math.hypot(re, im) / COUNT;
}

/** Threefry-2x32-20, from Salmon et al., "Parallel random numbers: as easy as 1, 2, 3". */
function threefry(key: number[], counter: number[]): number[] {
  const keys = [...key, key[0] ^ key[1] ^ 0x1bd11bda];
  let [a, b] = [counter[0] + key[0], counter[1] + key[1]];
  for (let round = 0; round < 20; round++) {
    const bits = [13, 15, 26, 6, 17, 29, 16, 24][round % 8];
    a = (a + b) | 0;
    b = ((b << bits) | (b >>> (32 - bits))) ^ a;
    const group = (round + 1) / 4;
    if (Number.isInteger(group)) [a, b] = [a + keys[group % 3], b + keys[(group + 1) % 3] + group];
  }
  return [a >>> 0, b >>> 0];
}

it('is the Box–Muller transform of Threefry, also where the index passes 2^32', () => {
  expect(threefry([0, 0], [0, 0])).toEqual([0x6b200159, 0x99ba4efe]);
  expect(threefry([0x13198a2e, 0x03707344], [0x243f6a88, 0x85a308d3])).toEqual([0xc4923a9c, 0x483df7a0]);
  const kernel = instantiateKernel('convolve');
  kernel.memory.grow(2);
  const planes = new Float32Array(kernel.memory.buffer, 65_536, 4000);
  const firstIndex = 5 * 2 ** 32 - 1001;
  kernel.addNoise(planes.byteOffset, 8000, 2000, firstIndex, 123, -456, 1);
  for (let n = 0; n < 2000; n++) {
    const [a, b] = threefry([123, -456], [(firstIndex + n) % 2 ** 32, Math.floor((firstIndex + n) / 2 ** 32)]);
    const [radius, angle] = [Math.sqrt(-Math.log((a + 0.5) / 2 ** 32)), (2 * Math.PI * b) / 2 ** 32];
    const error = Math.hypot(planes[n] - radius * Math.cos(angle), planes[2000 + n] - radius * Math.sin(angle));
    expect(error).toBeLessThan(3e-6);
  }
});

it('has the stated power, and is circular, Gaussian and white', () => {
  const w = noiseOf({ noisePowerDb: -90 }).map((value) => value / 10 ** -4.5);
  const powers = Float64Array.from({ length: COUNT }, (_, n) => w[2 * n] ** 2 + w[2 * n + 1] ** 2);
  expect(Math.abs(correlation(w, w) - 1)).toBeLessThan(SCATTER);
  expect(
    correlation(
      w,
      w.map((_, i) => 1 - (i % 2)),
    ),
  ).toBeLessThan(SCATTER);
  expect(
    correlation(
      w,
      w.map((value, i) => (i % 2 ? -value : value)),
    ),
  ).toBeLessThan(Math.SQRT2 * SCATTER);
  for (const threshold of [0.001, 0.1, 1, 4, 8]) {
    const share = Math.exp(-threshold);
    const above = powers.filter((power) => power > threshold).length / COUNT;
    expect(Math.abs(above - share)).toBeLessThan(SCATTER * Math.sqrt(share * (1 - share)));
  }
  for (const lag of [1, 2, 3, 4, 8, 4096]) expect(correlation(w, w.subarray(2 * lag))).toBeLessThan(SCATTER);
});

it('is independent between seeds, times, links and receive elements', () => {
  const first = noiseOf({ noiseSeed: 1 });
  for (const other of [
    noiseOf({ noiseSeed: 2 }),
    noiseOf({ noiseSeed: 2 ** 32 + 1 }),
    noiseOf({ noiseSeed: 1, timeS: 1 }),
    noiseOf({ noiseSeed: 1 }, { link: { tx: 'rsu' } }),
    noiseOf({}, { scenario: { seed: 2 } }),
  ]) {
    expect(correlation(first, other)).toBeLessThan(SCATTER);
  }
  const nodes = [APPROACH.nodes[0], { ...APPROACH.nodes[1], antennas: [{}, {}] }];
  const pair = noiseOf({}, { scenario: { nodes } });
  expect(correlation(pair, pair.subarray(2), 2)).toBeLessThan(SCATTER);
  expect(Math.abs(correlation(pair.subarray(2), pair.subarray(2), 2) - 1)).toBeLessThan(SCATTER);
});

it('belongs to the instant, and is added to the faded signal', () => {
  const whole = noiseOf({ timeS: 1 }, { samples: 2000 });
  expect(noiseOf({ timeS: 1.0001 }, { samples: 1000 })).toEqual(whole.subarray(2000));

  const filter = createChannelFilter(createWorld(resolveScenario(APPROACH)), { normalize: 'power' });
  const x = randomSignal(2000);
  const sum = filter.apply(x, { timeS: 1 }).map((value, i) => value + whole[i]);
  expect(filter.apply(x, { timeS: 1, noisePowerDb: 0 })).toEqual(sum);
});

it('stays the same from release to release', () => {
  const w = noiseOf({ noiseSeed: 7, timeS: 0.5 }, { samples: 1000 });
  expect(createHash('sha256').update(bytesOf(w)).digest('hex').slice(0, 16)).toBe('60f7795eb03cc53c');
});
