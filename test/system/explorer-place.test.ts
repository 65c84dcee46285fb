/** The maps: a link in its place, the network and the coverage, read off the screen and held against theory. */
import { expect, it } from 'vitest';
import { makeTown, townAsOsm } from '../../bench/town.js';
import { MODELS } from '../../src/scenario/models/index.js';
import {
  addressOf,
  applying,
  changing,
  drawn,
  drop,
  enter,
  fieldsOf,
  LAPTOP,
  PHONE,
  shoot,
  useExplorer,
} from './explorer/browser.js';
import { parseQuantity, readCurve, readHeatMap } from './explorer/reading.js';

const explorer = useExplorer();

const COLOURS = { ground: 0x11151fff, asphalt: 0x232a39ff, roof: 0x3d414bff, node: 0xf0a35eff, traffic: 0x6f7b93ff };
const TX_DBM = 23;
/** k·T·B in 10 MHz, and a noise figure of 9 dB. */
const NOISE_DBM = 10 * Math.log10(1.380649e-23 * 290 * 1e7 * 1000) + 9;
const freeSpaceDb = (lengthM) => 20 * Math.log10(299_792_458 / 5.9e9 / (4 * Math.PI * lengthM));

const house = {
  outlineM: [
    [-20, 14],
    [20, 14],
    [20, 26],
    [-20, 26],
  ],
  material: 'metal',
  scattering: 0,
};
const road = { centerlineM: [0, 1].map((x) => [x, -8]), endless: true, widthM: 8, lanes: 1 };
/** Two cars, a metal wall that reflects all, a truck that is out of the way, and a mast behind the house. */
const street = {
  durationS: 0.02,
  nodes: [
    { id: 'a', positionM: [-30, 0] },
    { id: 'b', positionM: [30, 0] },
    { id: 'truck', positionM: [0, -20], body: 'truck' },
    { id: 'mast', positionM: [10, 30, 2] },
  ],
  environment: { model: 'physical', setting: 'open', ground: false, roads: [road], buildings: [house] },
};
const REFLECTED_M = 2 * Math.hypot(30, 14);
const STREET_DB = 10 * Math.log10(10 ** (freeSpaceDb(60) / 10) + 10 ** (freeSpaceDb(REFLECTED_M) / 10));

const readout = async (page, figure) => parseQuantity(await page.textContent(`${figure} .readout`));
const expectNear = (value, expected, tolerance) =>
  expect(Math.abs(value - expected), `${value} against ${expected}`).toBeLessThanOrEqual(tolerance);
const showing = (page, view) => changing(page, () => page.check(`input[value=${view}]`), view);
const nodesOf = (page) => JSON.parse(fieldsOf(page).json).nodes;

/** The level of a thin line that passes a place. */
function lineAt(map, xM, yM) {
  return [0, -1, 1].map((step) => map.at(xM, yM + step * map.y.perPixel)).find((level) => level !== undefined);
}

async function expectWhole(page) {
  const cut = await page.$$eval('header, main :is(figure, figcaption, .readout, .card)', (all) =>
    all
      .filter((part) => part.scrollWidth > part.clientWidth || part.getBoundingClientRect().right > innerWidth)
      .map((part) => part.textContent),
  );
  expect(cut).toEqual([]);
}

it.each([
  ['laptop', 'light'],
  ['laptop', 'dark'],
  ['phone', 'light'],
  ['phone', 'dark'],
])('shows a street, its links and its coverage on a %s in the %s theme', async (device, colorScheme) => {
  const page = await explorer.open(addressOf(street), { viewport: device === 'phone' ? PHONE : LAPTOP, colorScheme });
  const map = await readHeatMap(page, '#road');
  const places = { roof: [10, 20], asphalt: [15, -8], ground: [15, -15], node: [4, -20] };
  for (const [what, [xM, yM]] of Object.entries(places)) expect(map.colourAt(xM, yM), what).toBe(COLOURS[what]);
  expectNear(lineAt(map, 0, 0), 0, 1.5);
  for (const xM of [-9, 9]) expectNear(lineAt(map, xM, 9.8), 20 * Math.log10(60 / REFLECTED_M), 1.5);
  expect(await page.textContent('#link-state')).toBe('Line of sight');
  for (const [figure, expected] of [
    ['#received', TX_DBM + STREET_DB],
    ['#snr', TX_DBM + STREET_DB - NOISE_DBM],
  ]) {
    expectNear(await readout(page, figure), expected, 0.2);
    const { value, perPixel } = await readCurve(page, figure, 0.01);
    expectNear(value, expected, 0.2 + 1.5 * perPixel);
  }
  await expectWhole(page);
  await shoot(page, `channel ${device} ${colorScheme}`);

  await showing(page, 'network');
  const rows = await page.$$eval('#links tr', (all) =>
    all.map((row) => [...row.cells].map((cell) => cell.textContent)),
  );
  expect(rows.map(([id, , state]) => [id, state])).toEqual([
    ['truck', 'Line of sight'],
    ['b', 'Line of sight'],
    ['mast', 'No line of sight'],
  ]);
  const network = await readHeatMap(page, '#network-map');
  expectNear(lineAt(network, 0, 0), TX_DBM + STREET_DB - NOISE_DBM, 0.7);
  expectNear(network.at(10, 30), Math.max(-10, parseQuantity(rows[2][4])), 0.7);
  await expectWhole(page);
  await shoot(page, `network ${device} ${colorScheme}`);

  await showing(page, 'coverage');
  // The finest grid has begun, so no cell is wider than 10 m.
  await page.waitForFunction(() => /cells of [1-3]\./.test(document.querySelector('#coverage .readout').textContent));
  const coverage = await readHeatMap(page, '#coverage-map');
  // Here no wall reflects, and nothing is in the way.
  expectNear(coverage.at(-90, -80), freeSpaceDb(100), 0.8);
  expectNear(coverage.at(-30, 80), freeSpaceDb(80), 0.8);
  expect(coverage.at(30, 45) ?? -Infinity).toBeLessThan(freeSpaceDb(75) - 15);
  expect(coverage.colourAt(0, 20)).toBe(COLOURS.roof);
  await expectWhole(page);
  await shoot(page, `coverage ${device} ${colorScheme}`);
});

it('moves a dragged truck, whose shade then lowers the received power', async () => {
  const page = await explorer.open(addressOf({ ...street, environment: { ...street.environment, buildings: [] } }));
  expectNear(await readout(page, '#received'), TX_DBM + freeSpaceDb(60), 0.1);
  const { x, y } = await readHeatMap(page, '#road');
  const dragToLine = async () => {
    await page.mouse.move(x.pixelOf(5), y.pixelOf(-19.5));
    await page.mouse.down();
    await page.mouse.move(x.pixelOf(5), y.pixelOf(0.5), { steps: 3 });
  };
  await dragToLine();
  expect((await readHeatMap(page, '#road')).colourAt(4, 0)).toBe(COLOURS.node);
  await page.keyboard.press('Escape');
  await page.mouse.up();
  expect((await readHeatMap(page, '#road')).colourAt(4, -19.5)).toBe(COLOURS.node);

  await dragToLine();
  await changing(page, () => page.mouse.up());
  expect(nodesOf(page)[2].positionM).toEqual([0, expect.closeTo(0, 0)]);
  expect(await page.textContent('#link-state')).toBe('Behind a vehicle');
  expect(await readout(page, '#received')).toBeLessThan(TX_DBM + freeSpaceDb(60) - 6);
});

it('lets a finger drag a node, pinch the map, choose the transmitter, and still scroll the page', async () => {
  const page = await explorer.visit(addressOf(street, { view: 'network' }), {
    viewport: PHONE,
    hasTouch: true,
    isMobile: true,
  });
  await drawn(page, 'network');
  const device = await page.context().newCDPSession(page);
  /** Each finger goes from one place on the ground to another. */
  async function swipe(...fingers) {
    const { x, y } = await readHeatMap(page, '#network-map');
    for (let step = 0; step <= 6; step++) {
      const touchPoints = fingers.map(([from, to], id) => {
        const [xM, yM] = from.map((partM, axis) => partM + ((to[axis] - partM) * step) / 6);
        return { id, x: x.pixelOf(xM), y: y.pixelOf(yM) };
      });
      await device.send('Input.dispatchTouchEvent', { type: step === 0 ? 'touchStart' : 'touchMove', touchPoints });
    }
    await device.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
    return x.perPixel;
  }
  await changing(
    page,
    () =>
      swipe([
        [30, 0],
        [30, -30],
      ]),
    'network',
  );
  expect(nodesOf(page)[1].positionM).toEqual([30, expect.closeTo(-30, 0)]);
  const before = await swipe(
    [
      [-20, -45],
      [-30, -45],
    ],
    [
      [0, -45],
      [10, -45],
    ],
  );
  const { x, y } = await readHeatMap(page, '#network-map');
  expectNear(before / x.perPixel, 2, 0.1);
  await changing(page, () => page.touchscreen.tap(x.pixelOf(0), y.pixelOf(-20)), 'network');
  expect(fieldsOf(page).tx).toBe('truck');
  await swipe([
    [-20, -50],
    [-20, -20],
  ]);
  await page.waitForFunction(() => scrollY > 20);
});

it('draws the traffic where the server has it, and says why it cannot be dragged', async () => {
  const environment = { model: 'physical', roadside: false, signs: false, reachM: 100, traffic: { perKm: 60 } };
  const scenario = { seed: 1, durationS: 0.02, nodes: street.nodes.slice(0, 2), environment };
  const page = await explorer.open(addressOf(scenario));
  const map = await readHeatMap(page, '#road');
  const client = explorer.client();
  const { vehicles } = await client.traffic((await client.createScenario(scenario)).id);
  const seen = vehicles.filter(({ positionM, presence }) => presence === 1 && Math.abs(positionM[0]) < 65);
  expect(seen.length).toBeGreaterThan(2);
  for (const {
    positionM: [xM, yM],
  } of seen)
    expect(map.colourAt(xM, yM)).toBe(COLOURS.traffic);

  const clear = seen.find(({ positionM: [xM] }) => Math.abs(Math.abs(xM) - 30) > 12);
  await page.mouse.click(map.x.pixelOf(clear.positionM[0]), map.y.pixelOf(clear.positionM[1]));
  expect(await page.textContent('#road .remark')).toContain('cannot be dragged');
  await shoot(page, 'traffic stays');
  await page.mouse.click(map.x.pixelOf(0), map.y.pixelOf(20));
  expect(await page.textContent('#road .remark')).toBe('');
});

it('moves a dragged scatterer of the list, whose echo then follows the radar equation', async () => {
  const scatterers = [{ positionM: [0, 15, 1.6] }, { positionM: [-10, -10, 1.6], velocityMps: [1000, 0], rcsDbsm: 10 }];
  const environment = { model: 'physical', setting: 'open', ground: false, scatterers };
  const scenario = { durationS: 0.02, nodes: street.nodes.slice(0, 2), environment };
  const page = await explorer.open(addressOf(scenario, { timeS: 0.01, components: 'mobile' }));
  const { x, y } = await readHeatMap(page, '#road');
  await page.mouse.move(x.pixelOf(0), y.pixelOf(-10));
  await page.mouse.down();
  await page.mouse.move(x.pixelOf(20), y.pixelOf(-5), { steps: 3 });
  await changing(page, () => page.mouse.up());
  const [still, { positionM }] = JSON.parse(fieldsOf(page).json).environment.scatterers;
  expect([still, positionM]).toEqual([scatterers[0], [expect.closeTo(10, 0), expect.closeTo(-5, 0), 1.6]]);
  const legsM2 = [-30, 30].map((xM) => (20 - xM) ** 2 + 5 ** 2 + 10 / Math.PI);
  const echoDb = freeSpaceDb(1) + 10 * Math.log10(10 / (4 * Math.PI * legsM2[0] * legsM2[1]));
  expectNear(await readout(page, '#power'), echoDb, 0.5);
});

it('makes a dropped map the town, and says what is wrong with a bad one', async () => {
  const page = await explorer.begin(addressOf(street, { view: 'network' }));
  const town = makeTown(20);
  const text = townAsOsm(town);
  await drop(page, { 'town.osm': text.slice(0, 2000) });
  await page.click('#town-import');
  await page.waitForSelector('#town-status.error:has-text("cut off")');
  await drop(page, { 'town.osm': text, 'other.json': '{}' });
  await page.waitForSelector('#town-note:has-text("Not opened: “other.json”")');
  await page.fill('#town-options', 'originDeg=48,16');
  await changing(page, () => page.click('#town-import'), 'network');
  expect(await page.textContent('#notes summary')).toContain('Two cars were placed');
  expect(await page.getByLabel('Tx speed').inputValue()).toBe('30');
  await page.click('#network [aria-label="Zoom out"]', { clickCount: 2 });
  const map = await readHeatMap(page, '#network-map');
  const middleOf = ({ outlineM }) =>
    [0, 1].map((axis) => outlineM.reduce((sum, corner) => sum + corner[axis], 0) / outlineM.length);
  const roofs = town.buildings.filter((building) => map.colourAt(...middleOf(building)) === COLOURS.roof);
  // Labels and the link cover a few.
  expect(roofs.length).toBeGreaterThan(0.7 * town.buildings.length);
});

it('pans a town of 20,000 buildings by painting only what comes into view', async () => {
  const environment = { ...street.environment, ...makeTown(20_000), reflections: 0, reachM: 10 };
  const { id } = await explorer.client().createScenario({ ...street, nodes: street.nodes.slice(0, 2), environment });
  const page = await explorer.visit(`#id=${id}&view=network&timeS=0`);
  await drawn(page, 'network');
  await page.evaluate(() => {
    const { prototype } = CanvasRenderingContext2D;
    for (const name of ['fill', 'fillRect']) {
      const original = prototype[name];
      prototype[name] = function (...given) {
        window.fills++;
        return original.apply(this, given);
      };
    }
  });
  const fillsOf = async (key) => {
    await page.evaluate(() => Object.assign(window, { fills: 0 }).fills);
    await page.press('#network .map', key);
    return page.evaluate(() => window.fills);
  };
  for (let step = 0; step < 8; step++) await fillsOf('-');
  expect(await fillsOf('-')).toBeGreaterThan(20_000);
  for (let step = 0; step < 3; step++) await fillsOf('+');
  const whole = await fillsOf('+');
  const picture = () =>
    page.$eval('#network .map', (canvas) => [...canvas.getContext('2d').getImageData(0, 50, 200, 200).data]);
  const before = await picture();
  for (const key of ['ArrowRight', 'ArrowDown', 'ArrowLeft', 'ArrowUp'])
    expect(await fillsOf(key)).toBeLessThan(whole / 5);
  const after = await picture();
  expect(after.filter((value, k) => Math.abs(value - before[k]) > 16).length).toBeLessThan(before.length / 1000);
});

it('offers every model, and edits its nested fields', async () => {
  const page = await explorer.open(addressOf({ ...street, environment: { ...street.environment, buildings: [] } }));
  await page.click('summary:text-is("Ground")');
  await applying(page, () => page.check('#environment-ground'));
  await changing(page, () => page.selectOption('#environment-ground-material', 'metal'));
  // Two rays between vertical antennas 1.6 m above a conductor, which leaves the sign as it is.
  const groundM = Math.hypot(60, 3.2);
  const turn = (2 * Math.PI * 5.9e9 * (groundM - 60)) / 299_792_458;
  const twoRaysDb = 10 * Math.log10(1 + (60 / groundM) ** 2 + 2 * (60 / groundM) * Math.cos(turn));
  expectNear(await readout(page, '#received'), TX_DBM + freeSpaceDb(60) + twoRaysDb, 0.3);

  const names = MODELS.flatMap((model) => model.names);
  expect(await page.locator('#model option').allTextContents()).toEqual(names);
  for (const name of names) {
    await applying(page, () => page.selectOption('#model', name));
    await page.waitForSelector('#power .readout:not([data-stale])');
    expect(await page.isVisible('#snr'), name).toBe(['physical', 'tr37885', 'paths'].includes(name));
    if (name !== 'tr37885') continue;
    await changing(page, () => page.selectOption('#environment-state', 'nlosv'));
    expect(await page.textContent('#link-state')).toBe('Behind a vehicle');
  }
  await page.click('summary:text-is("Path 2")');
  await enter(page, '#environment-paths-1-gain-1', '0.0001');
  await enter(page, '#environment-paths-1-delayS', '400');
  await drawn(page);
  expectNear(await readout(page, '#received'), TX_DBM - 80 + 10 * Math.log10(2), 0.06);
  expectNear(await readout(page, '#delay-spread'), 200e-9, 1e-9);
});
