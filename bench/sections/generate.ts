import { execFile } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { devNull } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { HIGHWAYS, type Highway } from '../drive.js';
import { milliseconds, table, times } from '../markdown.js';
import { withScratchDir } from '../scratch.js';
import type { Section } from '../section.js';
import { PROLATE } from '../server.js';
import { interleavedMedians, secondsFor, type Trial } from '../timing.js';

const execute = promisify(execFile);
/** The goal is for jobs that take one worker this long. */
const LEAST_JOB_S = 1;

/** Runs the job in one process for each count of workers, all at once. */
function trial(args: string[], workerCounts: number[]): Trial {
  const command = [PROLATE, 'generate', ...args, '-o', devNull, '--format', 'raw', '--workers'];
  return () =>
    secondsFor(() => Promise.all(workerCounts.map((count) => execute(process.execPath, [...command, String(count)]))));
}

export const generate: Section = (run) =>
  withScratchDir(async (dir) => {
    const drive = async (highway: Highway, durationS: number) => {
      const file = join(dir, `${highway.preset}-${durationS}.json`);
      await writeFile(file, JSON.stringify({ ...highway, durationS }));
      return { name: `${durationS} s of \`${highway.preset}\``, args: [file] };
    };
    const worlds = ({ preset, seed }: Highway, seeds: number) => ({
      name: `${seeds} worlds of \`${preset}\``,
      args: [preset, '--seed', String(seed), '--seeds', String(seeds)],
    });
    const [paper, physical] = HIGHWAYS;
    const jobs = await Promise.all([
      { name: 'one frame (start-up)', args: [paper.preset, '--seed', String(paper.seed), '--count', '1'] },
      drive(paper, 7.2),
      drive(physical, 7.2),
      ...(run.quick ? [] : [drive(paper, 72), drive(paper, 288), drive(physical, 72)]),
      ...HIGHWAYS.map((highway) => worlds(highway, run.quick ? 100 : 500)),
    ]);
    const seconds = await interleavedMedians(
      jobs.flatMap(({ args }) => [trial(args, [1]), trial(args, [2]), trial(args, [1, 1])]),
      run.longRepeats,
    );
    const results = jobs.map(({ name }, i) => {
      const [oneS, twoS, twiceS] = seconds.slice(3 * i);
      return { name, oneS, twoS, ceiling: (2 * oneS) / twiceS };
    });
    return {
      title: '`prolate generate`',
      blocks: [
        'From the start of the process to its end. The output is discarded, so no disk is timed. ' +
          'The last column is what the second core gives to two separate one-worker processes, which share nothing.',
        table(
          ['job', 'one worker', 'two workers', 'speed-up', 'of two processes'],
          results.map(({ name, oneS, twoS, ceiling }) => [
            name,
            milliseconds(oneS),
            milliseconds(twoS),
            times(oneS / twoS),
            times(ceiling),
          ]),
        ),
      ],
      goals: results
        .slice(1)
        .filter(({ oneS }) => oneS >= LEAST_JOB_S)
        .map(({ name, oneS, twoS }) => ({
          name: `two workers against one in \`prolate generate\`, ${name}`,
          value: oneS / twoS,
          format: times,
          bound: 'at least',
          reach: 1.7,
          aim: 1.9,
        })),
    };
  });
