/** One Chromium and one server for a test file, and pages that fail their test on any fault or outside request. */
import { join } from 'node:path';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { ProlateClient } from '../../../src/client/index.js';
import { launchChromium } from '../support/chromium.js';
import { scratchFolder } from '../support/process.js';
import { startServer } from '../support/server.js';

export const LAPTOP = { width: 1440, height: 900 };
export const PHONE = { width: 360, height: 760 };

export const LIGHT = { preset: 'highway-v2i', environment: { diffuse: { count: 50 } } };

export const fieldsOf = (page) => Object.fromEntries(new URLSearchParams(new URL(page.url()).hash.slice(1)));
export const clockS = async (page) => Number(await page.inputValue('#time'));

/** The fragment that opens this scenario, paused. */
export function addressOf({ seed = 1, ...scenario }, fields = {}) {
  return `#${new URLSearchParams({ seed, json: JSON.stringify(scenario), timeS: 0, ...fields })}`;
}

/** Waits until the page has drawn all of a view. */
export async function drawn(page, view = 'channel') {
  await page.waitForSelector(`body:not([data-changing]) #${view}[aria-busy="false"], #problem:visible`);
  expect(await page.textContent('#problem-text')).toBe('');
}

/** Does something that changes the settings, and waits until that has taken effect. Drawing it takes far longer. */
export async function applying(page, action) {
  const before = page.url();
  await action();
  await page.waitForFunction((before) => location.href !== before && !('changing' in document.body.dataset), before);
}

/** The same, and waits until it is drawn. */
export async function changing(page, action, view = 'channel') {
  await applying(page, action);
  await drawn(page, view);
}

/** Types a value into a field, and waits until it has taken effect. */
export async function enter(page, selector, value) {
  await page.fill(selector, value);
  await applying(page, () => page.press(selector, 'Enter'));
}

/** Drops files, given as `{ name: text }`, on the page. */
export async function drop(page, files) {
  const dataTransfer = await page.evaluateHandle((files) => {
    const transfer = new DataTransfer();
    for (const [name, text] of Object.entries(files)) transfer.items.add(new File([text], name));
    return transfer;
  }, files);
  await page.dispatchEvent('main', 'drop', { dataTransfer });
}

/** Holds the page's requests to matching URLs back, as a slow network would, until the result is called. */
export async function delay(page, url) {
  let release = () => {};
  const released = new Promise((resolve) => {
    release = resolve;
  });
  await page.route(url, (route) => released.then(() => route.continue()).catch(() => {}));
  return release;
}

/** With `PROLATE_TEST_SHOTS=FOLDER`, saves a picture of the whole page there, for a person to look at. */
export async function shoot(page, name) {
  const folder = process.env.PROLATE_TEST_SHOTS;
  if (folder)
    await page.screenshot({ path: join(folder, `${name.replace(/\W+/g, '-').slice(0, 100)}.png`), fullPage: true });
}

export function useExplorer(settings = {}) {
  const data = scratchFolder();
  const env = { PROLATE_DATA_DIR: data.path, PROLATE_DRAIN_S: '0.1', ...settings };
  const explorer = {
    server: undefined,
    visit,
    begin,
    open,
    startAgain,
    client: () => new ProlateClient(explorer.server),
  };
  let browser: Browser;
  beforeAll(async () => {
    explorer.server = await startServer({ env });
    browser = await launchChromium();
  });
  afterAll(async () => {
    await browser?.close();
    await explorer.server?.stop();
    data.remove();
  });

  /** After a test has stopped the server: on the same port, with what it had stored. */
  async function startAgain() {
    explorer.server = await startServer({ env: { ...env, PORT: String(explorer.server.port) } });
  }

  async function visit(fragment = '', options = {}) {
    const context = await browser.newContext({ viewport: LAPTOP, ...options });
    const page = await context.newPage();
    page.setDefaultTimeout(90_000);
    const faults = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => /Content.Security.Policy/.test(message.text()) && faults.push(message.text()));
    page.on('request', (request) => request.url().includes(explorer.server.url) || faults.push(request.url()));
    onTestFinished(async ({ task }) => {
      if (!page.isClosed()) await shoot(page, `end/${task.name}`);
      await context.close();
      expect(faults).toEqual([]);
    });
    await page.goto(`${explorer.server.url}/${fragment}`);
    return page;
  }

  /** For a test that reads no plot: the scenario is open, and may not be drawn yet. */
  async function begin(fragment, options) {
    const page = await visit(fragment, options);
    await page.waitForSelector('#summary:not(:empty)');
    return page;
  }

  async function open(fragment, options) {
    const page = await visit(fragment, options);
    await drawn(page);
    return page;
  }

  return explorer;
}
