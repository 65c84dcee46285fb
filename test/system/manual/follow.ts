/** Runs a page's code blocks in order. Only `<!-- not run: REASON -->` on the line before one keeps it from running. */
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect } from 'vitest';
import { post, rawFrames } from '../support/api.js';
import { type Checkout, node, octave, python } from './checkout.js';

const BLOCK = /(?:^<!-- not run: (.+) -->\n)?^ *```(.*)\n([\s\S]*?)^ *```$/gm;

export const blocksToRun = (text: string) =>
  [...text.matchAll(BLOCK)].filter(([, reason]) => !reason).map(([, , language, code]) => ({ language, code }));

type Runner = (code: string, checkout: Checkout) => Promise<string>;

const RUNNERS: Record<string, Runner> = {
  sh(code, checkout) {
    const endJobs = `trap 'for job in $(jobs -p); do kill $job; done; wait' EXIT`;
    const variables = { PROLATE_DATA_DIR: checkout.path('data') };
    return checkout.run(['bash', '-euo', 'pipefail', '-c', `${endJobs}\n${code}`], variables);
  },
  js: (code, checkout) => checkout.run(node(code)),
  python: (code, checkout) => checkout.run(python(code)),
  matlab: (code, checkout) => checkout.run(octave(code)),
  /** Is compiled, as `example.mts`. */
  ts(code, checkout) {
    checkout.write('example.mts', code);
    return checkout.run([resolve('node_modules/.bin/tsc'), '--strict', '--module', 'nodenext', 'example.mts']);
  },
  /** Is a scenario, which gives a channel and no warning. */
  async json(code, { url }) {
    const answer = await (await post(url, JSON.parse(code))).json();
    expect(answer).toMatchObject({ warnings: [] });
    const samples = new Float32Array(Uint8Array.from(await rawFrames(url, answer.id, 1)).buffer);
    expect(samples.length).toBeGreaterThan(0);
    expect(samples.every((part) => Math.abs(part) > 0)).toBe(true);
    return '';
  },
};

export interface Changes {
  /** Text to replace in the page, such as a port. */
  swaps?: Record<string, string>;
  runners?: Record<string, Runner>;
}

/** Gives all that was printed. Python blocks build on each other, and run last. */
export async function follow(page: string, checkout: Checkout, { swaps = {}, runners }: Changes = {}): Promise<string> {
  let text = readFileSync(page, 'utf8').replaceAll('http://127.0.0.1:8080', checkout.url);
  for (const [from, to] of Object.entries(swaps)) {
    expect(text).toContain(from);
    text = text.replaceAll(from, () => to);
  }
  const blocks = blocksToRun(text);
  const steps = blocks.filter(({ language }) => language !== 'python');
  const script = blocks.flatMap(({ language, code }) => (language === 'python' ? code : [])).join('');
  if (script) steps.push({ language: 'python', code: script });

  let printed = '';
  for (const { language, code } of steps) {
    const run = { ...RUNNERS, ...runners }[language];
    if (!run)
      throw new Error(`${page}: nothing runs a block of "${language}". Add a runner, or mark it with a reason.`);
    printed += await run(code, checkout);
  }
  return printed;
}
