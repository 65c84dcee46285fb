import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createEngine, floatsPerFrame, frameCount } from '../../src/index.js';
import { PRESETS } from '../../src/scenario/presets.js';
import { SPREAD } from '../server/client.js';
import { render, worldOf, worstShare } from './frames.js';
import { PHYSICAL_SCENES } from './physical-scenes.js';
import { SCENES } from './scenes.js';

// CONTRIBUTING.md shows how to search further.
const seed = Number(process.env.PROLATE_TEST_SEED ?? 1);
const numRuns = Number(process.env.PROLATE_TEST_RUNS ?? 40);

const framesAt = (world, places) => places.map((place) => Math.floor(place * (frameCount(world.scenario) - 1)));
const bytes = (floats) => Buffer.from(floats.buffer, floats.byteOffset, floats.byteLength);

describe.each(Object.entries({ ...SCENES, ...PHYSICAL_SCENES }))('dpss on random %s', (_, scenes) => {
  it('keeps every sample within the tolerance of geometry', () => {
    const holds = ({ input, options, places }) => {
      const world = worldOf(input);
      expect(worstShare(world, options, framesAt(world, places))).toBeLessThanOrEqual(1);
    };
    fc.assert(fc.property(scenes, holds), { seed, numRuns, endOnFailure: true });
  });

  it('gives a frame the same bytes in a run, by strides, backward and from a new engine', () => {
    const holds = ({ input, options, places }) => {
      const world = worldOf(input);
      const [start, ...elsewhere] = framesAt(world, places);
      const count = Math.min(13, frameCount(world.scenario) - start);
      const engine = createEngine(world, options);
      const floats = floatsPerFrame(engine.shape);
      const run = render(engine, start, count);
      const same = (frames, k, of) =>
        bytes(frames.subarray(k * floats, (k + 1) * floats)).equals(
          bytes(run.subarray(of * floats, (of + 1) * floats)),
        );
      for (const frame of elsewhere) render(engine, frame);
      for (let k = count - 1; k >= 0; k -= 5) expect(same(render(engine, start + k), 0, k)).toBe(true);
      const strided = render(createEngine(world, options), start + ((count - 1) % 4), Math.ceil(count / 4), 4);
      expect(same(strided, Math.ceil(count / 4) - 1, count - 1)).toBe(true);
    };
    fc.assert(fc.property(scenes, holds), { seed: seed + 1, numRuns: numRuns / 4, endOnFailure: true });
  });
});

it('dpss-frame keeps within the tolerance of soce where things coincide', () => {
  const holds = ({ input, options, places }) => {
    const world = worldOf(input);
    expect(worstShare(world, { ...options, engine: 'dpss-frame' }, framesAt(world, places))).toBeLessThanOrEqual(1);
  };
  fc.assert(fc.property(SCENES.coincidences, holds), { seed, numRuns, endOnFailure: true });
});

describe('dpss', () => {
  it.each(Object.keys(PRESETS))('holds the tolerance on %s, in the middle and at both ends', (preset) => {
    const world = worldOf({ preset });
    const frames = frameCount(world.scenario);
    // On a wide grid the direct sum takes seconds a frame.
    const checked = world.scenario.radio.subcarriers > 64 ? [frames >> 1] : [0, frames >> 1, frames - 1];
    expect(worstShare(world, {}, checked)).toBeLessThanOrEqual(1);
  });

  it('gives a frame the same bytes after another block has found that a fit which they share fails', () => {
    const world = worldOf({ preset: 'physical-convoy' });
    const engine = createEngine(world);
    render(engine, 24_320);
    expect(bytes(render(engine, 24_275)).equals(bytes(render(createEngine(world), 24_275)))).toBe(true);
  });

  const parked = [
    { id: 'a', positionM: [-30, 0], velocityMps: [20, 0] },
    { id: 'b', positionM: [0, 3] },
  ];
  const listing = (scatterers, nodes = parked) =>
    worldOf({ durationS: 1, nodes, environment: { model: 'empty', los: { enabled: false }, scatterers } });

  it.each([0, 10])('holds it where many paths add in phase, far above their level, at %d m/s', (speedMps) => {
    for (const count of [20, 40, 70, 100, 190, 250, 900]) {
      const world = listing(Array(count).fill({ positionM: [10, 9], velocityMps: [speedMps, 0], gain: [0.7, 0.1] }));
      expect(worstShare(world, { tolerance: 1e-5 }, [100, 1000, 3000]), `${count} paths`).toBeLessThanOrEqual(1);
    }
  });

  it.each([
    ['at one spot', () => [10, 9]],
    ['on the line between the nodes', (k) => [-20 + k / 250, 0]],
  ])('needs no fall-back for 4,000 paths in phase %s, and sums them at few instants', (_, placeOf) => {
    const scatterers = Array.from({ length: 4000 }, (_, k) => ({ positionM: placeOf(k), exponent: 0 }));
    const world = listing(scatterers, [
      { ...parked[0], positionM: [-60, 0] },
      { id: 'b', positionM: [0, 0] },
    ]);
    expect(worstShare(world, {}, [1000, 1031])).toBeLessThanOrEqual(1);
    const engine = createEngine(world);
    render(engine, 1024, 64);
    expect(engine.detours.directInstants).toBeGreaterThan(0);
    expect(engine.detours.directInstants).toBeLessThan((64 * 37) / 20);
  });

  it('needs no direct sum for 4,000 gains of 1e-15', () => {
    const world = listing(
      Array.from({ length: 4000 }, (_, k) => ({ positionM: [k / 8 - 250, 12 + (k % 7)], gain: [1e-15, 0] })),
    );
    expect(worstShare(world, {}, [1000])).toBeLessThanOrEqual(1);
    const engine = createEngine(world);
    render(engine, 0, 300);
    expect(engine.detours).toEqual({ fallBackFrames: 0, directInstants: 0 });
  });

  it('needs no direct sum for the roadside of a road that lies 30 km away', () => {
    const nodes = parked.map((node) => ({ ...node, positionM: [node.positionM[0], 30_000] }));
    const world = worldOf({ preset: 'highway-v2i', nodes, environment: { diffuse: { count: 200 } } });
    const options = { components: ['diffuse'] };
    expect(worstShare(world, options, [1000])).toBeLessThanOrEqual(1);
    const engine = createEngine(world, options);
    render(engine, 0, 300);
    expect(engine.detours.directInstants).toBe(0);
  });

  it('counts the frames that it gives up on', () => {
    expect(worstShare(worldOf(SPREAD), {}, [5, 6], { fallBacks: 2 })).toBe(0);
  });

  it('holds it on taps of diffuse paths that spread over more samples than a grid of delays holds', () => {
    const scatterers = Array.from({ length: 40 }, (_, k) => ({ positionM: [0, 2e4 * (k + 1)], exponent: 0 }));
    expect(worstShare(listing(scatterers), { domain: 'taps', maxDelayS: 2e-4 }, [5, 6])).toBeLessThanOrEqual(1);
  });

  it('holds it at the corner of the shadowing, where nodes pass through each other and their antennas do not', () => {
    const world = worldOf({
      seed: 3,
      durationS: 2,
      radio: { delayReference: 'absolute', subcarriers: 4, symbolsPerFrame: 8, framePeriodS: 296e-6 },
      nodes: [
        { id: 'a', positionM: [-3.0009, 0], velocityMps: [3, 0], antennas: [{ offsetM: [0, 1, 2.5] }] },
        { id: 'b', positionM: [0, 0] },
      ],
      environment: { model: 'highway', static: { count: 0 }, mobile: { count: 0 }, diffuse: { count: 0 } },
    });
    expect(worstShare(world, { tolerance: 1e-5 }, [3378, 3379, 3380, 3381])).toBeLessThanOrEqual(1);
  });

  it('holds it where one of many elements, far from the others, has nearly all the power', () => {
    const antennas = Array.from({ length: 16 }, (_, k) => ({ offsetM: [0, 40 * k, 0] }));
    const scatterers = Array.from({ length: 40 }, (_, k) => ({
      positionM: [k / 4, 6],
      exponent: 5,
      law: 'distance-product',
    }));
    expect(worstShare(listing(scatterers, [parked[0], { ...parked[1], antennas }]), {}, [1000])).toBeLessThanOrEqual(1);
  });

  const fewSamples = { symbolsPerFrame: 2, subcarriers: 4, subcarrierSpacingHz: 2.5e6 };

  it('loses none of many weak paths beside a strong one', () => {
    const strong = { positionM: [10, 9], velocityMps: [10, 0] };
    const scatterers = [strong, ...Array(3000).fill({ ...strong, positionM: [10, 9.001], gain: [1e-4, 0] })];
    const world = worldOf({
      durationS: 1,
      nodes: parked,
      radio: fewSamples,
      environment: { model: 'empty', los: { enabled: false }, scatterers },
    });
    expect(worstShare(world, { tolerance: 1e-5 }, [5, 20_000])).toBeLessThanOrEqual(1);
  });

  it('loses none of the power of 100,000 paths, in frames too far apart to share fits', () => {
    const radio = { ...fewSamples, framePeriodS: 0.9 };
    const world = worldOf({ preset: 'paper', radio, environment: { diffuse: { count: 100_000 } } });
    expect(worstShare(world, { tolerance: 1e-5, normalize: 'power' }, [3, 4])).toBeLessThanOrEqual(1);
  });

  it.each([[[{}, {}]], [[{ pattern: 'sector' }, { pattern: 'sector', azimuthDeg: 180 }]]])(
    'holds it for elements that all sit at their node’s origin: %j',
    (antennas) => {
      const world = worldOf({
        durationS: 1,
        nodes: parked.map((node) => ({ ...node, antennas })),
        environment: { diffuse: { count: 100 } },
      });
      expect(worstShare(world, {}, [1000])).toBeLessThanOrEqual(1);
    },
  );

  it('holds it where strong paths cancel', () => {
    const pairs = Array.from({ length: 200 }, (_, k) => ({ positionM: [k >> 1, 9], gain: [k % 2 ? 1 : -1, 0] }));
    expect(worstShare(listing(pairs), { tolerance: 1e-5 }, [1000])).toBeLessThanOrEqual(1);
  });

  it.each([1e-25, 1e10])('holds it at a gain of %d, whose power float32 could lose', (gain) => {
    const world = listing([{ positionM: [10, 9], gain: [gain, 0], exponent: 0 }]);
    expect(worstShare(world, {}, [1000])).toBeLessThanOrEqual(1);
    expect(worstShare(world, { normalize: 'power' }, [1000])).toBeLessThanOrEqual(1);
  });

  it('keeps a weak path that matters because the antenna faces away from the strong one', () => {
    const horizontal = { angleDeg: [0, 60, 120, 180, 240, 300], lossDb: [0, 0, 150, 150, 150, 0] };
    const antennas = [{ pattern: { peakGainDbi: 0, horizontal, vertical: { angleDeg: [0], lossDb: [0] } } }];
    const scatterers = [
      { positionM: [-200, 0], exponent: 0 },
      { positionM: [200, 0], gain: [1e-6, 0], exponent: 0 },
    ];
    expect(worstShare(listing(scatterers, [{ ...parked[0], antennas }, parked[1]]), {}, [1000])).toBeLessThanOrEqual(1);
  });

  it('holds it for 64 elements, on a road of 20 km, and on a grid of 4096 subcarriers', () => {
    const antennas = Array.from({ length: 64 }, (_, k) => ({ offsetM: [0, 0.0254 * (k % 8), 0.0254 * (k >> 3)] }));
    const base = {
      durationS: 1,
      nodes: parked,
      radio: { symbolsPerFrame: 4 },
      environment: { diffuse: { count: 100 } },
    };
    const variants = [
      {
        nodes: [
          { ...parked[0], antennas: antennas.slice(0, 2) },
          { ...parked[1], antennas },
        ],
      },
      {
        environment: {
          road: {
            centerlineM: [
              [-1e4, 0],
              [1e4, 0],
            ],
          },
        },
      },
      { radio: { symbolsPerFrame: 14, subcarriers: 4096, subcarrierSpacingHz: 30e3, symbolPeriodS: 35.7e-6 } },
    ];
    for (const variant of variants)
      expect(worstShare(worldOf({ ...base, ...variant }), {}, [777])).toBeLessThanOrEqual(1);
  });

  it('holds it where a band is so narrow that scatterers a million wavelengths apart share one delay', () => {
    const scatterers = Array.from({ length: 40 }, (_, k) => ({ positionM: [500.01 * k, 2e4], exponent: 0 }));
    const world = worldOf({
      durationS: 1,
      nodes: parked,
      radio: { carrierHz: 60e9, subcarriers: 1, subcarrierSpacingHz: 100 },
      environment: { model: 'empty', scatterers },
    });
    expect(worstShare(world, {}, [1000])).toBeLessThanOrEqual(1);
  });

  it('holds it in a frame too long for one basis', () => {
    const radio = { symbolsPerFrame: 1000, symbolPeriodS: 1e-4, subcarriers: 5 };
    expect(
      worstShare(worldOf({ durationS: 1, nodes: parked, radio, environment: { diffuse: { count: 100 } } }), {}, [3]),
    ).toBeLessThanOrEqual(1);
  });
});
