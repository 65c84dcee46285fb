/** Follows every page of the manual against a real server. */
import { readdirSync, readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { Checkout } from './manual/checkout.js';
import { blocksToRun, follow } from './manual/follow.js';
import { PAGE_CHECKS } from './manual/pages.js';
import { type Server, startServer } from './support/server.js';

// A test here runs a whole page, mostly on one core.
vi.setConfig({ testTimeout: 600_000, maxConcurrency: 2 });

const inDocs = readdirSync('docs', { recursive: true }).filter((name) => name.endsWith('.md'));
const pages = ['README.md', ...inDocs.map((name) => `docs/${name}`)].filter(
  (page) => blocksToRun(readFileSync(page, 'utf8')).length > 0,
);
let server: Server;

beforeAll(async () => {
  server = await startServer();
});
afterAll(() => server.stop());

test.concurrent.for(pages)('the examples of %s run', async (page, { onTestFinished }) => {
  const checkout = new Checkout(server.url);
  onTestFinished(checkout.folder.remove);
  const check = PAGE_CHECKS[page] ?? ((run) => run());
  await check((changes) => follow(page, checkout, changes), checkout);
});

test('every check has its page', () => {
  expect(pages).toEqual(expect.arrayContaining(Object.keys(PAGE_CHECKS)));
});

test('only a reason keeps a block from running', () => {
  const marks = ['<!-- not run: it needs Docker -->', '<!-- not run: -->', '<!-- set-up -->', ''];
  const page = marks.map((mark, k) => `${mark}\n\`\`\`${k < 3 ? 'sh' : ''}\n${k}\n\`\`\`\n`).join('\n');
  expect(blocksToRun(page).map(({ code }) => Number(code))).toEqual([1, 2, 3]);
});
