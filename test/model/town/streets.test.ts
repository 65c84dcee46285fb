import { afterEach, describe, expect, test, vi } from 'vitest';
import { makeTown } from '../../../bench/town.js';
import { createEngine } from '../../../src/index.js';
import { createLink } from '../../../src/model/link.js';
import { createTracer } from '../../../src/model/paths/trace.js';
import { RayTracer } from '../../../src/model/paths/trace-rays.js';
import { Horizon } from '../../../src/model/scene/town/horizon.js';
import { Outlook } from '../../../src/model/sources/physical/outlook.js';
import { Sightlines } from '../../../src/model/sources/physical/sightlines.js';
import { TownView } from '../../../src/model/sources/physical/town-view.js';
import { COMPONENTS } from '../../../src/scenario/components.js';
import { render, worldOf, worstShare } from '../../engine/frames.js';
import { checkFactors } from '../factors/contract.js';
import { MEETING, oddShapes, oldTown, TURNING, turned } from './towns.js';

const seed = Number(process.env.PROLATE_TEST_SEED ?? 1);
const radio = { symbolsPerFrame: 4, framePeriodS: 296e-6, subcarriers: 16, subcarrierSpacingHz: 625e3 };
const GRID = {
  nodes: [
    { id: 'a', positionM: [-40, -1.75], velocityMps: [14, 0] },
    { id: 'b', positionM: [1.75, -45], velocityMps: [0, 14] },
  ],
  environment: { model: 'physical', setting: 'urban', reachM: 200 },
};
const DRIVES = [
  ['a meeting in the grid', GRID],
  ['a meeting in an old town', { nodes: MEETING, environment: oldTown(seed) }],
  [
    'a turn in an old town at 700 MHz',
    { nodes: TURNING, environment: oldTown(seed + 1), radio: { ...radio, carrierHz: 700e6 } },
  ],
  [
    'a turn in an old town at 28 GHz',
    { nodes: TURNING, environment: oldTown(seed + 2), radio: { ...radio, carrierHz: 28e9 } },
  ],
].map(([name, input]) => [name, { seed, durationS: 4, radio, ...input }]);

/** H at the carrier, and L. */
function response(tracer, timeS, pair) {
  const paths = tracer.trace(timeS, pair);
  const sum = (parts) => parts.subarray(0, paths.count).reduce((total, part) => total + part, 0);
  return { re: sum(paths.gainRe), im: sum(paths.gainIm), level: Math.sqrt(paths.totalPower()) };
}
const apart = (a, b) => Math.hypot(a.re - b.re, a.im - b.im) / a.level;
const INSTANTS_S = Array.from({ length: 15 }, (_, k) => 0.25 * (k + 1));

function withoutHorizons() {
  for (const method of ['hides', 'hidesFacade', 'hidesMirror', 'hidesImage'])
    vi.spyOn(Horizon.prototype, method).mockReturnValue(false);
}

/** Every path is then left to its factors' own formulas. */
function hideNothing() {
  withoutHorizons();
  for (const method of ['mayReflect', 'mayEcho', 'mayEchoAny'])
    vi.spyOn(Sightlines.prototype, method).mockReturnValue(true);
  vi.spyOn(TownView.prototype, 'passes').mockReturnValue(true);
}

afterEach(() => vi.restoreAllMocks());

describe.each(DRIVES)('%s', (_, input) => {
  test('is reciprocal', () => {
    const world = worldOf(input);
    const [there, back] = [createLink(world), createLink(world, 'b', 'a')].map((link) => createTracer(link));
    const pair = { tx: 0, rx: 0 };
    for (const timeS of INSTANTS_S)
      expect(apart(response(there, timeS, pair), response(back, timeS, pair))).toBeLessThan(1e-8);
  });

  test('does not jump where one search for paths gives way to the next', () => {
    const tracer = createTracer(createLink(worldOf(input)));
    for (const timeS of INSTANTS_S)
      expect(apart(response(tracer, timeS - 1e-13), response(tracer, timeS + 1e-13))).toBeLessThan(1e-7);
  });

  test('loses nothing by leaving out what it takes to be hidden', () => {
    const over = (tracer) => [0.1, 1.9, 2.4, 3.1].map((timeS) => response(tracer, timeS));
    const usual = over(createTracer(createLink(worldOf(input))));
    hideNothing();
    for (const [k, all] of over(createTracer(createLink(worldOf(input)))).entries())
      expect(apart(all, usual[k])).toBeLessThan(1e-10);
  });

  test('has factors that keep their bounds', () => {
    const { changing } = checkFactors(
      { ...input, startS: 1.5, durationS: 2, environment: { ...input.environment, reachM: 60 } },
      { rays: 12, stepS: 2e-3, seed },
    );
    expect(changing).toBeGreaterThan(100);
  });

  test('is within the tolerance of geometry, with the same bytes however it is asked for', () => {
    const world = worldOf(input);
    const frames = [10, 4000, 6500, 7100, 7600, 8200, 9000, 9700, 10_800, 13_000];
    expect(worstShare(world, {}, frames)).toBeLessThanOrEqual(1);
    expect(worstShare(world, { normalize: 'power', domain: 'taps' }, [7100, 9000])).toBeLessThanOrEqual(1);
    const run = render(createEngine(world), 7100, 4, 300);
    expect(render(createEngine(worldOf(input)), 8000)).toEqual(run.subarray((run.length * 3) / 4));
  });
});

test.each([700e6, 5.9e9])(
  'rows of houses hide nothing that counts at %d Hz, though the cars look along them',
  (carrierHz) => {
    const nodes = [
      { id: 'a', positionM: [-70, -8], velocityMps: [12, 0] },
      { id: 'b', positionM: [8, -60], velocityMps: [0, 12] },
    ];
    const environment = { model: 'physical', setting: 'urban', reachM: 150, traffic: false, ...makeTown(80, seed) };
    const over = () => {
      const tracer = createTracer(
        createLink(worldOf({ seed, durationS: 4, radio: { carrierHz }, nodes, environment })),
      );
      return [0.1, 3.1].map((timeS) => response(tracer, timeS));
    };
    const usual = over();
    withoutHorizons();
    for (const [k, all] of over().entries()) expect(apart(all, usual[k])).toBeLessThan(1e-10);
  },
);

describe.each([700e6, 5.9e9, 60e9])('among towers, stars and slabs at %d Hz', (carrierHz) => {
  const nodes = [
    { id: 'a', positionM: [-50, -3], velocityMps: [25, 1], antennas: [{}, { offsetM: [2, 0.5, 0.6] }] },
    { id: 'b', positionM: [4, -40, carrierHz === 5.9e9 ? 9 : 0], velocityMps: [0, 14] },
  ];
  const environment = { model: 'physical', setting: 'open', reachM: 50, buildings: oddShapes(seed) };
  const linkOf = () => createLink(worldOf({ seed, durationS: 4, radio: { carrierHz }, nodes, environment }));
  const listed = (paths) => [...paths.gainRe.subarray(0, paths.count)];

  test('an instant has the paths of its windows, and those are all there are', () => {
    const over = (aroundS) => {
      const link = linkOf();
      const find = link.source.select({ components: COMPONENTS, txSlantRad: 0, rxSlantRad: 0 });
      return [1.3, 2.1, 3.2].map((timeS) => {
        const sets = find({ fromS: timeS - aroundS, toS: timeS + aroundS });
        return listed(new RayTracer(link).trace(sets, timeS, link.tx.elements[1], link.rx.reference));
      });
    };
    const alone = over(0);
    expect(alone.flat().length).toBeGreaterThan(20);
    expect(over(0.3)).toEqual(alone);
    hideNothing();
    expect(over(0)).toEqual(alone);
  });
});

test('among terraces, a window keeps few more wall paths than its instants have', () => {
  const nodes = [
    { id: 'a', positionM: [-25, -1.75], velocityMps: [12, 0] },
    { id: 'b', positionM: [1.75, -30], velocityMps: [0, 12] },
  ];
  const environment = { model: 'physical', setting: 'open', buildings: makeTown(320).buildings };
  const link = createLink(worldOf({ durationS: 1, nodes, environment }));
  const { rays } = link.source.select({ components: ['wall'], txSlantRad: 0, rxSlantRad: 0 })({ fromS: 0, toS: 0.25 });
  const { trace, origin } = createTracer(link, ['wall']);
  const open = new Set();
  for (let step = 0; step < 16; step++) for (let k = trace(step / 64).count - 1; k >= 0; k--) open.add(origin(k).set);
  expect(open.size).toBeGreaterThan(4);
  expect(rays.length).toBeGreaterThanOrEqual(open.size);
  expect(rays.length).toBeLessThanOrEqual(3 * open.size);
});

test('traffic drives along points in line as it does between the first and the last', () => {
  const [few, many] = [
    [0, 400],
    [0, 30, 250, 400],
  ].map((stationsM) => {
    const roads = [{ centerlineM: stationsM.map((alongM) => turned([alongM - 200, 0])), widthM: 8, lanes: 2 }];
    const environment = { model: 'physical', setting: 'urban', buildings: [], roads, traffic: { perKm: 40 } };
    return response(
      createTracer(createLink(worldOf({ seed, durationS: 4, nodes: MEETING, environment })), ['mobile']),
      2,
    );
  });
  expect(apart(few, many)).toBeLessThan(1e-8);
});

test('the search finds every run of walls that carries a path', () => {
  const input = {
    durationS: 4,
    nodes: MEETING,
    environment: { ...oldTown(seed, 1), roads: [], ground: false, reachM: 100 },
  };
  const over = () => {
    const tracer = createTracer(createLink(worldOf(input)), ['wall']);
    return [1.9, 2.6].map((timeS) => response(tracer, timeS));
  };
  const found = over();
  vi.spyOn(Outlook.prototype, 'runs').mockImplementation(function () {
    const { walls } = this;
    const pairs = walls.flatMap((one) =>
      walls.filter((next) => next.standsBefore(one) && one.standsBefore(next)).map((next) => [one, next]),
    );
    return [...walls.map((wall) => [wall]), ...pairs];
  });
  for (const [k, all] of over().entries()) expect(apart(all, found[k])).toBeLessThan(1e-10);
});

test('a town that is moved and turned as a whole keeps its paths', () => {
  const moved = (pointM) => turned(pointM).map((placeM, axis) => placeM + [3000, -700, 0][axis]);
  const environment = oldTown(seed, 1);
  const other = {
    ...environment,
    buildings: environment.buildings.map((one) => ({
      ...one,
      outlineM: one.outlineM.map(moved),
      holesM: one.holesM?.map((hole) => hole.map(moved)),
    })),
    roads: environment.roads.map((road) => ({ ...road, centerlineM: road.centerlineM.map(moved) })),
  };
  const nodes = MEETING.map((node) => ({
    ...node,
    positionM: moved(node.positionM),
    velocityMps: turned(node.velocityMps),
  }));
  const [here, there] = [
    { nodes: MEETING, environment },
    { nodes, environment: other },
  ].map((input) => createTracer(createLink(worldOf({ durationS: 4, ...input }))));
  for (const timeS of [0.5, 2.2, 3.5]) expect(apart(response(here, timeS), response(there, timeS))).toBeLessThan(1e-6);
});
