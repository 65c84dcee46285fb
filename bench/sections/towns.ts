import type { ScenarioInput } from '../../src/scenario/schema.js';
import { worldOf } from '../drive.js';
import { figure, milliseconds, table, times, whole } from '../markdown.js';
import { createLink, createTracer } from '../product.js';
import type { Report, Run, Section } from '../section.js';
import { withServer } from '../server.js';
import { SPECULAR, smoothTown, withSionnaRt } from '../sionna-rt.js';
import { median, secondsFor, warmMedians } from '../timing.js';
import { makeTown } from '../town.js';
import { streamDrives } from './drives.js';
import { megabytes, peakResidentBytes } from './memory.js';

const BUILDINGS = 20_000;
const TRACED_BUILDINGS = 320;
const REFLECTIONS = 2;
/** Two cars that come into each other's sight at a crossing of the made-up town. */
const MEETING = [
  { id: 'car', positionM: [-25, -1.75, 1.6], velocityMps: [12, 0, 0] },
  { id: 'crossing', positionM: [1.75, -30, 1.6], velocityMps: [0, 12, 0] },
];

type Part = (run: Run) => Promise<Omit<Report, 'title'>>;

const streams: Part = async (run) => {
  const [car, , waiting] = worldOf({ preset: 'physical-corner' }).scenario.nodes;
  const drives: [string, ScenarioInput][] = [
    ['`physical-corner`, from `car` to `waiting`', { preset: 'physical-corner', nodes: [car, waiting] }],
    ['`physical-crossing`', { preset: 'physical-crossing' }],
    ['`physical-canyon`', { preset: 'physical-canyon' }],
  ];
  const { blocks, speeds } = await streamDrives('drive', drives, run);
  const name = 'a drive round a corner streamed from one worker, over real time';
  return { blocks, goals: [{ name, value: speeds[0], format: times, bound: 'at least', reach: 2 }] };
};

const largeTown: Part = async (run) => {
  if (process.platform !== 'linux') return { blocks: ['The large town is not measured: that needs Linux.'], goals: [] };
  const environment = { model: 'physical', setting: 'urban', ...makeTown(BUILDINGS) } as const;
  const rounds: number[][] = [];
  for (let repeat = 0; repeat < run.longRepeats; repeat++) {
    await withServer(async ({ client, pid }) => {
      let id = '';
      const postS = await secondsFor(async () => {
        ({ id } = await client.createScenario({ seed: 1, durationS: 4, nodes: MEETING, environment }));
      });
      rounds.push([postS, await secondsFor(() => client.frames(id)), peakResidentBytes(pid)]);
    }, 1);
  }
  const [postS, frameS, peakBytes] = [0, 1, 2].map((k) => median(rounds.map((round) => round[k])));
  const town = `a town of ${whole(BUILDINGS)} buildings`;
  return {
    blocks: [
      `A new server with one worker takes ${town}, and gives the first frame between two cars at a crossing.`,
      table(
        ['posting it', 'the first frame', 'peak memory'],
        [[milliseconds(postS), milliseconds(frameS), megabytes(peakBytes)]],
      ),
    ],
    goals: [
      { name: `first frame in ${town}`, value: frameS, format: milliseconds, bound: 'at most', reach: 1 },
      { name: `server memory for ${town}`, value: peakBytes, format: megabytes, bound: 'at most', reach: 500e6 },
    ],
  };
};

const instants: Part = async (run) => {
  if (!run.sionnaRt) return { blocks: ['Sionna RT was not run: add `--sionna-rt`.'], goals: [] };
  const { buildings } = makeTown(TRACED_BUILDINGS);
  const world = worldOf({ ...smoothTown(buildings, REFLECTIONS), seed: 1, durationS: 4, nodes: MEETING });
  const endsAt = (timeS: number) => {
    const [txM, rxM] = MEETING.map(({ positionM, velocityMps }) => positionM.map((m, k) => m + velocityMps[k] * timeS));
    return { txM, rxM };
  };
  /** Per instant. A new link has the town's walls, and has searched for no path. */
  const ours = (timesS: number[]) => async () => {
    const { trace } = createTracer(createLink(world), SPECULAR);
    return (await secondsFor(() => timesS.map((timeS) => trace(timeS).count))) / timesS.length;
  };
  const driveS = Array.from({ length: 100 }, (_, k) => 1 + k / 100);
  const [loneS, alongS, theirsS, version] = await withSionnaRt(run.python(), buildings, async (trace, version) => {
    const theirs = async () => (await trace(endsAt(1.5), REFLECTIONS + 1)).seconds;
    const [lone, along, traced] = await warmMedians([ours([1.5]), ours(driveS), theirs], run.longRepeats);
    return [lone, along, traced, version] as const;
  });
  const format = (share: number) => (share < 1 ? `1/${figure(1 / share)}` : times(share));
  const cases = [
    ['one instant alone', loneS],
    ['an instant every 10 ms of a drive', alongS],
  ] as const;
  return {
    blocks: [
      `The specular paths between two cars among ${TRACED_BUILDINGS} buildings, with up to ${REFLECTIONS} walls and the ` +
        'ground, on one thread. Both programs have loaded the town and compiled their code. Sionna RT shoots its default ' +
        'million rays for each instant. Prolate searches once for each 1/64 s, which the instants in it share, and ' +
        'those searches are in its time.',
      table(
        ['paths of', 'per instant', 'against Sionna RT'],
        [
          [`Sionna RT ${version}`, milliseconds(theirsS), ''],
          ...cases.map(([name, seconds]) => [`Prolate, ${name}`, milliseconds(seconds), format(seconds / theirsS)]),
        ],
      ),
    ],
    goals: cases.map(([name, seconds]) => ({
      name: `the paths of ${name}, against Sionna RT`,
      value: seconds / theirsS,
      format,
      bound: 'at most',
      reach: 1 / 100,
    })),
  };
};

export const towns: Section = async (run) => {
  const parts = [await streams(run), await largeTown(run), await instants(run)];
  return { title: 'Towns', blocks: parts.flatMap(({ blocks }) => blocks), goals: parts.flatMap(({ goals }) => goals) };
};
