/** Tries the page at /docs in a browser. */
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { launchChromium } from './support/chromium.js';
import { type Server, startServer } from './support/server.js';

let server: Server;

beforeAll(async () => {
  server = await startServer({ env: { PROLATE_WORKERS: '1' } });
});
afterAll(() => server.stop());

test('/docs asks no other server, and its forms work as they are filled in', async () => {
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  page.setDefaultTimeout(120_000);
  const faults: string[] = [];
  page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
  page.on('request', (request) => request.url().startsWith(server.url) || faults.push(request.url()));
  await page.goto(`${server.url}/docs`);

  async function execute(operationId: string, id?: string) {
    const form = page.locator(`.opblock[id$="-${operationId}"]`);
    await form.locator('.opblock-summary-control').click();
    await form.getByRole('button', { name: 'Try it out' }).click();
    if (id) await form.getByPlaceholder('id', { exact: true }).fill(id);
    const answer = page.waitForResponse(/\/v1\//);
    await form.getByRole('button', { name: 'Execute' }).click();
    return answer;
  }
  const { id } = await (await execute('createScenario')).json();
  const frames = await execute('getFrames', id);
  const plain = await fetch(`${server.url}/v1/scenarios/${id}/frames`);
  expect(Buffer.from(await (await fetch(frames.url())).arrayBuffer())).toEqual(Buffer.from(await plain.arrayBuffer()));
  expect(faults).toEqual([]);
});
