import { execFile } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { worldOf } from '../drive.js';
import { milliseconds, table } from '../markdown.js';
import { createEngine, floatsPerFrame } from '../product.js';
import { withScratchDir } from '../scratch.js';
import type { Section } from '../section.js';
import { PROLATE } from '../server.js';
import { interleavedMedians, secondsFor } from '../timing.js';

const PRESETS = ['physical-convoy', 'highway-convoy'] as const;
const WORKER_COUNTS = [1, 2];

async function checkLastWorld(preset: (typeof PRESETS)[number], seeds: number, file: string): Promise<void> {
  const engine = createEngine(worldOf({ preset, seed: seeds }), { engine: 'sparse' });
  const alone = new Float32Array(floatsPerFrame(engine.shape));
  engine.render({ start: 0, count: 1, stride: 1 }, alone);
  if ((await readFile(file)).subarray(-alone.byteLength).equals(Buffer.from(alone.buffer))) return;
  throw new Error(`The last world of ${preset} is not that of its seed alone.`);
}

export const worlds: Section = (run) =>
  withScratchDir(async (dir) => {
    const seeds = run.quick ? 100 : 500;
    const trial = (preset: (typeof PRESETS)[number], workers: number) => async () => {
      const file = join(dir, 'set.npy');
      const flags = Object.entries({ seed: 1, seeds, engine: 'sparse', workers, output: file }).map(
        ([name, value]) => `--${name}=${value}`,
      );
      const seconds = await secondsFor(() =>
        promisify(execFile)(process.execPath, [PROLATE, 'generate', preset, ...flags]),
      );
      await checkLastWorld(preset, seeds, file);
      return seconds / seeds;
    };
    const worldS = await interleavedMedians(
      PRESETS.flatMap((preset) => WORKER_COUNTS.map((workers) => trial(preset, workers))),
      run.longRepeats,
    );
    const name = 'an independent 802.11p frame of the physical highway, on one worker';
    return {
      title: 'Data sets',
      blocks: [
        `\`prolate generate --seeds ${seeds} --engine sparse\`: the time for one 802.11p frame of a new world with its label, written ` +
          'to a file. The start of the process is included.',
        table(
          ['preset', 'one worker', 'two workers'],
          PRESETS.map((preset, k) => [`\`${preset}\``, ...worldS.slice(2 * k, 2 * k + 2).map(milliseconds)]),
        ),
      ],
      goals: [{ name, value: worldS[0], format: milliseconds, bound: 'at most', reach: 5e-3, aim: 2.5e-3 }],
    };
  });
