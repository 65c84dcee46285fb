/** A bare client, so that the server is tested against the protocol and not against our own client. */
import { once } from 'node:events';
import { expect, vi } from 'vitest';
import WebSocket from 'ws';

/** 4 symbols × 8 subcarriers: 256 bytes a frame, 1000 frames of 1 ms. */
export const SMALL = {
  preset: 'highway-v2i',
  seed: 1,
  durationS: 1,
  radio: { subcarriers: 8, symbolsPerFrame: 4, framePeriodS: 1e-3 },
  environment: { diffuse: { count: 40 } },
};
export const SMALL_FRAME_BYTES = 256;

/** The 802.11p grid with few paths: many bytes for little work. */
export const WIDE = { preset: 'highway-v2i', seed: 1, environment: { diffuse: { count: 40 } } };
export const WIDE_FRAME_BYTES = 37 * 64 * 8;

/** One frame takes `geometry` many seconds. */
export const HUGE = {
  preset: 'paper',
  seed: 1,
  radio: { subcarriers: 4096 },
  environment: { diffuse: { count: 40_000 } },
};

/** A pattern that hears nothing from ahead. */
const DEAF = {
  peakGainDbi: 0,
  horizontal: { angleDeg: [0, 60, 120, 180, 240, 300], lossDb: [400, 400, 0, 0, 0, 400] },
  vertical: { angleDeg: [0], lossDb: [0] },
};

/** Its paths are too weak for float32, and its frames of 4 symbols too far apart for a fit in float64, so each falls back. */
export const SPREAD = {
  seed: 1,
  durationS: 1,
  radio: { symbolsPerFrame: 4, framePeriodS: 1e-3 },
  nodes: [
    { id: 'a', positionM: [-30, 0], velocityMps: [0, 100], antennas: [{ pattern: DEAF }] },
    { id: 'b', positionM: [0, 3] },
  ],
  environment: {
    model: 'empty',
    los: { enabled: false },
    scatterers: Array.from({ length: 40 }, (_, k) => ({ positionM: [0, 2e4 * (k + 1)], exponent: 0 })),
  },
};
export const SPREAD_TAPS = 'domain=taps&maxDelayS=2e-4';

/** Waits for a condition. The time limit only catches a hang. */
export function eventually<T>(check: () => T | Promise<T>): Promise<T> {
  return vi.waitFor(check, { timeout: 60_000, interval: 10 });
}

export async function getBytes(url: string): Promise<Buffer> {
  const response = await fetch(url);
  const body = Buffer.from(await response.arrayBuffer());
  if (!response.ok) throw new Error(body.toString());
  return body;
}

export async function getJson(url: string) {
  return JSON.parse((await getBytes(url)).toString());
}

/** Checks the parts that every error answer has, and gives its body. */
export async function problem(answer: Response | Promise<Response>, status: number, code: string) {
  const response = await answer;
  const body = await response.json();
  expect(body).toMatchObject({ status, code, requestId: response.headers.get('x-request-id') });
  expect(response.status).toBe(status);
  expect(response.headers.get('content-type')).toMatch(/^application\/problem\+json/);
  return body;
}

export async function metric(serverUrl: string, name: string): Promise<number> {
  const lines = (await getBytes(`${serverUrl}/metrics`)).toString().split('\n');
  return Number(lines.find((line) => line.startsWith(`${name} `))?.slice(name.length) ?? 0);
}

/** Reads the header by its documented offsets. */
export function readMessage(bytes: Buffer) {
  return {
    magic: bytes.toString('latin1', 0, 4),
    timeS: bytes.readDoubleLE(8),
    firstFrame: Number(bytes.readBigUInt64LE(16)),
    frames: bytes.readUInt32LE(24),
    stride: bytes.readUInt32LE(28),
    samples: bytes.subarray(48),
  };
}

/** Opens a WebSocket and records what arrives. A refused upgrade rejects with the status, headers and problem. */
export async function connect(url: string, options: WebSocket.ClientOptions = {}) {
  const socket = new WebSocket(url.replace(/^http/, 'ws'), options);
  const log = [];
  socket.on('message', (data, isBinary) => log.push(isBinary ? data : JSON.parse(data.toString())));
  const closed = new Promise<number>((resolve) => socket.on('close', resolve));
  await new Promise((resolve, reject) => {
    socket.on('open', resolve).on('error', reject);
    socket.on('unexpected-response', async (_request, response) => {
      const body = JSON.parse(Buffer.concat(await response.toArray()).toString());
      reject({ ...body, status: response.statusCode, headers: response.headers });
    });
  });
  const binaries = (): Buffer[] => log.filter(Buffer.isBuffer);
  const frameCount = () => binaries().reduce((sum, bytes) => sum + readMessage(bytes).frames, 0);
  return {
    socket,
    log,
    closed,
    binaries,
    messages: () => binaries().map(readMessage),
    samples: () => Buffer.concat(binaries().map((bytes) => bytes.subarray(48))),
    frameCount,
    received: (frames: number) => eventually(() => expect(frameCount()).toBeGreaterThanOrEqual(frames)),
    send: (message: object) => socket.send(JSON.stringify(message)),
    /** Resolves once whatever the server had sent has arrived. */
    async roundTrip() {
      socket.ping();
      await once(socket, 'pong');
    },
  };
}
