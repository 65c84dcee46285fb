/** A survey composes the model's factors on its own, so it is held to the paths of each link. */
import { expect, test } from 'vitest';
import { highwayFleet, townFleet } from '../../bench/fleets.js';
import { measurePairs, READING, traceLevel } from '../../src/engine/network/measure.js';
import { choosePairs } from '../../src/engine/network/pairs.js';
import { createWorld, resolveScenario } from '../../src/index.js';
import { createTerminal } from '../../src/model/antennas/terminal.js';
import { createLink, linkBetween } from '../../src/model/link.js';
import { randomStream } from '../../src/model/random.js';

const SEED = Number(process.env.PROLATE_TEST_SEED ?? 1);
const LINKS = Number(process.env.PROLATE_TEST_RUNS ?? 12);
const TIME_S = 1.37;
const random = randomStream(SEED, 'survey');
const between = (low, high) => low + (high - low) * random.uniform();
const pick = (choices) => choices[Math.floor(between(0, choices.length))];
const many = (length, make) => Array.from({ length }, (_, k) => make(k));

const anyAntenna = () => ({
  pattern: pick(['isotropic', 'dipole', 'sector']),
  polarization: pick([0, 0, 45, 90]),
  azimuthDeg: between(-180, 180),
  offsetM: [between(-2, 2), between(-1, 1), between(0.4, 3)],
});

/** Anywhere, also indoors and above the roofs, and facing any way. */
const anyNodes = (spreadM) =>
  many(14, (k) => ({
    id: `${k}`,
    positionM: [between(-spreadM, spreadM), between(-spreadM, spreadM) / (k % 2 ? 1 : 8), pick([0, 0, 0, 6, 30])],
    velocityMps: [between(-9, 9), between(-9, 9)],
    body: pick(['car', 'bus', 'pedestrian', false]),
    antennas: [anyAntenna(), anyAntenna()],
  }));

/** Turned any way. Some overlap, and some are lower than an antenna. */
const anyBuildings = (count) =>
  many(count, () => {
    const [xM, yM, turnRad, radiusM] = [
      between(-120, 120),
      pick([-1, 1]) * between(20, 100),
      between(0, 7),
      between(5, 20),
    ];
    const corner = (k) => [xM + radiusM * Math.cos(turnRad + 1.5 * k), yM + radiusM * Math.sin(turnRad + 1.5 * k)];
    return { outlineM: many(4, corner), heightM: between(2, 25), material: pick(['brick', 'glass', 'metal']) };
  });

const anyTerraces = () =>
  many(20, (k) => {
    const [xM, yM] = [12 * (k % 10) - 60, k < 10 ? 12 : -22];
    const outlineM = [0, 1, 3, 2].map((corner) => [xM + 12 * (corner & 1), yM + 5 * (corner & 2)]);
    return { outlineM, heightM: pick([6, 9, 15, 21]), material: pick(['brick', 'glass']) };
  });

const anyScatterers = () =>
  many(60, (k) => ({
    kind: k < 50 ? 'diffuse' : pick(['static', 'mobile']),
    positionM: [between(-150, 150), between(-60, 60), between(0, 5)],
    velocityMps: [k < 45 ? 0 : between(-9, 9), 0],
    rcsDbsm: k < 45 ? 15 : between(0, 30),
    crossPolarDb: 6,
  }));

const scene = (nodes, environment, radio = {}) => ({
  durationS: 2,
  nodes,
  radio,
  environment: { model: 'physical', ...environment },
});

/** The kernel shades in float32, which would place these to a centimetre. */
function farApart() {
  const moved = ([xM, yM, ...rest], k) => [xM + (k % 2 ? 6e4 : 9e4), yM + (k % 2 ? -5e4 : -2e4), ...rest];
  const nodes = anyNodes(12).map((node, k) => ({ ...node, positionM: moved(node.positionM, k) }));
  const buildings = anyBuildings(16).map((building, k) => ({
    ...building,
    outlineM: building.outlineM.map((cornerM) => moved(cornerM, k)),
  }));
  return scene(nodes, { setting: 'open', buildings });
}

test.each([
  ['two villages 40 km apart', farApart],
  ['a crowded highway', () => highwayFleet(40, 100)],
  ['a long highway with traffic', () => scene(highwayFleet(12, 5).nodes, { traffic: { perKm: 30 } })],
  ['a town', () => townFleet(20, 'blocks')],
  ['two terraces', () => scene(anyNodes(80), { setting: 'urban', buildings: anyTerraces() })],
  [
    'listed scatterers in free space',
    () => scene(anyNodes(100), { setting: 'open', ground: false, scatterers: anyScatterers() }),
  ],
  [
    'a short reach at 28 GHz',
    () => scene(anyNodes(60), { reachM: 40, buildings: anyBuildings(10) }, { carrierHz: 28e9 }),
  ],
  [
    'any buildings',
    () => scene(anyNodes(120), { setting: 'urban', buildings: anyBuildings(30), scatterers: anyScatterers() }),
  ],
  [
    'bare walls at 800 MHz',
    () => scene(anyNodes(100), { setting: 'open', buildings: anyBuildings(12), reflections: 3 }, { carrierHz: 8e8 }),
  ],
])('%s', (_name, make) => {
  const world = createWorld(resolveScenario({ ...make(), seed: SEED }));
  const ends = world.scenario.nodes.map((node) => createTerminal(node, world.reference));
  const survey = world.survey(TIME_S);
  for (let k = 0; k < LINKS; k++) {
    const tx = pick(ends);
    const rx = pick(ends.filter((end) => end !== tx));
    const level = survey.measure(tx, rx, true);
    const exact = traceLevel(linkBetween(world, tx, rx), TIME_S, true);
    const name = `${tx.id} to ${rx.id}`;
    expect(level.state, name).toBe(exact.state);
    // The manual's floor: below it a gain is what rounding leaves of a null.
    if (exact.gain < 1e-30) {
      expect(level.gain, name).toBeLessThan(1.1e-30);
      continue;
    }
    expect(Math.abs(level.gain - exact.gain), name).toBeLessThanOrEqual((1 - 10 ** -0.008) * exact.gain);
    expect(Math.abs(Math.sqrt(level.fadedGain) - Math.sqrt(exact.fadedGain)), name).toBeLessThanOrEqual(
      1e-3 * Math.sqrt(exact.gain),
    );
    // Alone, the other way round and without fading, it is the same to the last bit.
    expect(world.survey(TIME_S).measure(rx, tx, false), name).toEqual({ state: level.state, gain: level.gain });
  }
});

test('a band too wide for the kernel is traced', () => {
  const radio = { carrierHz: 60e9, subcarriers: 8, subcarrierSpacingHz: 1e9 };
  const world = createWorld(
    resolveScenario({ ...scene(anyNodes(50), { setting: 'open', reachM: 1e4 }, radio), seed: 1 }),
  );
  const pairs = choosePairs(world.scenario.nodes, TIME_S, { tx: '0', rx: '1' });
  const readings = measurePairs(world, TIME_S, pairs, true);
  const { fadedGain } = traceLevel(createLink(world, '0', '1'), TIME_S, true);
  expect(readings[READING.faded] + readings[READING.back + READING.faded]).toBe(fadedGain);
});
