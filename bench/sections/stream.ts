import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { WebSocket } from 'ws';
import type { ProlateClient } from '../../src/client/index.js';
import { HIGHWAYS, type Highway } from '../drive.js';
import { figure, microseconds, percent, table, times } from '../markdown.js';
import { connectWithWholeFrames, HEADER_BYTES } from '../product.js';
import type { Run, Section } from '../section.js';
import { WORKERS, withBareServer, withServer } from '../server.js';
import { median, secondsFor, warmMedians } from '../timing.js';

/** Frames in a message: the default, and a bulk reader's choice. */
const BATCHES = [1, 16];
/** Which of a server's streams stands for the later ones. */
const LATER_STREAM = 4;

/** Streams every frame through the TypeScript client. Throws unless all arrive, in order. */
export async function streamAll(
  client: ProlateClient,
  { id, frameCount }: { id: string; frameCount: number },
  batch: number,
  onSamples?: (samples: Float32Array) => void,
): Promise<void> {
  let next = 0;
  for await (const { firstFrame, frames, samples } of client.stream(id, { batch, resumeS: 0 })) {
    if (firstFrame !== next) throw new Error(`Frame ${firstFrame} arrived where ${next} was due.`);
    next += frames;
    onSamples?.(samples);
  }
  if (next !== frameCount) throw new Error(`The stream ended after ${next} of ${frameCount} frames.`);
}

/** Throws unless each batch size streams the frames route's bytes. Returns how many those are. */
async function compareWithRoute(client: ProlateClient, record: { id: string; frameCount: number }): Promise<number> {
  const response = await client.download(record.id, { count: record.frameCount, format: 'raw' });
  const route = createHash('sha256');
  let bytes = 0;
  for await (const chunk of response.body as unknown as AsyncIterable<Uint8Array>) {
    route.update(chunk);
    bytes += chunk.length;
  }
  const expected = route.digest('hex');
  for (const batch of BATCHES) {
    const streamed = createHash('sha256');
    await streamAll(client, record, batch, (samples) => streamed.update(samples));
    if (streamed.digest('hex') !== expected) throw new Error(`At batch=${batch} the stream differs from the route.`);
  }
  return bytes;
}

/** With `ws` as it comes, or else with the way in which the TypeScript client reads from the network. */
async function receiveBare(url: string, bytes: number, size: number, asOurClient = false): Promise<void> {
  const options: object = asOurClient ? { createConnection: connectWithWholeFrames } : {};
  const socket = new WebSocket(`${url}/?bytes=${bytes}&size=${size}&header=${HEADER_BYTES}`, options);
  let received = 0;
  socket.on('message', (message: Buffer) => (received += message.length - HEADER_BYTES));
  await once(socket, 'close');
  if (received !== bytes) throw new Error(`The bare socket delivered ${received} of ${bytes} bytes.`);
}

/** Seconds for each frame. */
function besideBareSocket(highway: Highway, bareUrl: string, run: Run) {
  return withServer(async ({ client }) => {
    const record = await client.createScenario(highway);
    const frames = record.frameCount;
    const bytes = await compareWithRoute(client, record);
    const seconds = await warmMedians(
      BATCHES.flatMap((batch) => [
        () => secondsFor(() => streamAll(client, record, batch)),
        () => secondsFor(() => receiveBare(bareUrl, bytes, (batch * bytes) / frames)),
        () => secondsFor(() => receiveBare(bareUrl, bytes, (batch * bytes) / frames, true)),
      ]),
      run.repeats,
    );
    return BATCHES.map((batch, i) => {
      const [oursS, bareS, limitS] = seconds.slice(3 * i).map((all) => all / frames);
      const [name, speed] = [`\`${highway.preset}\`, \`batch=${batch}\``, record.scenario.radio.framePeriodS / oursS];
      return { name, oursS, bareS, limitS, speed, bytesPerS: bytes / frames / oursS };
    });
  });
}

/** The medians of new servers' first and last streams of one drive, and of the ratio of their speeds. */
async function firstAndLater(highway: Highway, run: Run) {
  const pairs: number[][] = [];
  for (let repeat = 0; repeat < run.longRepeats; repeat++) {
    const speeds = await withServer(async ({ client }) => {
      const record = await client.createScenario(highway);
      const driveS = record.frameCount * record.scenario.radio.framePeriodS;
      const all = [];
      while (all.length < LATER_STREAM) all.push(driveS / (await secondsFor(() => streamAll(client, record, 16))));
      return all;
    });
    pairs.push([speeds[0], speeds[LATER_STREAM - 1], speeds[0] / speeds[LATER_STREAM - 1]]);
  }
  const [first, later, share] = [0, 1, 2].map((k) => median(pairs.map((pair) => pair[k])));
  return { name: `\`${highway.preset}\``, first, later, share };
}

export const stream: Section = async (run) => {
  const shares = [];
  for (const highway of HIGHWAYS) shares.push(...(await withBareServer((url) => besideBareSocket(highway, url, run))));
  // Last, so that the client is warm and the server alone is new.
  const starts = [];
  for (const highway of HIGHWAYS) starts.push(await firstAndLater(highway, run));
  const bound = 'at least' as const;
  return {
    title: 'One stream',
    blocks: [
      `Whole drives from ${WORKERS} workers to the TypeScript client, on loopback. All frames arrived in order, with ` +
        "the SHA-256 of the frames route's answer. The bare `ws` socket sends as many messages of the same sizes, and " +
        "computes nothing. The last column is that socket with the client's own way of reading, and so the limit.",
      table(
        ['stream', 'per frame', 'MB/s', 'speed over real time', 'bare socket, per frame', 'share of its rate', 'limit'],
        shares.map(({ name, oursS, bareS, limitS, speed, bytesPerS }) => [
          name,
          microseconds(oursS),
          figure(bytesPerS / 1e6),
          times(speed),
          microseconds(bareS),
          percent(bareS / oursS),
          microseconds(limitS),
        ]),
      ),
      'Speed over real time at `batch=16`, from when a new server is ready.',
      table(
        ['drive', 'first stream', `stream ${LATER_STREAM}`, 'share'],
        starts.map(({ name, first, later, share }) => [name, times(first), times(later), percent(share)]),
      ),
    ],
    goals: [
      ...shares.flatMap(({ name, oursS, bareS, speed }) => [
        { name: `one stream of ${name}, over real time`, value: speed, format: times, bound, reach: 5 },
        {
          name: `one stream of ${name}, against a bare socket`,
          value: bareS / oursS,
          format: percent,
          bound,
          reach: 0.65,
          aim: 0.8,
        },
      ]),
      ...starts.map(({ name, share }) => ({
        name: `a new server’s first stream of ${name}, against a later one`,
        value: share,
        format: percent,
        bound,
        reach: 0.8,
        aim: 0.95,
      })),
    ],
  };
};
