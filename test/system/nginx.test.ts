/** deploy/nginx.conf under real nginx: clients that pause, and the answers that nginx gives itself. */
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, get, request } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import WebSocket from 'ws';
import { create } from './support/api.js';
import { launchChromium } from './support/chromium.js';
import { startNginx } from './support/cluster.js';
import { type Running, scratchFolder } from './support/process.js';
import { type Server, startServer } from './support/server.js';

/** 57 MB, which is more than the sockets hold. */
const FRAMES = 3000;
const FRAME_BYTES = 37 * 64 * 8;
const PAUSE_MS = 2500;
/** Around the site's file: nginx's default timeouts, with half a second for their 60, and one of its usual types. */
const INHERITED = `
  send_timeout 500ms; client_body_timeout 500ms; proxy_send_timeout 500ms; proxy_read_timeout 500ms;
  types { application/json json; }`;

const folder = scratchFolder();
let server: Server;
let nginx: Running & { url: string };
let scenarioUrl: string;

beforeAll(async () => {
  server = await startServer({ env: { PROLATE_WORKERS: '1' } });
  nginx = await startNginx(folder.path, { 'replica-1': server.port, 'replica-2': server.port }, INHERITED);
  const id = await create(nginx.url, { preset: 'highway-v2i', environment: { model: 'empty' } });
  scenarioUrl = `${nginx.url}/v1/scenarios/${id}`;
});
afterAll(async () => {
  await Promise.all([nginx?.stop(), server?.stop()]);
  folder.remove();
});

describe.concurrent("a pause longer than nginx's default timeouts", () => {
  test('costs a download nothing', async () => {
    const [download] = await once(get(`${scenarioUrl}/frames?format=raw&count=${FRAMES}`), 'response');
    await sleep(PAUSE_MS);
    let bytes = 0;
    for await (const chunk of download) bytes += chunk.length;
    expect(bytes).toBe(FRAMES * FRAME_BYTES);
  });

  test('costs a stream nothing', async () => {
    const socket = new WebSocket(`${scenarioUrl}/stream?count=${FRAMES}&batch=64&header=false`);
    let bytes = 0;
    socket.on('message', (data, isBinary) => (bytes += isBinary ? data.length : 0));
    const closed = once(socket, 'close');
    await once(socket, 'open');
    socket.pause();
    await sleep(PAUSE_MS);
    socket.resume();
    expect([(await closed)[0], bytes]).toEqual([1000, FRAMES * FRAME_BYTES]);
  });

  test('costs an upload nothing', async () => {
    const upload = request(`${nginx.url}/v1/import/tracks?list=true`, { method: 'POST' });
    upload.write('time,id,x,y\n0,a,0,0\n1,a,10,0\n');
    const rest = sleep(PAUSE_MS).then(() => upload.end('2,a,20,0\n'));
    const [[answer]] = await Promise.all([once(upload, 'response'), rest]);
    expect((await json(answer)).vehicles).toMatchObject([{ id: 'a', toS: 2 }]);
  });
});

describe('with no replica left', () => {
  beforeAll(() => server.stop());

  test.each([
    ['/v1/presets', 'job-7.a_b', /^job-7\.a_b$/],
    ['/openapi.json', 'a "quoted" id', /^[0-9a-f]{32}$/],
    ['/metrics', 'job-8', /^job-8$/],
  ])('%s, asked with the id %s, has one id in its header and its problem', async (path, given, expected) => {
    const answer = await fetch(nginx.url + path, { headers: { 'x-request-id': given } });
    const { requestId } = await answer.json();
    expect(requestId).toMatch(expected);
    expect(answer.headers.get('x-request-id')).toBe(requestId);
    expect(answer.headers.get('content-type')).toBe('application/problem+json');
  });

  test("the id finds the request in nginx's log", async () => {
    const { requestId } = await (await fetch(`${nginx.url}/v1/presets`)).json();
    await expect.poll(() => readFileSync(join(folder.path, 'access.log'), 'utf8')).toContain(requestId);
  });

  test('a page on another origin reads the answer, also after a preflight', async () => {
    const site = createServer((_, response) => response.setHeader('content-type', 'text/html').end('<!doctype html>'));
    await once(site.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void site.close());
    const browser = await launchChromium();
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${site.address().port}`);

    const headers = { authorization: 'Bearer key', 'content-type': 'application/json' };
    for (const init of [{}, { method: 'POST', headers, body: '{}' }, { method: 'DELETE' }]) {
      const seen = await page.evaluate(
        async ([url, options]) => {
          const answer = await fetch(url, options);
          return [(await answer.json()).code, answer.headers.get('retry-after'), answer.headers.has('x-request-id')];
        },
        [scenarioUrl, init],
      );
      expect(seen).toEqual(['no-replica', '2', true]);
    }
  });
});
