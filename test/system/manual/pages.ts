/** What each page's examples must give. A page that is not here need only run. */
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect } from 'vitest';
import { checkFactors, PASSING } from '../../model/factors/contract.js';
import { freePort } from '../support/process.js';
import { type Checkout, python } from './checkout.js';
import type { Changes } from './follow.js';
import { importing } from './importing.js';

export type PageCheck = (follow: (changes?: Changes) => Promise<string>, checkout: Checkout) => Promise<void>;

const NPY_OF_100_FRAMES = 128 + 100 * 37 * 64 * 8;
const numbers = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].map(([, found]) => Number(found));
const curves = (printed: string) => [...printed.matchAll(/%: (.*)/g)].map(([, row]) => row.split(' ').map(Number));
const total = (row) => row.reduce((sum, percent) => sum + percent);

/** Stands for a flowgraph: sends ones, and prints how many samples come back, and how many of the first are 0. */
const FLOWGRAPH = `import sys, numpy, zmq
context = zmq.Context()
sink, source = context.socket(zmq.PUSH), context.socket(zmq.PULL)
sink.sndtimeo = source.rcvtimeo = 60_000
sink.bind(f"tcp://127.0.0.1:{sys.argv[1]}")
source.connect(f"tcp://127.0.0.1:{sys.argv[2]}")
sink.send(numpy.ones(1000, "complex64"))
received = b""
while len(received) < 8000:
    received += source.recv()
samples = numpy.frombuffer(received, "complex64")
print("received", len(samples), "after", numpy.flatnonzero(samples)[0])`;

export const PAGE_CHECKS: Record<string, PageCheck> = {
  'docs/importing.md': importing,

  async 'README.md'(follow, checkout) {
    await follow();
    expect(checkout.bytes('frames.npy')).toHaveLength(NPY_OF_100_FRAMES);
  },

  async 'docs/api.md'(follow, checkout) {
    const [paths, statistics, ...stream] = (await follow()).trim().split('\n');
    expect(checkout.bytes('frames.npy')).toHaveLength(NPY_OF_100_FRAMES);
    expect(JSON.parse(paths).paths).toHaveLength(1);
    expect(JSON.parse(statistics).statistics.map(({ frame }) => frame)).toEqual([0, 10_000, 20_000]);
    expect(stream).toEqual(['start', ...[0, 16, 32, 48].map((frame) => `16 frames from ${frame}`), 'end']);
  },

  async 'docs/apply.md'(follow, checkout) {
    const printed = await follow({ swaps: { 'delivery.py\n': 'delivery.py --seeds 2 --packets 4\n' } });
    const lost = numbers(printed, /([\d.]+)% of \d+ packets lost/g);
    const stated = numbers(readFileSync('docs/apply.md', 'utf8'), /(\d+\.\d)%/g);
    expect(lost).toEqual(stated.map((percent) => expect.closeTo(percent, 0)));
    expect(lost[0]).toBeGreaterThan(lost[1]);
    expect(lost[1]).toBeGreaterThan(lost[2]);

    const [clear, blocked] = curves(printed);
    expect(clear[0]).toBeGreaterThan(80);
    expect(clear.at(-1)).toBeLessThan(30);
    expect(total(blocked)).toBeLessThan(0.9 * total(clear));
    expect(['packet-errors.png', 'delivery.png'].every(checkout.hasPicture)).toBe(true);

    const received = checkout.bytes('rx.cf32');
    expect(received).toHaveLength(800_000);
    expect(new Set(received).size).toBe(256);
    for (const name of ['rx.sigmf-data', 'http.cf32']) expect(checkout.bytes(name).equals(received)).toBe(true);
    expect(checkout.bytes('sum.cf32')).toHaveLength(8 * 101_500);
  },

  async 'docs/architecture.md'(follow, checkout) {
    await follow({ swaps: { "'./factor.js'": `'${resolve('dist/model/factors/factor.js')}'` } });
    const { periodicFade } = await import(checkout.path('example.mjs'));
    const direct = { ...PASSING, environment: { model: 'empty' } };
    expect(checkFactors(direct, { factor: periodicFade(200, 0.5) }).changing).toBeGreaterThan(0);
  },

  async 'docs/bridge.md'(follow, checkout) {
    const [input, output] = [await freePort(), await freePort()];
    checkout.write('flowgraph.py', FLOWGRAPH);
    const withFlowgraph = `--input ${input} --output ${output} &\npython flowgraph.py ${input} ${output}`;
    const printed = await follow({ swaps: { '--input 5555 --output 5556 &': withFlowgraph } });
    expect(printed).toContain('received 1000 after 6');
  },

  async 'docs/clients.md'(follow) {
    const printed = await follow();
    expect(printed).toMatch(/^0 64 .*\n24000 64 /m);
    expect(printed).toMatch(/\n24320 7.19\d+ \S+\n$/);
  },

  async 'docs/command-line.md'(follow, checkout) {
    expect(await follow()).toContain(String(24_324 * 18_944));
    const code = `import numpy, prolate
drive = prolate.Client("${checkout.url}").create({"preset": "paper", "seed": 1})
print(numpy.array_equal(numpy.load("paper.npy"), drive.frames(count=1000)))`;
    expect(await checkout.run(python(code))).toBe('True\n');
  },

  async 'docs/data-sets.md'(follow) {
    expect(await follow()).toMatch(/^1019 -?\d/m);
  },

  async 'docs/deployment.md'(follow) {
    expect(await follow({ swaps: { 8081: String(await freePort()) } })).toContain('{"presets":[');
  },

  async 'docs/engines.md'(follow) {
    const [, stated] = /^console.log.* \/\/ (.*\n)/m.exec(readFileSync('docs/engines.md', 'utf8'));
    expect(await follow()).toBe(stated);
  },

  async 'docs/errors.md'(follow) {
    async function json(code, { url }) {
      const shown = JSON.parse(code);
      const request = { method: 'POST', body: '{"sead":1}', headers: { 'x-request-id': shown.requestId } };
      expect(await (await fetch(`${url}/v1/scenarios`, request)).json()).toEqual(shown);
      return 'compared';
    }
    expect(await follow({ runners: { json } })).toBe('compared');
  },

  async 'docs/networks.md'(follow, checkout) {
    const printed = await follow({ swaps: { 'beacons.py\n': 'beacons.py --vehicles 60 --instants 1\n' } });
    expect(printed).toMatch(/^v1 los \d.*\nv2 nlosv \d.*\nv3 nlosv \d/m);
    expect(printed).toMatch(/range\(0, 0\)\n.*range\(0, 338\)\n.*range\(338, 676\)/);

    const [alone, sensing, random] = curves(printed);
    expect(alone[0]).toBe(100);
    expect(alone.at(-1)).toBeLessThan(50);
    expect(total(sensing)).toBeLessThan(total(alone));
    expect(total(random)).toBeLessThan(total(sensing));
    expect(checkout.hasPicture('beacons.png')).toBe(true);

    expect(checkout.json('coverage.json').gainDb[4][4]).toBeLessThan(-70);

    // In SUMO, a truck or a building delays the car's warning.
    const cases = [...printed.matchAll(/^.*: warned (\d+) m from the crossing \((\w+)\), (stops|collides).*$/gm)];
    expect(cases.map(([, , state]) => state)).toEqual(['los', 'nlosv', 'nlos']);
    const [open, truck, building] = cases.map(([, distanceM]) => Number(distanceM));
    expect(Math.max(truck, building)).toBeLessThan(open - 10);
    expect(cases[0][0]).toMatch(/stops \d+ m before/);
    expect(cases[2][0]).not.toMatch(/stops \d+ m before/);
  },

  async 'docs/physical.md'(follow, checkout) {
    const [, ...found] = (await follow()).match(/our way: (.*) m, closing at (.*) m\/s, (.*) dB/);
    const [rangeM, closingMps, gainDb] = found.map(Number);
    expect(Math.abs(rangeM - 50)).toBeLessThan(0.15);
    expect(Math.abs(closingMps - 5)).toBeLessThan(0.15);
    // 10 dBsm at 50 m gives −139.14 dB. A car has 11.25 dBsm, and the sector 8 dBi each way.
    expect(Math.abs(gainDb - (-139.14 + 1.25 + 16))).toBeLessThan(0.5);
    expect(checkout.hasPicture('range-doppler.png')).toBe(true);
  },
};
