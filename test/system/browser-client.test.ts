/** The TypeScript client as a page on another origin uses it: bundled from the package, in real Chromium. */
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { build } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';
import { ProlateClient } from '../../src/client/index.js';
import { startRelay } from '../client/relay.js';
import { launchChromium } from './support/chromium.js';
import { startServer } from './support/server.js';

const API_KEY = 'key/with+signs=';
const SCENARIO = { preset: 'highway-v2i', seed: 1 };
const RANGE = { start: 7, count: 200, stride: 3 };
const TRACE = ['time,id,x,y', ...[0, 1, 2, 3].flatMap((t) => [`${t},a,${10 * t},0`, `${t},b,${10 * t},9`])].join('\n');

const PAGE_SCRIPT = `
  import { ProlateClient } from 'prolate/client';

  async function sha256(parts) {
    const digest = await crypto.subtle.digest('SHA-256', await new Blob(parts).arrayBuffer());
    return [...new Uint8Array(digest)].map((byte) => byte.toString(16).padStart(2, '0')).join('');
  }

  globalThis.use = async ({ url, apiKey, scenario, range, trace }) => {
    const client = new ProlateClient({ url, apiKey });
    const { id } = await client.createScenario(scenario);
    const frames = [];
    for await (const batch of client.stream(id, { ...range, batch: 8 })) frames.push(batch.samples);
    const received = [];
    for await (const chunk of client.applyStream(id, [new Float32Array(2000).fill(1)])) received.push(chunk);
    const refusal = await client.stream(id, { rx: 'nobody' })[Symbol.asyncIterator]().next().catch((error) => error);
    const streamOf = (text) => new Blob([text]).stream().pipeThrough(new CompressionStream('gzip'));
    const tracks = await client.importTracks(streamOf(trace));
    const broken = new ReadableStream({ pull: (controller) => controller.error(new Error('no disk')) });
    const stalled = client.importTracks(new ReadableStream(), { signal: AbortSignal.timeout(20) }).catch(({ name }) => name);
    const faults = [await client.importTracks(broken).catch(({ message }) => message), await stalled];
    return { frames: await sha256(frames), received: await sha256(received), refusal: refusal.code, tracks, faults };
  };`;

const sha256 = (samples: Float32Array) => createHash('sha256').update(samples).digest('hex');

test('a page streams with a key, resumes after cut connections, uploads a stream, and learns why it is refused', async () => {
  const bundle = await build({ stdin: { contents: PAGE_SCRIPT, resolveDir: '.' }, bundle: true, write: false });
  const site = createServer((_, response) => response.setHeader('content-type', 'text/html').end('<!doctype html>'));
  await once(site.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void site.close());
  const origin = `http://127.0.0.1:${site.address().port}`;

  const server = await startServer({ env: { PROLATE_API_KEYS: API_KEY, PROLATE_ALLOWED_ORIGINS: origin } });
  onTestFinished(async () => void (await server.stop()));
  const relay = await startRelay(server.url);
  onTestFinished(relay.close);
  // The frames are 3.8 MB.
  relay.cutAfterBytes = 1e6;

  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(origin);
  await page.addScriptTag({ content: bundle.outputFiles[0].text });
  const request = { url: relay.url, apiKey: API_KEY, scenario: SCENARIO, range: RANGE, trace: TRACE };
  const inBrowser = await page.evaluate((given) => globalThis.use(given), request);

  const client = new ProlateClient({ url: server.url, apiKey: API_KEY });
  const { id } = await client.createScenario(SCENARIO);
  expect(inBrowser).toEqual({
    frames: sha256((await client.frames(id, RANGE)).samples),
    received: sha256(await client.apply(id, new Float32Array(2000).fill(1))),
    refusal: 'unknown-node',
    tracks: await client.importTracks(TRACE),
    faults: ['no disk', 'TimeoutError'],
  });
});
