/** What the explorer plots, read off the screen and held against theory. */
import { expect, it } from 'vitest';
import { addressOf, changing, clockS, drawn, enter, useExplorer } from './explorer/browser.js';
import { parseQuantity, readCurve, readHeatMap } from './explorer/reading.js';

const explorer = useExplorer();

const C_MPS = 299_792_458;
const WAVELENGTH_M = C_MPS / 5.9e9;
const SPEED_MPS = 100 / 3.6;
const DOPPLER_HZ = SPEED_MPS / WAVELENGTH_M;
const freeSpaceDb = (lengthM) => 20 * Math.log10(WAVELENGTH_M / (4 * Math.PI * lengthM));

const car = { id: 'car', positionM: [-100, 0], velocityMps: [SPEED_MPS, 0] };
const rsu = { id: 'rsu', positionM: [0, 0] };
const passing = { durationS: 7.2, nodes: [car, rsu], environment: { model: 'empty' } };

/**
 * The car leaves a reflector behind it and nears the unit. At 1.8 s the line of sight is 50 m and shortens, and the
 * echo is 350 m and lengthens; its gain puts it 10 dB below.
 */
const ECHO = { delayS: 300 / C_MPS, levelDb: freeSpaceDb(50) - 10 };
const reflector = { positionM: [-200, 0], gain: [350 * 10 ** (ECHO.levelDb / 20), 0] };
const twoPaths = { ...passing, environment: { model: 'empty', scatterers: [reflector] } };

function expectNear(value, expected, tolerance) {
  expect(Math.abs(value - expected), `${value} against ${expected}`).toBeLessThanOrEqual(tolerance);
}

it('plots each of two paths at its delay, Doppler shift and power', async () => {
  const page = await explorer.open(addressOf(twoPaths, { timeS: 1.8 }));

  const spectrum = await readHeatMap(page, '#doppler');
  expect([spectrum.x.title, spectrum.y.title]).toEqual(['Excess delay (µs)', 'Doppler (Hz)']);
  const direct = spectrum.peak();
  expectNear(direct.x, 0, 5e-9);
  expectNear(direct.y, DOPPLER_HZ, 15);
  expectNear(direct.db, 10 * Math.log10(1 / 1.1), 0.7);
  const echo = spectrum.peak(ECHO.delayS);
  expectNear(echo.y, -DOPPLER_HZ, 15);
  expectNear(echo.db, 10 * Math.log10(0.1 / 1.1), 0.7);

  const response = await readHeatMap(page, '#impulse');
  expectNear(response.at(1.8, 0), freeSpaceDb(50), 1);
  expectNear(response.at(0.05, 0), freeSpaceDb(98.6), 1);
  expectNear(response.at(1.8, ECHO.delayS), ECHO.levelDb, 1);
  // The window is symmetric, so equal levels on both sides pin the delay to a few nanoseconds.
  expectNear(response.at(1.8, ECHO.delayS - 9e-9), response.at(1.8, ECHO.delayS + 9e-9), 4);

  // Two paths of powers p and q = 1 − p have the spread sqrt(pq) times their distance.
  const share = Math.sqrt(0.1) / 1.1;
  for (const [figure, expected] of [
    ['#power', freeSpaceDb(50) + 10 * Math.log10(1.1)],
    ['#k-factor', 10],
    ['#delay-spread', share * ECHO.delayS],
    ['#doppler-spread', share * 2 * DOPPLER_HZ],
  ]) {
    const { value, perPixel } = await readCurve(page, figure, 1.8);
    expectNear(value, expected, 1.5 * perPixel);
    expectNear(parseQuantity(await page.textContent(`${figure} .readout`)), expected, 0.02 * Math.abs(expected));
  }
});

it('streams the transfer function of two paths, with time and frequency the right way round', async () => {
  const sockets = [];
  const page = await explorer.visit('#json={}');
  await page.waitForSelector('#problem:visible');
  page.on('websocket', (socket) => sockets.push(socket.url()));
  // A slow car, so that the fading spans many pixels.
  const slow = { ...twoPaths, nodes: [{ ...car, positionM: [-50, 0], velocityMps: [0.05, 0] }, rsu] };
  await page.goto(`${explorer.server.url}/${addressOf(slow, { timeS: 1 })}`);
  await page.waitForSelector('#channel[aria-busy="false"]');
  expect(sockets).toEqual(Array(2).fill(expect.stringContaining('/stream?')));

  const plot = await readHeatMap(page, '#transfer');
  const fromS = parseQuantity(await page.textContent('#transfer .readout'));
  for (const [sinceS, offsetHz] of [0.02, 0.18, 0.35].flatMap((s) => [-41, -17, 5, 32].map((q) => [s, q * 78_125]))) {
    const excessM = 300 + 2 * 0.05 * (fromS + sinceS);
    const turn = (2 * Math.PI * (5.9e9 + offsetHz) * excessM) / C_MPS;
    expectNear(plot.at(sinceS, offsetHz), 10 * Math.log10((1.1 + 2 * Math.sqrt(0.1) * Math.cos(turn)) / 1.1), 0.5);
  }
});

it('turns the Doppler shift negative once the car has passed, with absolute delays', async () => {
  const page = await explorer.open(addressOf({ ...passing, radio: { delayReference: 'absolute' } }, { timeS: 1 }));
  const response = await readHeatMap(page, '#impulse');
  for (const timeS of [0.1, 2, 7]) expectNear(response.peak(timeS).y, Math.abs(SPEED_MPS * timeS - 100) / C_MPS, 20e-9);

  const { y, height } = await page.locator('#scrubber').boundingBox();
  await page.mouse.click(response.x.pixelOf(6), y + height / 2);
  expectNear(await clockS(page), 6, 2 * response.x.perPixel);
  await page.waitForSelector('#doppler .readout:has-text(", −")');
  const peak = (await readHeatMap(page, '#doppler')).peak();
  expectNear(peak.y, -DOPPLER_HZ, 15);
  expectNear(peak.x, (6 * SPEED_MPS - 100) / C_MPS, 20e-9);
});

it("resolves delays in the radio's own band on request, and never folds a late path into the axis", async () => {
  const late = { positionM: [3000, 0], gain: [10 ** ((freeSpaceDb(50) - 45) / 20), 0], exponent: 0 };
  const environment = { model: 'empty', scatterers: [late] };
  const page = await explorer.open(addressOf({ ...passing, environment }, { timeS: 1.8 }));
  await changing(page, () => page.selectOption('#band', 'radio'));
  expect(await page.textContent('#impulse .readout')).toContain('10.0 MHz');
  const response = await readHeatMap(page, '#impulse');
  // One cell of 100 ns from its peak, Nuttall's pulse is 0.487396 / (2 · 0.355768).
  expectNear(response.at(1.8, 100e-9), freeSpaceDb(50) - 3.29, 1);
  const floor = response.colourAt(1.8, 2e-6);
  for (let delayS = 0.45e-6; delayS < 2e-6; delayS += 50e-9) expect(response.colourAt(1.8, delayS)).toBe(floor);
  expect(response.at(1.8, 2e-6)).toBeLessThan(freeSpaceDb(50) - 50);
});

it('draws nodes and scatterers in their places, coloured by power', async () => {
  const scatterers = [
    { positionM: [0, 20], gain: [1, 0], exponent: 0 },
    { positionM: [-90, -15], gain: [0, 0.01], exponent: 0 },
    { positionM: [20, -10], velocityMps: [10, 0], gain: [0.1, 0], exponent: 0 },
  ];
  const page = await explorer.open(
    addressOf({ ...passing, environment: { model: 'empty', scatterers } }, { timeS: 1.8 }),
  );
  const map = await readHeatMap(page, '#road');
  expectNear(map.x.perPixel / map.y.perPixel, 1, 0.02);
  expectNear(map.at(0, 20), 0, 1.5);
  expectNear(map.at(-90, -15), -40, 1.5);
  expectNear(map.at(38, -10), -20, 1.5);
  expect(map.at(20, -10)).toBeUndefined();
  expect([map.colourAt(-50, 0), map.colourAt(0, 0)]).toEqual([0xffffffff, 0xffffffff]);
});

it('stays right and small for a day of sparse frames on a big grid between arrays', async () => {
  // Only the receiver's second element faces the car: the sector element has 8 dBi ahead and −22 dBi behind.
  const antennas = Array.from({ length: 8 }, (_, i) => ({ pattern: 'sector', azimuthDeg: i === 1 ? 180 : 0 }));
  const scenario = {
    durationS: 86_400,
    radio: {
      subcarriers: 4096,
      subcarrierSpacingHz: 30e3,
      symbolsPerFrame: 14,
      symbolPeriodS: 36e-6,
      framePeriodS: 0.1,
    },
    nodes: [
      { ...car, antennas: Array(8).fill({}) },
      { ...rsu, antennas },
    ],
    environment: { model: 'empty' },
  };
  const page = await explorer.open(addressOf(scenario, { timeS: 1.8 }));
  expectNear((await readHeatMap(page, '#doppler')).peak().y, DOPPLER_HZ, 15);
  const bytes = await page.evaluate(() =>
    performance.getEntriesByType('resource').map((entry) => entry.decodedBodySize),
  );
  expect(bytes.reduce((sum, size) => sum + size)).toBeLessThan(5e6);

  const behindCar = freeSpaceDb(SPEED_MPS * 20_000 - 100);
  expectNear((await readHeatMap(page, '#impulse')).peak(20_000).db, behindCar + 8, 1);
  expect(await page.textContent('#notes summary')).toContain('isotropic');
  await changing(page, () => page.selectOption('#rx-element', '1'));
  expectNear((await readHeatMap(page, '#impulse')).peak(20_000).db, behindCar - 22, 1);
});

it('shows a tapped delay line without a road or a link', async () => {
  const page = await explorer.open(addressOf(passing));
  await changing(page, () => page.selectOption('#preset', 'TDL-C300'));
  expect([await page.isVisible('#road'), await page.isVisible('#link')]).toEqual([false, false]);
  expectNear(parseQuantity(await page.textContent('#delay-spread .readout')), 300e-9, 3e-9);
  expectNear(parseQuantity(await page.textContent('#doppler-spread .readout')), DOPPLER_HZ / Math.SQRT2, 20);
  expect(Math.abs((await readHeatMap(page, '#doppler')).peak().y)).toBeLessThan(DOPPLER_HZ + 15);

  await changing(page, () => page.selectOption('#preset', 'TDL-A'));
  await enter(page, '#environment-delaySpreadS', '250');
  await enter(page, '#environment-maxDopplerHz', '100');
  await drawn(page);
  expectNear(parseQuantity(await page.textContent('#delay-spread .readout')), 250e-9, 2e-9);
  expectNear(parseQuantity(await page.textContent('#doppler-spread .readout')), 100 / Math.SQRT2, 4);
});

it('shows only the time in which both tracks exist', async () => {
  const track = (timeS, xM) => ({ timeS, positionM: xM.map((x) => [x, 0]) });
  const nodes = [
    { id: 'a', track: track([0, 6], [0, 60]) },
    { id: 'b', track: track([2, 10], [200, 120]) },
  ];
  const page = await explorer.open(addressOf({ durationS: 10, nodes, environment: { model: 'empty' } }, { timeS: 6 }));
  expect(await page.$eval('#time', ({ min, max }) => [min, max])).toEqual(['2', '6']);
  expectNear((await readHeatMap(page, '#doppler')).peak().y, 20 / WAVELENGTH_M, 15);
});

it('compares the engines by the errors that the frames route gives', async () => {
  const scenario = { preset: 'paper', seed: 1, environment: { diffuse: { count: 200 } } };
  const page = await explorer.visit(addressOf(scenario, { view: 'compare', timeS: 2.96 }));
  await drawn(page, 'compare');
  const rows = await page.$$eval('#engines tr', (all) =>
    all.map((row) => [...row.cells].map((cell) => cell.textContent)),
  );
  expect(rows[0].slice(1)).toEqual(['reference', 'reference', expect.stringMatching(/^[\d.]+ [µm]?s$/), '1.0×']);
  expect(parseQuantity(rows[3][1])).toBeLessThanOrEqual(-90.3);

  const headers = { 'content-type': 'application/json' };
  const created = await fetch(`${explorer.server.url}/v1/scenarios`, {
    method: 'POST',
    headers,
    body: JSON.stringify(scenario),
  });
  const frames = `${explorer.server.url}/v1/scenarios/${(await created.json()).id}/frames?start=10000&count=8&normalize=power&format=json`;
  const [exact, ...others] = await Promise.all(
    ['geometry', 'soce', 'dpss-frame', 'dpss', 'sparse'].map(async (engine) =>
      (await (await fetch(`${frames}&engine=${engine}`)).json()).samples.flat(4),
    ),
  );
  for (const [i, samples] of others.entries()) {
    const worst = Math.max(
      ...samples.map(([re, im], n) =>
        Math.hypot(Math.fround(re) - Math.fround(exact[n][0]), Math.fround(im) - Math.fround(exact[n][1])),
      ),
    );
    expectNear(parseQuantity(rows[i + 1][1]), 20 * Math.log10(worst), 0.06);
  }
});
