/**
 * A quick way to a server on this machine. There Node's `fetch` is a third of the time of a short request, and no
 * proxy, compression or redirect is to be expected.
 */
import type { Agent } from 'node:http';
import { connectionLost } from './error.js';
import { IN_NODE } from './platform.js';

const LOOPBACK_HOSTS = ['127.0.0.1', 'localhost', '[::1]'];
/** As long as `fetch` keeps a connection that is not in use, and waits for a server that sends nothing. */
const IDLE_MS = 4000;
const SILENCE_MS = 300_000;

export interface PlainRequest {
  method: string;
  headers: Record<string, string>;
  body?: string;
  signal?: AbortSignal;
}

let agent: Agent | undefined;

export function isLoopback({ protocol, hostname, username, password }: URL): boolean {
  const isPlain = protocol === 'http:' && !username && !password;
  return IN_NODE && 'getBuiltinModule' in process && isPlain && LOOPBACK_HOSTS.includes(hostname);
}

/**
 * The status, headers and whole body of the answer, or nothing where `fetch` should ask again: after a redirect, or if no
 * answer began.
 */
export function askLoopback(
  url: URL,
  { body, ...options }: PlainRequest,
): Promise<{ status: number; retryAfter?: string; bytes: Uint8Array<ArrayBuffer> } | undefined> {
  // Not an import, which a bundler for browsers would try to follow.
  const http = process.getBuiltinModule('node:http');
  agent ??= new http.Agent({ keepAlive: true, timeout: IDLE_MS });
  return new Promise((resolve, reject) => {
    let lost = (_cause: Error) => resolve(undefined);
    const request = http.request(url, { ...options, agent, timeout: SILENCE_MS }, (answer) => {
      const { statusCode: status = 0, headers } = answer;
      if ((status >= 300 && status < 400) || headers['content-encoding']) {
        request.destroy();
        return resolve(undefined);
      }
      lost = (cause) => reject(options.signal?.aborted ? options.signal.reason : connectionLost(cause));
      const chunks: Buffer[] = [];
      answer.on('data', (chunk) => chunks.push(chunk));
      answer.on('error', lost);
      answer.on('end', () => resolve({ status, retryAfter: headers['retry-after'], bytes: joined(chunks) }));
    });
    request.on('error', (cause) => lost(cause));
    request.on('timeout', () => request.destroy());
    request.end(body);
  });
}

/** In memory of its own, which `Buffer.concat` does not promise. */
function joined(chunks: Buffer[]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(chunks.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, at);
    at += chunk.length;
  }
  return bytes;
}
