import { readFileSync } from 'node:fs';
import { HIGHWAYS } from '../drive.js';
import { figure, table, whole } from '../markdown.js';
import type { Section } from '../section.js';
import { WORKERS, withServer } from '../server.js';
import { streamAll } from './stream.js';

const BATCH = 16;
const TITLE = 'Server memory';

export const megabytes = (bytes: number) => `${figure(bytes / 1e6)} MB`;

/** The kernel's own high-water mark, which misses no peak between two samples. */
export function peakResidentBytes(pid: number): number {
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]);
}

export const memory: Section = async (run) => {
  if (process.platform !== 'linux') return { title: TITLE, blocks: ['Not measured: it needs Linux.'], goals: [] };
  const results = [];
  const drives = HIGHWAYS.flatMap((highway) =>
    (run.quick ? [7.2] : [7.2, 72]).map((durationS) => ({ ...highway, durationS })),
  );
  for (const drive of drives) {
    const result = await withServer(async ({ client, pid }) => {
      const record = await client.createScenario(drive);
      const before = peakResidentBytes(pid);
      await streamAll(client, record, BATCH);
      return {
        name: `${drive.durationS} s of \`${drive.preset}\``,
        frames: record.frameCount,
        before,
        peak: peakResidentBytes(pid),
      };
    });
    results.push(result);
  }
  return {
    title: TITLE,
    blocks: [
      `Peak resident memory of a new server with ${WORKERS} workers that streams a drive at \`batch=${BATCH}\`.`,
      table(
        ['drive', 'frames', 'before the stream', 'peak'],
        results.map(({ name, frames, before, peak }) => [name, whole(frames), ...[before, peak].map(megabytes)]),
      ),
    ],
    goals: results.map(({ name, peak }) => ({
      name: `server memory while streaming ${name}`,
      value: peak,
      format: megabytes,
      bound: 'at most',
      reach: 250e6,
    })),
  };
};
