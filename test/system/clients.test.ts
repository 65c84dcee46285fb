/** The Python client, and the examples beyond what the manual shows, against a real server. */
import { resolve } from 'node:path';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { ProlateClient } from '../../src/client/index.js';
import { Checkout, octave } from './manual/checkout.js';
import { type Server, startServer } from './support/server.js';
import { pythonTool } from './support/tools.js';

// A test here runs a whole suite, mostly on one core.
vi.setConfig({ testTimeout: 600_000, maxConcurrency: 2 });

let server: Server;
let checkout: Checkout;
const run = (command: string[], variables = {}) => checkout.run(command, variables);

beforeAll(async () => {
  server = await startServer();
  checkout = new Checkout(server.url);
});
afterAll(async () => {
  await server.stop();
  checkout.folder.remove();
});

test.concurrent("the Python client's own tests pass", async () => {
  expect(await run([pythonTool('pytest'), '-q', resolve('clients/python')])).toMatch(/\d+ passed in/);
});

test.concurrent('the packet-error example takes a scenario file, and loses nothing in free space', async () => {
  const scenario = { preset: 'highway-convoy', durationS: 0.02, environment: { model: 'empty' } };
  const example = [pythonTool(), 'examples/ofdm/packet_errors.py', '--scenario', 'free.json', '--output', 'free.png'];
  checkout.write('free.json', JSON.stringify(scenario));
  expect((await run(example)).match(/: 0.0% of 67 packets lost/g)).toHaveLength(3);
  checkout.write('free.json', JSON.stringify({ ...scenario, radio: { subcarriers: 128 } }));
  await expect(run(example)).rejects.toThrow(/needs 64 subcarriers/);
});

test.concurrent('the streaming example reads a whole drive', async () => {
  expect(await run([process.execPath, 'examples/stream.mjs'])).toMatch(/ dB\n24324 of 24324 frames\n$/);
});

test.concurrent('the MATLAB function sends its key and parameters, and puts each sample in its place', async ({
  onTestFinished,
}) => {
  const guarded = await startServer({ env: { PROLATE_API_KEYS: 'a-key' } });
  onTestFinished(async () => void (await guarded.stop()));
  const client = new ProlateClient({ url: guarded.url, apiKey: 'a-key' });
  const antennas = [0, 0.1, 0.2].map((leftM) => ({ offsetM: [0, leftM] }));
  const nodes = [
    { id: 'car', positionM: [-50, 3], velocityMps: [20, 0], antennas },
    { id: 'mast & co', positionM: [0, 0], antennas: antennas.slice(1) },
  ];
  const { id } = await client.createScenario({ preset: 'highway-v2i', seed: 1, nodes });
  const components = ['los', 'diffuse'];
  const { samples } = await client.frames(id, { start: 1000, count: 4, tolerance: 1e-4, components });

  const code = `addpath examples
    [H, info] = prolate_frames('${guarded.url}/', '${id}', 'start', 1000, 'count', 4, ...
      'rx', 'mast & co', 'tolerance', 1e-4, 'components', {'los', 'diffuse'});
    printf('%.9g ', size(H), info.timeS, info.bins([1 end]), real(H(5, 7, 3, 1, 2)), imag(H(5, 7, 3, 1, 2)))`;
  const printed = (await run(octave(code), { PROLATE_API_KEY: 'a-key' })).trim().split(' ').map(Number);
  const at = 2 * ((((1 * 2 + 0) * 3 + 2) * 37 + 6) * 64 + 4);
  expect(printed.slice(0, 8)).toEqual([64, 37, 3, 2, 4, 0.296, -32, 31]);
  expect(Float32Array.from(printed.slice(8))).toEqual(samples.slice(at, at + 2));
  await expect(run(octave(code))).rejects.toThrow(/For the reason, run: curl/);
  const twoStarts = octave(code.replace('1000', '[1 2]'));
  await expect(run(twoStarts, { PROLATE_API_KEY: 'a-key' })).rejects.toThrow(/start=1%2C2/);
});
