import { describe, expect, it } from 'vitest';
import { worldOf, worstShare } from '../frames.js';

const nodes = [
  { id: 'a', positionM: [-30, 0], velocityMps: [20, 0] },
  { id: 'b', positionM: [0, 3] },
];
const near = [{ positionM: [10, 9], velocityMps: [-3, 0] }, { positionM: [-90, 20] }];
/** With this one, the delays need every subcarrier evaluated. */
const far = { positionM: [0, 9e4], exponent: 0, gain: [0.01, 0] };

function worstOf(frames, radio, scatterers = near, options = {}) {
  const world = worldOf({
    durationS: (frames + 0.5) * 296e-6,
    nodes,
    radio: { symbolsPerFrame: 14, ...radio, framePeriodS: 296e-6 },
    environment: { model: 'empty', scatterers },
  });
  return worstShare(world, options, [...Array(frames).keys()]);
}

describe('dpss holds the tolerance in every frame of a block, and of a shorter last one', () => {
  it.each([1, 2, 3, 5, 14, 37])('with %d symbols', (symbolsPerFrame) => {
    expect(worstOf(352, { symbolsPerFrame })).toBeLessThanOrEqual(1);
    expect(worstOf(88, { symbolsPerFrame, subcarriers: 333, subcarrierSpacingHz: 30e3 })).toBeLessThanOrEqual(1);
  });

  it.each([9, 15, 16, 17, 23, 41, 99, 612, 777, 1272])('on %d subcarriers', (subcarriers) => {
    const radio = { subcarriers, subcarrierSpacingHz: 15e3, symbolsPerFrame: 7 };
    expect(worstOf(44, radio)).toBeLessThanOrEqual(1);
    expect(worstOf(12, radio, near, { normalize: 'power' })).toBeLessThanOrEqual(1);
  });

  it('where mirror images are too large to keep', () => {
    const radio = { subcarriers: 8192, subcarrierSpacingHz: 2500, symbolsPerFrame: 9 };
    expect(worstOf(88, radio, [...near, far])).toBeLessThanOrEqual(1);
  });
});

it.each([300, 520, 777, 1272])('dpss holds it on a road at %d subcarriers, whose sub-bands overlap', (subcarriers) => {
  const radio = { subcarriers, subcarrierSpacingHz: 15e3, symbolsPerFrame: 3, symbolPeriodS: 71e-6 };
  const world = worldOf({ durationS: 1, nodes, radio, environment: { diffuse: { count: 100 } } });
  expect(worstShare(world, {}, [1000])).toBeLessThanOrEqual(1);
});
