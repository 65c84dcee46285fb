/** The estimates follow the work that the engine is counted to do, and that work has no cliffs. */
import { afterEach, expect, test, vi } from 'vitest';
import { RayEvaluator } from '../../src/engine/dpss/evaluate/ray-evaluator.js';
import { Samples } from '../../src/engine/dpss/fit/samples.js';
import { sharedKernel } from '../../src/engine/dpss/shared-kernel.js';
import { resolveJoint } from '../../src/engine/joint-options.js';
import { createEngine } from '../../src/index.js';
import { ShadowingFactor } from '../../src/model/factors/shadowing.js';
import { randomStream } from '../../src/model/random.js';
import { frameCost, linksCost } from '../../src/pool/cost.js';
import { packScenario } from '../../src/pool/scenarios/shared-scenario.js';
import { render, worldOf } from '../engine/frames.js';

afterEach(() => vi.restoreAllMocks());

const CAR = { id: 'car', positionM: [-100, -2], velocityMps: [27, 0] };
const highway = (change) => ({ preset: 'highway-v2i', environment: { diffuse: { count: 400 } }, ...change });

function parked(jitterM, rateHz, change = {}) {
  const random = randomStream(1, 'jitter');
  const timeS = Array.from({ length: 8 * rateHz }, (_, k) => k / rateHz);
  const positionM = timeS.map(() => [20 + jitterM * random.gaussian(), 5 + jitterM * random.gaussian(), 1.5]);
  return highway({ nodes: [CAR, { id: 'parked', track: { timeS, positionM }, ...change }] });
}

/** For each frame: the instants at which sums of paths were fitted or sampled, and the estimate. */
function perFrame(input, frames, stride = 1) {
  const world = worldOf(input);
  const engine = createEngine(world);
  const sums = vi.spyOn(Samples.prototype, 'measure');
  render(engine, 1024, frames, stride);
  const instants = sums.mock.contexts.reduce((sum, samples) => sum + samples.instants.count, 0) / frames;
  sums.mockRestore();
  const { outline } = packScenario(world.scenario);
  return { instants, estimateMs: frameCost(outline, resolveJoint(outline), engine.shape, stride).frameMs };
}

const delayLine = (maxDopplerHz) => ({ durationS: 2, environment: { model: 'tdl', profile: 'TDL-A', maxDopplerHz } });
const sector = { antennas: [{ pattern: 'sector' }] };
const drop = (updateS) => ({ preset: 'tr37885-urban', environment: { updateS } });

test.each([
  ['a heading that spins', parked(0.01, 10, { ...sector, headingDeg: 0 }), parked(0.01, 10, sector)],
  ['a rough track', parked(0, 100), parked(0.3, 100)],
  ['a high carrier', highway({}), highway({ radio: { carrierHz: 77e9 } })],
  ['a high Doppler shift', delayLine(1000), delayLine(20_000)],
  ['frequent updates', drop(1), drop(0.001)],
])('the estimate grows with the counted work of %s', (_, neighbour, scene) => {
  const [near, far] = [neighbour, scene].map((input) => perFrame(input, 256));
  const counted = far.instants / near.instants;
  expect(counted).toBeGreaterThan(5);
  expect(far.estimateMs / near.estimateMs).toBeGreaterThan(Math.max(2, counted / 10));
});

test('a crowd is bounded once for a long cell, although its nearest vehicles take short ones', () => {
  const count = 2000;
  // It passes the car at 5 cm, in frame 1081.
  const scatterers = [{ positionM: [-81.76, -2.05], velocityMps: [-30, 0], gain: [0.01, 0] }];
  const environment = { mobile: { count }, diffuse: { count: 0 }, scatterers };
  const engine = createEngine(worldOf(highway({ nodes: [CAR, { id: 'rsu', positionM: [0, 0] }], environment })));
  const [cells, rays] = [vi.spyOn(RayEvaluator.prototype, 'bound'), vi.spyOn(ShadowingFactor.prototype, 'bound')];
  render(engine, 1024, 128);
  expect(cells.mock.calls.length).toBeGreaterThan(10);
  expect(rays.mock.calls.length).toBeLessThan(3 * count);
});

test.each(['frequency', 'taps'])('on a wide band no path is added to every bin of the domain %s', (domain) => {
  const radio = { carrierHz: 60e9, subcarriers: 512, subcarrierSpacingHz: 2.64e9 / 512, symbolsPerFrame: 4 };
  const engine = createEngine(worldOf(highway({ radio })), { domain });
  const { kernel } = sharedKernel();
  const [onGrid, ...atBins] = ['spreadPath', 'addPath', 'addSinc', 'addSamples'].map((name) => vi.spyOn(kernel, name));
  render(engine, 1024);
  expect(onGrid.mock.calls.length).toBeGreaterThan(200);
  expect(atBins.flatMap(({ mock }) => mock.calls).length).toBeLessThan(40);
});

test('the estimate of fading links follows the kernel’s grid of delays times its subcarriers', () => {
  const fadingMs = (subcarriers, bandHz) => {
    const radio = { subcarriers, subcarrierSpacingHz: bandHz / subcarriers };
    const { outline } = packScenario(worldOf({ preset: 'physical-v2i', radio }).scenario);
    return linksCost(outline, { mostLinks: 400, mostNodes: 20, shared: true }, true).frameMs;
  };
  const wideMs = fadingMs(1000, 2e9);
  for (const quarterMs of [fadingMs(250, 2e9), fadingMs(1000, 0.5e9)]) expect(wideMs / quarterMs).toBeCloseTo(4, 0);
});
