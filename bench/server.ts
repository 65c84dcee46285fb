import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import type { ProlateClient as Client } from '../src/client/index.js';
import { ProlateClient } from './product.js';
import { withScratchDir } from './scratch.js';

export const PROLATE = createRequire(import.meta.url).resolve('#dist/cli/main.js');
export const WORKERS = 2;

export interface Server {
  url: string;
  pid: number;
  client: Client;
  /** From the start of the process until it listened, and until it was ready. */
  listeningS: number;
  readyS: number;
}

/** Lends a Node process, from when it prints its loopback address. */
export async function withListener<T>(
  args: string[],
  env: NodeJS.ProcessEnv,
  use: (url: string, child: ChildProcess) => Promise<T>,
): Promise<T> {
  const child = spawn(process.execPath, args, { env, stdio: ['ignore', 'pipe', 'inherit'] });
  const exited = once(child, 'exit');
  try {
    let url: string | undefined;
    for await (const line of createInterface(child.stdout)) {
      url = /http:\/\/127\.0\.0\.1:\d+/.exec(line)?.[0];
      if (url) break;
    }
    if (!url) throw new Error(`${args.join(' ')} ended before it listened.`);
    // A full pipe would stall the process at its next log line.
    child.stdout.resume();
    return await use(url, child);
  } finally {
    child.kill();
    await exited;
  }
}

/** Lends the address of a server that computes nothing. */
export function withBareServer<T>(use: (url: string) => Promise<T>): Promise<T> {
  return withListener(['--import', 'tsx', fileURLToPath(new URL('bare-server.ts', import.meta.url))], process.env, use);
}

/** Lends a new `prolate serve` with these workers, an empty store, and otherwise the default settings. */
export function withServer<T>(use: (server: Server) => Promise<T>, workers = WORKERS): Promise<T> {
  return withScratchDir((dir) => {
    const inherited = Object.entries(process.env).filter(([name]) => !/^(PROLATE_|LOG_LEVEL$)/.test(name));
    const env = { ...Object.fromEntries(inherited), PROLATE_DATA_DIR: dir, PROLATE_WORKERS: String(workers) };
    const startMs = performance.now();
    const sinceStartS = () => (performance.now() - startMs) / 1000;
    return withListener([PROLATE, 'serve', '--host', '127.0.0.1', '--port', '0'], env, async (url, child) => {
      const listeningS = sinceStartS();
      const client = new ProlateClient({ url });
      await client.ready();
      return use({ url, pid: child.pid as number, client, listeningS, readyS: sinceStartS() });
    });
  });
}
