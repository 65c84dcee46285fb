import { once } from 'node:events';
import { get } from 'node:http';
import { join } from 'node:path';
import type { EngineName } from '../../src/engine/options.js';
import { writeAtomically } from '../../src/store/durable-file.js';
import { HIGHWAYS, type Highway, PAPER } from '../drive.js';
import type { Goal } from '../goals.js';
import { figure, milliseconds, table } from '../markdown.js';
import { HEADER_BYTES } from '../product.js';
import { withScratchDir } from '../scratch.js';
import type { Run, Section } from '../section.js';
import { withBareServer, withServer } from '../server.js';
import { interleavedMedians, median, secondsFor, type Trial } from '../timing.js';

const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;
/** V8 goes on optimising the engine and the routes for about this many. */
const WARM_UP_REQUESTS = 100;
const FRAME_BYTES = HEADER_BYTES + 37 * 64 * 8;
/** About what the store writes for a preset. */
const RECORD_BYTES = 2000;

/** Each repeat has a server of its own, whose first request finds only what its own start has prepared. */
async function firstFrames(highway: Highway, run: Run) {
  const repeats: number[][] = [];
  while (repeats.length < run.repeats) {
    await withServer(async ({ client, listeningS, readyS }) => {
      const firstFrameS = (seed: number, engine?: EngineName) =>
        secondsFor(async () => client.frames((await client.createScenario({ ...highway, seed })).id, { engine }));
      repeats.push([listeningS, readyS, await firstFrameS(1), await firstFrameS(2), await firstFrameS(3, 'sparse')]);
    });
  }
  const [listeningS, readyS, firstS, secondS, thirdS] = repeats[0].map((_, k) => median(repeats.map((all) => all[k])));
  return { listeningS, readyS, firstS, secondS, thirdS };
}

/** Each engine has its requests in a row, as its user would send them. */
function loneFrames(highway: Highway, run: Run) {
  return withServer(async ({ client }) => {
    const { id, frameCount } = await client.createScenario(highway);
    let requests = 0;
    const trial = (engine: EngineName) => () => {
      // Golden-ratio steps scatter over the drive and never come back to a block that is still cached.
      const start = Math.floor(((++requests * GOLDEN_RATIO) % 1) * frameCount);
      return secondsFor(() => client.frames(id, { start, engine }));
    };
    const [dpssS, sparseS] = [await warmMedian(trial('dpss'), run), await warmMedian(trial('sparse'), run)];
    return { dpssS, sparseS, geometryS: highway === PAPER ? await warmMedian(trial('geometry'), run) : undefined };
  });
}

async function warmMedian(trial: Trial, run: Run): Promise<number> {
  await interleavedMedians([trial], WARM_UP_REQUESTS);
  return (await interleavedMedians([trial], 10 * run.repeats))[0];
}

/** What the machine allows: Node's own HTTP at both ends, and the store's syncs of a file and of its folder. */
async function limits(run: Run) {
  const roundTrip = async (url: string) => {
    const [answer] = await once(get(`${url}/${FRAME_BYTES}`), 'response');
    await once(answer.resume(), 'end');
  };
  const roundTripS = await withBareServer((url) => warmMedian(() => secondsFor(() => roundTrip(url)), run));
  const [writeS] = await withScratchDir((dir) => {
    const write = () => writeAtomically(join(dir, 'record'), new Uint8Array(RECORD_BYTES));
    return interleavedMedians([() => secondsFor(write)], 10 * run.repeats);
  });
  return { roundTripS, postAndGetS: 2 * roundTripS + writeS };
}

export const latency: Section = async (run) => {
  // First, so that the client is warm and the server alone is new.
  const { roundTripS, postAndGetS } = await limits(run);
  const results: ({ name: string } & Awaited<ReturnType<typeof loneFrames>> &
    Awaited<ReturnType<typeof firstFrames>>)[] = [];
  for (const highway of HIGHWAYS) {
    results.push({
      name: `\`${highway.preset}\``,
      ...(await loneFrames(highway, run)),
      ...(await firstFrames(highway, run)),
    });
  }
  const row = (name: string, seconds: (number | undefined)[]) => [
    name,
    ...seconds.map((value) => (value === undefined ? '' : milliseconds(value))),
  ];
  const rows = [
    ['one frame at a new place, warm, with `sparse`', 'sparseS', roundTripS],
    ['the same with `dpss`', 'dpssS', roundTripS],
    ['the same with `geometry`', 'geometryS', roundTripS],
    ['post a scenario and get its first frame, as a new server’s first work', 'firstS', postAndGetS],
    ['the same for a second scenario', 'secondS', postAndGetS],
    ['the same for a third, with `sparse`', 'thirdS', postAndGetS],
    ['from the server’s start until it takes requests', 'listeningS', undefined],
    ['until it is warm, and `/readyz` answers', 'readyS', undefined],
  ] as const;
  const time = (name: string, value: number, reach: number, aim: number): Goal => {
    return { name, value, format: milliseconds, bound: 'at most', reach, aim };
  };
  const cells = (key: (typeof rows)[number][1]) => results.map((result) => result[key]);
  return {
    title: 'Latency',
    blocks: [
      'Medians over HTTP on loopback, from the TypeScript client’s call to the decoded frame. The limit is a bare HTTP ' +
        'round trip with as many bytes, and for a new scenario two of them and the store’s synced write.',
      table(
        ['request', ...results.map(({ name }) => name), 'limit'],
        rows.map(([name, key, limitS]) => row(name, [...cells(key), limitS])),
      ),
    ],
    goals: [
      ...results.flatMap(({ name, sparseS, dpssS, firstS }) => [
        time(`a lone frame of ${name} on a warm server, with \`sparse\``, sparseS, 2e-3, 1e-3),
        time(`a lone frame of ${name} on a warm server, with \`dpss\``, dpssS, 2e-3, 1e-3),
        time(`the first frame of a new scenario of ${name}, on a new server`, firstS, 40e-3, 15e-3),
      ]),
      {
        name: 'one frame at a random place over HTTP, against `geometry`',
        value: results[0].dpssS / (results[0].geometryS as number),
        format: (share) => `1/${figure(1 / share)}`,
        bound: 'at most',
        reach: 1 / 15,
      },
    ],
  };
};
