import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createLink, createTracer, frameTimeS } from './product.js';
import { withScript } from './python.js';
import type { Reference } from './reference.js';
import { withScratchDir } from './scratch.js';
import type { Trial } from './timing.js';

const SCRIPT = fileURLToPath(new URL('peers/main.py', import.meta.url));

export const PEER_TITLES = { finufft: 'FINUFFT', numpy: 'NumPy', 'quadriga-lib': 'quadriga-lib', sionna: 'Sionna' };
export type PeerName = keyof typeof PEER_TITLES;

export interface Peer {
  name: PeerName;
  version: string;
  settings: string;
  errorToEquation3: number;
  errorToEquation1: number;
  /** Measures seconds per frame. */
  trial: Trial;
}

/** Lends the peers, tuned on the reference's frames and waiting in one Python process. */
export function withPeers<T>(
  python: string,
  names: PeerName[],
  reference: Reference,
  use: (peers: Peer[], runtime: string) => Promise<T>,
): Promise<T> {
  return withScratchDir(async (dir) => {
    await writeJob(dir, names, reference);
    return withScript(python, [SCRIPT, dir], async (ask) => {
      const tuned = await ask<{ peers: Omit<Peer, 'trial'>[]; runtime: string }>();
      const peers = tuned.peers.map((peer) => ({ ...peer, trial: () => ask<number>(peer.name) }));
      return use(peers, tuned.runtime);
    });
  });
}

async function writeJob(dir: string, peers: PeerName[], { world, range, samples, tolerance }: Reference) {
  const tracer = createTracer(createLink(world));
  const parameters = Array.from({ length: range.count }, (_, index) => {
    const paths = tracer.trace(frameTimeS(world.scenario, range.start + index * range.stride));
    return [paths.gainRe, paths.gainIm, paths.delayS, paths.dopplerHz].map((field) => field.slice(0, paths.count));
  });
  const counts = parameters.map(([field]) => field.length);
  const job = { peers, tolerance, counts, radio: world.scenario.radio };
  await writeFile(join(dir, 'job.json'), JSON.stringify(job));
  await writeFile(join(dir, 'paths.f64'), Buffer.concat(parameters.flat().map(({ buffer }) => new Uint8Array(buffer))));
  await writeFile(join(dir, 'geometry.cf32'), samples);
}
