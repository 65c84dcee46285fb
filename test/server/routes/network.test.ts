import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { highwayFleet } from '../../../bench/fleets.js';
import { getBytes, getJson, metric, problem, SMALL } from '../client.js';
import { startServer, type TestServer } from '../start-server.js';

const NODES = [
  { id: 'a', positionM: [0, -2], velocityMps: [25, 0], txPowerDbm: 20 },
  { id: 'lorry, "big"', positionM: [50, -2], velocityMps: [25, 0], body: 'truck' },
  { id: 'b', positionM: [100, -2], velocityMps: [25, 0], noiseFigureDb: 6, antennas: [{ pattern: 'dipole' }] },
  {
    id: '🚗',
    track: {
      timeS: [0.25, 1],
      positionM: [
        [420, 6],
        [400, 6],
      ],
    },
    antennas: [{ pattern: 'sector', polarization: 30 }],
  },
];
const ROAD = {
  seed: 3,
  durationS: 1,
  radio: { symbolsPerFrame: 1, framePeriodS: 1e-3 },
  nodes: NODES,
  environment: { model: 'physical', traffic: false },
};
const decibels = (ratio) => 10 * Math.log10(ratio);
const ends = (links) => links.map(({ tx, rx }) => `${tx}>${rx}`);

let server: TestServer;
let road: string;
beforeAll(async () => {
  server = await startServer();
  road = await server.create(ROAD);
});
afterAll(() => server.close());

test('in free space the levels are those of Friis and of kTB', async () => {
  const nodes = [NODES[0], { ...NODES[2], antennas: undefined }];
  const url = await server.create({
    ...ROAD,
    nodes,
    environment: { model: 'physical', setting: 'open', ground: false },
  });
  const gainDb = 20 * Math.log10(299_792_458 / 5.9e9 / (4 * Math.PI * 100));
  const near = (value) => expect.closeTo(value, 2);
  const link = { timeS: 0, distanceM: 100, state: 'los', gainDb: near(gainDb), fadedGainDb: near(gainDb) };
  expect(await getJson(`${url}/links?fading=true`)).toEqual({
    levels: 'absolute',
    links: [
      { ...link, tx: 'a', rx: 'b', rxPowerDbm: near(20 + gainDb), snrDb: near(20 + gainDb + 103.975 - 6) },
      { ...link, tx: 'b', rx: 'a', rxPowerDbm: near(23 + gainDb), snrDb: near(23 + gainDb + 103.975 - 9) },
    ],
  });
});

test('every link has the gain of its own paths and the fading of its own frame, both ways alike', async () => {
  const { links } = await getJson(`${road}/links?timeS=0.592&fading=true`);
  expect(ends(links)).toEqual(NODES.flatMap((tx) => NODES.filter((rx) => rx !== tx).map((rx) => `${tx.id}>${rx.id}`)));
  for (const { tx, rx, gainDb, fadedGainDb, state } of links) {
    const link = new URLSearchParams({ tx, rx });
    const { paths } = await getJson(`${road}/paths?timeS=0.592&${link}&txElement=0&rxElement=0`);
    const direct = paths.filter(({ kind }) => kind === 'los' || kind === 'ground');
    const together = [0, 1].map((part) => direct.reduce((sum, { gain }) => sum + gain[part], 0));
    const gains = [together, ...paths.filter((path) => !direct.includes(path)).map(({ gain }) => gain)];
    expect(Math.abs(gainDb - decibels(gains.reduce((sum, [re, im]) => sum + re * re + im * im, 0)))).toBeLessThan(0.1);
    const frame = await getJson(`${road}/frames?start=592&engine=geometry&${link}&format=json`);
    expect(frame.timeS).toBeCloseTo(0.592, 9);
    const symbol = frame.samples[0][0][0][0];
    expect(fadedGainDb).toBeCloseTo(decibels(symbol.reduce((sum, [re, im]) => sum + re * re + im * im, 0) / 64), 2);
    expect(links.find((other) => other.tx === rx && other.rx === tx)).toMatchObject({ gainDb, fadedGainDb, state });
  }
  expect(links.slice(0, 2).map(({ state }) => state)).toEqual(['los', 'nlosv']);
});

test('a span holds the links of each instant, of the nodes that are there, in range and named', async () => {
  const { links } = await getJson(`${road}/links?count=5&tx=${encodeURIComponent('🚗')}&rangeM=350`);
  expect(links.map(({ timeS, rx }) => [timeS, rx])).toEqual([
    [0.3, 'b'],
    [0.4, 'b'],
  ]);
  const whole = await getJson(`${road}/links?timeS=0.3`);
  expect(whole.links).toContainEqual(links[0]);
  const named = await getJson(`${road}/links?tx=b&tx=a&rx=${encodeURIComponent(NODES[1].id)}&rx=a`);
  expect(ends(named.links)).toEqual([`a>${NODES[1].id}`, 'b>a', `b>${NODES[1].id}`]);
  expect(await getJson(`${road}/links?rangeM=1&count=3`)).toEqual({ levels: 'absolute', links: [] });
});

test('the NumPy file holds the same records', async () => {
  const asked = `${road}/links?timeS=0.2&count=2`;
  const [{ links }, file] = [await getJson(asked), await getBytes(`${asked}&format=npy`)];
  let at = 10 + file.readUInt16LE(8);
  const header = file.toString('latin1', 10, at);
  expect(header).toContain(`'shape': (${6 + 12},)`);
  const read = (type, size) => {
    const bytes = file.subarray(at, at + (type === 'f' ? 8 : 4 * size));
    at += bytes.length;
    if (type === 'f') return bytes.readDoubleLE();
    return String.fromCodePoint(...new Uint32Array(Uint8Array.from(bytes).buffer).filter(Boolean));
  };
  const fields = [...header.matchAll(/\('(\w+)', '<(\w)(\d+)'\)/g)];
  expect(links.map(() => Object.fromEntries(fields.map(([, name, ...type]) => [name, read(...type)])))).toEqual(links);
  expect(at).toBe(file.length);
});

test('a model with relative levels says so, and has no power or SNR', async () => {
  const url = await server.create(SMALL);
  const { levels, links } = await getJson(`${url}/links`);
  const [{ powerDb }] = (await getJson(`${url}/statistics`)).statistics;
  expect(levels).toBe('relative');
  expect(Object.keys(links[0])).toEqual(['timeS', 'tx', 'rx', 'distanceM', 'state', 'gainDb']);
  expect(links.map(({ gainDb }) => gainDb)).toEqual([expect.closeTo(powerDb, 2), links[0].gainDb]);
});

test('an instant that the workers share has the bytes of one that a single worker computes', async () => {
  const lone = await startServer({ PROLATE_WORKERS: '1' });
  onTestFinished(() => lone.close());
  const urls = [await server.create(highwayFleet(160, 100)), await lone.create(highwayFleet(160, 100))];
  const parts = () => metric(server.url, 'prolate_compute_seconds_total{task="measureLinks"}');
  const before = await parts();
  const [shared, whole] = await Promise.all(urls.map((url) => getBytes(`${url}/links?rangeM=300`)));
  expect(await parts()).toBeGreaterThan(before);
  expect(shared.equals(whole)).toBe(true);
});

test('a link without any power has null levels', async () => {
  const nodes = [NODES[0], { ...NODES[2], antennas: [{ polarization: 'horizontal' }] }];
  const url = await server.create({ ...ROAD, nodes, environment: { model: 'physical', setting: 'open' } });
  const { links } = await getJson(`${url}/links?fading=true`);
  expect(links[0]).toMatchObject({ gainDb: null, rxPowerDbm: null, snrDb: null, fadedGainDb: null });
});

test.each([
  ['tx=c', 'unknown-node', /\/tx: the scenario has no node "c"/],
  ['rx=a,b', 'unknown-node', /name each node on its own/],
  ['tx=a&rx=a', 'invalid-parameter', /is also tx/],
  ['timeS=2', 'out-of-range', /\/timeS: 2 s is outside/],
  ['count=12', 'out-of-range', /\/count: 0 to 1.1 s reaches outside/],
  ['count=2000000', 'limit-exceeded', /\/count/],
  ['stepS=0', 'invalid-parameter', /\/stepS/],
  ['rangeM=1e999', 'invalid-parameter', /\/rangeM/],
])('%s is refused', async (query, code, detail) => {
  const response = await fetch(`${road}/links?${query}`);
  expect(await response.json()).toMatchObject({ code, detail: expect.stringMatching(detail) });
});

test('too many links, and a model without positions, are refused', async () => {
  const nodes = Array.from({ length: 1100 }, (_, k) => ({ id: `${k}`, positionM: [10 * k, 0] }));
  const crowd = await server.create({ ...ROAD, nodes });
  expect((await problem(fetch(`${crowd}/links`), 400, 'limit-exceeded')).detail).toMatch(
    /links at one instant.*rangeM/,
  );
  const line = await server.create({ durationS: 1, environment: { model: 'tdl', profile: 'TDL-A' } });
  expect((await problem(fetch(`${line}/links`), 400, 'invalid-parameter')).detail).toMatch(/tapped delay line/);
});

test('a drop of TR 37.885 has the same states and gains with its paths as without them', async () => {
  const url = await server.create({ ...ROAD, environment: { model: 'tr37885', setting: 'urban' } });
  const [quick, faded] = await Promise.all(
    ['', '&fading=true'].map((more) => getJson(`${url}/links?timeS=0.57${more}`)),
  );
  expect(quick.links).toHaveLength(12);
  expect(faded.links).toMatchObject(quick.links);
  expect(quick.links.map(({ state }) => state)).toContain('nlosv');
});
