import { compareCases } from '../cases.js';
import { figure, table, times, whole } from '../markdown.js';
import type { Report, Run, Section } from '../section.js';
import { withServer } from '../server.js';
import { BATCH, streamDrives } from './drives.js';
import { megabytes, peakResidentBytes } from './memory.js';
import { streamAll } from './stream.js';

const STREAMED = ['physical-overtaking', 'physical-oncoming', 'physical-convoy'] as const;

type Part = (run: Run) => Promise<Omit<Report, 'title'>>;

const streams: Part = async (run) => {
  const { blocks, speeds } = await streamDrives(
    'preset',
    STREAMED.map((preset) => [`\`${preset}\``, { preset }]),
    run,
  );
  const name = 'a physical overtaking streamed from one worker, over real time';
  return { blocks, goals: [{ name, value: speeds[0], format: times, bound: 'at least', reach: 5 }] };
};

const clutter: Part = async (run) => {
  const cases = [1, 10].map((scatterersPerM) => ({
    name: `scatterers a metre on each side: ${scatterersPerM}`,
    scenario: { preset: STREAMED[0], seed: 1, environment: { roadside: { scatterersPerM } } },
  }));
  const { seconds, markdown } = await compareCases(cases, run);
  const name = 'a physical highway with ten times the diffuse scatterers, over the default';
  return {
    blocks: [`\`dpss\` on one thread, over the whole \`${STREAMED[0]}\` drive.`, markdown],
    goals: [{ name, value: seconds[1] / seconds[0], format: times, bound: 'at most', reach: 2 }],
  };
};

const longConvoy: Part = async (run) => {
  if (process.platform !== 'linux') return { blocks: ['Memory is not measured: that needs Linux.'], goals: [] };
  const results = [];
  for (const durationS of run.quick ? [60, 600] : [360, 3600]) {
    const result = await withServer(async ({ client, pid }) => {
      const input = { preset: 'physical-convoy', seed: 1, durationS, radio: { framePeriodS: 1 } } as const;
      const record = await client.createScenario(input);
      await streamAll(client, record, BATCH);
      return { minutes: figure(durationS / 60), frames: record.frameCount, peak: peakResidentBytes(pid) };
    }, 1);
    results.push(result);
  }
  const [short, long] = results;
  const name = `server memory over a convoy of ${long.minutes} minutes, over one of ${short.minutes}`;
  return {
    blocks: [
      'Peak resident memory of a new server with one worker that streams `physical-convoy`, a frame for each second.',
      table(
        ['minutes', 'frames', 'peak'],
        results.map(({ minutes, frames, peak }) => [minutes, whole(frames), megabytes(peak)]),
      ),
    ],
    goals: [{ name, value: long.peak / short.peak, format: times, bound: 'at most', reach: 1.25 }],
  };
};

export const physical: Section = async (run) => {
  const parts = [await streams(run), await clutter(run), await longConvoy(run)];
  return {
    title: 'The physical highway',
    blocks: parts.flatMap(({ blocks }) => blocks),
    goals: parts.flatMap(({ goals }) => goals),
  };
};
