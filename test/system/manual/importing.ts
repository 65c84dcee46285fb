/** Follows docs/importing.md with a real SUMO, and checks the channel against the trace itself. */
import { createReadStream } from 'node:fs';
import { expect } from 'vitest';
import { ProlateClient } from '../../../src/client/index.js';
import { importTracks } from '../../../src/formats/import/tracks.js';
import { follow as followTrack, largest, messages } from '../../formats/import/traces.js';
import { systemTool } from '../support/tools.js';
import type { Checkout } from './checkout.js';

const HZ_PER_MPS = 5.9e9 / 299_792_458;
const PANEL = 'GAIN 15.0 dBd\nHORIZONTAL 4\n0 0\n90 12\n180 23\n270 12\nVERTICAL 4\n0 0\n90 20\n180 23\n270 20\n';

/** Ten seconds northwards from the page's origin, at 11.1 m/s. */
function recording(fromSecond: number): string {
  const points = Array.from({ length: 11 }, (_, k) => {
    const time = `2024-05-01T12:00:${fromSecond + k}Z`;
    return `<trkpt lat="${(48.2 + 1e-4 * k).toFixed(6)}" lon="16.37"><time>${time}</time></trkpt>`;
  });
  return `<gpx version="1.1"><trk><trkseg>${points.join('')}</trkseg></trk></gpx>`;
}

export async function importing(follow, checkout: Checkout) {
  systemTool('sumo');
  systemTool('jq');
  checkout.write('panel.msi', PANEL);
  checkout.write('a.gpx', recording(10));
  checkout.write('b.gpx', recording(13));
  await follow();

  const { nodes, startS, durationS } = checkout.json('tracks.json');
  expect(checkout.json('scenario.json')).toEqual({ seed: 1, startS, durationS, nodes });
  const frames = Math.ceil(Math.floor(durationS / 296e-6) / 1000);
  expect(checkout.bytes('channel.npy').toString('latin1', 10, 120)).toContain(`(${frames}, 1, 1, 37, 64`);
  expect(checkout.json('panel.json').peakGainDbi).toBe(17.15);

  const { scenario } = checkout.json('scene.json');
  expect(checkout.json('town.json')).toEqual({ seed: 1, ...scenario });
  expect(scenario.nodes[1].body).toEqual({ lengthM: 12, widthM: 2.5, heightM: 3.4, forwardM: -6 });
  expect(scenario.environment).toMatchObject({ roads: [{ widthM: 12.8, lanes: 4 }], buildings: [{ heightM: 15 }] });

  await expectOneLinkOfTwoRecordings(checkout);
  await expectDopplerOfTrace(checkout);
  await expectSameDriveInDegrees(checkout);
}

async function expectOneLinkOfTwoRecordings(checkout: Checkout) {
  const client = new ProlateClient({ url: checkout.url });
  const { id } = await client.createScenario({ ...checkout.json('both.json'), startS: 13, durationS: 7 });
  const { links } = await client.links(id, { timeS: 15, tx: 'a' });
  expect(links).toMatchObject([{ rx: 'b', distanceM: expect.closeTo(3 * 11.12, 1) }]);
}

/** The line of sight's shift about once a second, from the phase that it gains between a frame's first two symbols. */
async function expectDopplerOfTrace(checkout: Checkout) {
  const steps = checkout.bytes('fcd.xml').toString().split('<timestep').slice(1);
  const distanceM = (step: number) => {
    const [a, b] = [...steps[step].matchAll(/ x="(.*?)" y="(.*?)"/g)];
    return Math.hypot(Number(a[1]) - Number(b[1]), Number(a[2]) - Number(b[2]));
  };
  const client = new ProlateClient({ url: checkout.url });
  const { id } = await client.createScenario(checkout.json('scenario.json'));
  const measured = [];
  for await (const { timeS, samples } of client.stream(id, { components: ['los'], stride: 3378 })) {
    const [first, second] = [32, 64 + 32].map((at) => Math.atan2(samples[2 * at + 1], samples[2 * at]));
    measured.push({ step: Math.round(timeS * 10), hz: Math.asin(Math.sin(second - first)) / (2 * Math.PI * 8e-6) });
  }
  const shifts = measured.slice(1, -1);
  // The car closes in and then pulls away.
  expect(Math.max(...shifts.map(({ hz }) => hz))).toBeGreaterThan(80);
  expect(Math.min(...shifts.map(({ hz }) => hz))).toBeLessThan(-80);
  // Rounding alone moves a difference over 0.2 s by up to 2.8 Hz. The rest are at the corners of SUMO's lanes.
  const errorsHz = shifts
    .map(({ step, hz }) => Math.abs(hz + (HZ_PER_MPS * (distanceM(step + 1) - distanceM(step - 1))) / 0.2))
    .sort((a, b) => a - b);
  expect(errorsHz[Math.floor(0.85 * errorsHz.length)]).toBeLessThan(2.8);
  expect(errorsHz.at(-1)).toBeLessThan(30);
}

/** The same run in degrees, gzipped and with clock times. */
async function expectSameDriveInDegrees(checkout: Checkout) {
  const projection = 'projParameter="+proj=tmerc +lat_0=48 +lon_0=16 +ellps=WGS84"';
  checkout.write('map.net.xml', checkout.bytes('town.net.xml').toString().replace('projParameter="!"', projection));
  // These runs change lanes in one step, as SUMO does by default.
  const sumo = 'sumo -n map.net.xml -r town.rou.xml -X never --lanechange.overtake-right --step-length 0.1'.split(' ');
  await checkout.run([...sumo, '--fcd-output', 'flat.xml']);
  await checkout.run([...sumo, '--fcd-output', 'geo.xml.gz', '--fcd-output.geo', '--human-readable-time']);
  const drive = (name: string, options = {}) =>
    importTracks(createReadStream(checkout.path(name)), { vehicles: ['car'], ...options });
  const [flat, mapped] = [await drive('flat.xml'), await drive('geo.xml.gz', { originDeg: [48, 16] })];
  expect(messages(mapped, 'assumed-degrees')).not.toBe('');
  expect(messages(flat, 'jump')).toMatch(/"car" jumps 3.2 m sideways/);

  const [expected, states] = [followTrack(flat), followTrack(mapped)];
  const pairs = states.map((state, k) => [state, expected[k]]);
  // Six decimals of a degree are 0.11 m.
  expect(largest(pairs, ([a, b]) => Math.hypot(a.x - b.x, a.y - b.y))).toBeLessThan(0.22);
  expect(largest(pairs, ([a, b]) => a.speed - b.speed)).toBeLessThan(0.2);
}
