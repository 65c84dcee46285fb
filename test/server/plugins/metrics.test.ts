import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import WebSocket from 'ws';
import { create, rawFrames, scrape } from '../../system/support/api.js';
import { startServer } from '../start-server.js';

const FRAME_BYTES = 37 * 64 * 8;
const { url, close } = await startServer({ PROLATE_WORKERS: '1' });
afterAll(close);

const metric = async (name: string) => (await scrape(url))(name);
const eventually = (name: string) => expect.poll(() => metric(name), { timeout: 30_000 });

const counterLines = async () => (await (await fetch(`${url}/metrics`)).text()).match(/^prolate_\w+_total\b.*/gm);
const atStart = await counterLines();

test('the metrics count what was served', async () => {
  const id = await create(url, { preset: 'paper', seed: 1, environment: { diffuse: { count: 10 } } });
  await rawFrames(url, id, 5);
  await eventually('prolate_frames_total').toBe(5);

  const socket = new WebSocket(`${url}/v1/scenarios/${id}/stream?count=3&credit=0&pace=realtime&header=false`);
  await once(socket, 'message');
  expect(await metric('prolate_open_streams')).toBe(1);
  socket.send(JSON.stringify({ type: 'credit', frames: 3 }));
  await once(socket, 'close');
  await eventually('prolate_open_streams').toBe(0);
  await fetch(`${url}/v1/scenarios/${id}/frames?start=-1`);

  const value = await scrape(url);
  expect(value('prolate_frames_total')).toBe(8);
  expect(value('prolate_sent_bytes_total')).toBe(8 * FRAME_BYTES);
  expect(value('prolate_stream_lateness_seconds_count')).toBe(3);
  expect(value('prolate_errors_total')).toBe(1);
  expect(value('prolate_queue_depth')).toBe(0);
  for (const name of ['compute_seconds', 'cache_hits', 'cache_misses']) {
    expect(value(`prolate_${name}_total`), name).toBeGreaterThan(0);
  }
});

test('every series of a counter was there at zero before any work', async () => {
  expect((await counterLines()).map((line) => line.replace(/ \S+$/, ' 0'))).toEqual(atStart);
  expect(atStart).toContain('prolate_errors_total{code="worker-failed"} 0');
});

test('no label holds text from a request', async () => {
  await fetch(`${url}/v1/scenarios/from-the-request/frames`);
  await fetch(`${url}/from-the-request`);
  const text = await (await fetch(`${url}/metrics`)).text();
  expect(text).toContain('route="/v1/scenarios/:id/frames"');
  expect(text).not.toContain('from-the-request');
});

test('the metrics that the manual names are served', async () => {
  const names = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].map(([, name]) => name).sort();
  const served = names(await (await fetch(`${url}/metrics`)).text(), /^# TYPE (prolate_\w+)/gm);
  const named = names(readFileSync('docs/deployment.md', 'utf8'), /`(prolate_\w+)`/g);
  expect(named).not.toEqual([]);
  expect(served).toEqual(expect.arrayContaining(named));
});
