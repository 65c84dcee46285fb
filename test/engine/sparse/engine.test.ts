import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { LoneFrames } from '../../../src/engine/sparse/frames.js';
import { createEngine, floatsPerFrame, frameCount } from '../../../src/index.js';
import { render, worldOf, worstShare } from '../frames.js';
import { PHYSICAL_SCENES } from '../physical-scenes.js';
import { SCENES } from '../scenes.js';

// CONTRIBUTING.md shows how to search further.
const seed = Number(process.env.PROLATE_TEST_SEED ?? 1);
const numRuns = Number(process.env.PROLATE_TEST_RUNS ?? 5);

const bytes = (floats) => Buffer.from(floats.buffer, floats.byteOffset, floats.byteLength);

/** Frames that are handed to `dpss` would pass unseen, so the tests count those that are not. */
const tries = vi.spyOn(LoneFrames.prototype, 'render');
const ownFrames = () => tries.mock.results.filter(({ value }) => value).length;
afterEach(() => tries.mockClear());

const { 'tapped delay lines': delayLines, ...others } = { ...SCENES, ...PHYSICAL_SCENES };
const withRays = Object.entries(others).filter(([name]) => !/delay lines|drops|own taps/.test(name));

it.each(withRays)('keeps the tolerance on random %s, with the same bytes however it is asked', (name, scenes) => {
  const holds = ({ input, options: given, places }) => {
    const [world, options] = [worldOf(input), { ...given, engine: 'sparse' }];
    const frames = places.map((place) => Math.floor(place * (frameCount(world.scenario) - 1)));
    expect(worstShare(world, options, frames)).toBeLessThanOrEqual(1);

    const [first, last] = [Math.min(...frames), Math.max(...frames)];
    const engine = createEngine(world, options);
    const both = render(engine, first, first < last ? 2 : 1, Math.max(1, last - first));
    const alone = render(createEngine(worldOf(input), options), last);
    expect(bytes(both.subarray(-floatsPerFrame(engine.shape))).equals(bytes(alone))).toBe(true);
  };
  fc.assert(fc.property(scenes, holds), { seed, numRuns, endOnFailure: true });
  if (!/wide bands/.test(name)) expect(ownFrames()).toBeGreaterThan(0);
});

it('hands a town’s frames to dpss, whose bytes they then have', () => {
  const world = worldOf({ preset: 'physical-canyon', radio: { symbolsPerFrame: 2 } });
  const [sparse, dense] = ['sparse', 'dpss'].map((engine) => render(createEngine(world, { engine }), 100));
  expect(sparse).toEqual(dense);
  expect(sparse.every(Number.isFinite)).toBe(true);
});

it('gives the bytes of dpss for paths without a place', () => {
  for (const { input, options } of fc.sample(delayLines, { seed, numRuns: 2 })) {
    const [sparse, dense] = ['sparse', 'dpss'].map((engine) => createEngine(worldOf(input), { ...options, engine }));
    expect(render(sparse, 0)).toEqual(render(dense, 0));
  }
});

describe('computes frames itself', () => {
  const holds = (world, options, frames) => {
    expect(worstShare(world, { ...options, engine: 'sparse' }, frames)).toBeLessThanOrEqual(1);
    expect(ownFrames()).toBe(frames.length);
  };

  it.each([
    ['paper', { tolerance: 1e-5 }],
    ['highway-oncoming', { domain: 'taps' }],
    ['physical-convoy', { normalize: 'power' }],
  ])('on %s with %j', (preset, options) => holds(worldOf({ preset }), options, [12_162]));

  it('where all paths lie in the fade at the world’s reach', () => {
    const scatterers = Array.from({ length: 40 }, (_, k) => ({ kind: 'diffuse', positionM: [38 + k / 3, 3, 1] }));
    const environment = { model: 'physical', setting: 'open', roads: [], reachM: 60, scatterers };
    const nodes = [
      { id: 'a', positionM: [0, 0], velocityMps: [-30, 0], antennas: [{ offsetM: [0, 0, 1] }, { offsetM: [2, 0, 1] }] },
      { id: 'b', positionM: [15, 0], velocityMps: [-40, 0] },
    ];
    holds(worldOf({ durationS: 1, nodes, environment }), { components: ['diffuse'] }, [0, 200, 500]);
  });

  it('where a node passes through a diffuse scatterer, and across its floor of 1 m', () => {
    const scatterers = Array.from({ length: 20 }, (_, k) => ({ positionM: [0, 3 * k], law: 'distance-product' }));
    const nodes = [
      { id: 'a', positionM: [-2, 0], velocityMps: [40, 0] },
      { id: 'b', positionM: [30, 5] },
    ];
    holds(worldOf({ durationS: 1, nodes, environment: { model: 'empty', scatterers } }), {}, [84, 160, 168, 169]);
  });

  it('where the edge of a narrow notch sweeps over the diffuse scatterers', () => {
    const horizontal = { angleDeg: [0, 88, 89, 90, 91, 92, 180], lossDb: [0, 0, 0, 40, 0, 0, 0] };
    const antennas = [{ pattern: { peakGainDbi: 0, horizontal, vertical: { angleDeg: [0], lossDb: [0] } } }];
    const scatterers = Array.from({ length: 20 }, (_, k) => ({ positionM: [k / 500, 3 + k / 10] }));
    const nodes = [
      { id: 'a', positionM: [-0.2, 0], velocityMps: [40, 0], antennas },
      { id: 'b', positionM: [30, 5] },
    ];
    const environment = { model: 'empty', los: { enabled: false }, scatterers };
    holds(worldOf({ durationS: 1, nodes, environment }), {}, [9, 12, 15, 17, 18]);
  });

  it('where a row of posts adds in phase just outside the band, at an alias of a coarse grid', () => {
    const radio = { subcarriers: 33, subcarrierSpacingHz: 3e5, symbolsPerFrame: 1 };
    const nodes = [
      { id: 'a', positionM: [-30, 0] },
      { id: 'b', positionM: [0, 0] },
    ];
    // 1/64 of the tolerance asks for 6.483 rows to a sample, and the band's edge lies 4.8 MHz below that rate.
    const apartM = 299_792_458 / (2 * (5.9e9 + 6.483 * 9.9e6 - 4.8e6));
    const scatterers = Array.from({ length: 4000 }, (_, k) => ({ positionM: [60 + k * apartM, 0], exponent: 0 }));
    const environment = { model: 'empty', los: { enabled: false }, scatterers };
    const share = worstShare(worldOf({ durationS: 1, nodes, radio, environment }), { engine: 'sparse' }, [0]);
    expect(share).toBeLessThanOrEqual(1 / 3);
    expect(ownFrames()).toBe(1);
  });

  it('in a long frame, as a node starts from rest', () => {
    const timeS = [0, 0.5, 1, 1.5, 2];
    const nodes = [
      { id: 'a', track: { timeS, positionM: timeS.map((t) => [3 * t * t, 0]) } },
      { id: 'b', positionM: [30, 5] },
    ];
    const radio = { symbolsPerFrame: 200, symbolPeriodS: 5e-4, subcarriers: 5 };
    holds(worldOf({ durationS: 2, nodes, radio, environment: { diffuse: { count: 100 } } }), {}, [0, 7]);
  });
});

describe('holds the tolerance where float32 sums would not', () => {
  const nodes = [
    { id: 'a', positionM: [-30, 0], velocityMps: [20, 0] },
    { id: 'b', positionM: [0, 3] },
  ];
  const radio = { symbolsPerFrame: 3, subcarriers: 4, subcarrierSpacingHz: 2.5e6 };
  const strong = { positionM: [10, 9] };
  const weak = { positionM: [10, 9.001], gain: [1e-4, 0] };
  const moving = (scatterer) => ({ ...scatterer, velocityMps: [10, 0] });

  it.each([
    ['paths in phase', Array(900).fill(strong)],
    ['weak paths beside a strong one', [strong, ...Array(3000).fill(weak)]],
    ['the same as they move', [strong, ...Array(1000).fill(weak)].map(moving)],
    ['gains of 1e-25', Array.from({ length: 20 }, (_, k) => ({ positionM: [k, 9], gain: [1e-25, 0] }))],
  ])('%s', (_, scatterers) => {
    const environment = { model: 'empty', los: { enabled: false }, scatterers };
    const world = worldOf({ durationS: 1, nodes, radio, environment });
    expect(worstShare(world, { engine: 'sparse', tolerance: 1e-5 }, [5, 20_000])).toBeLessThanOrEqual(1);
  });
});
