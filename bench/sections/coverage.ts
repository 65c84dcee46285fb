import { figure, milliseconds, table, whole } from '../markdown.js';
import type { Section } from '../section.js';
import { withServer } from '../server.js';
import { secondsFor, warmMedians } from '../timing.js';

const PRESETS = ['physical-convoy', 'physical-crossing'] as const;
const SIDE = 24;
const WIDTH_M = 240;
const GRID = { xM: -WIDTH_M / 2, yM: -WIDTH_M / 2, stepM: WIDTH_M / SIDE, columns: SIDE, rows: SIDE };

export const coverage: Section = (run) =>
  withServer(async ({ client }) => {
    const rows = [];
    for (const preset of PRESETS) {
      const { id } = await client.createScenario({ preset, seed: 1 });
      // Each round has an instant of its own, so that none finds the last one's paths.
      let round = 0;
      let outdoors = 0;
      const answers = [
        async () => (await client.roads(id)).length,
        async () => (await client.traffic(id, { timeS: (0.3 * ++round) % 7 })).vehicles.length,
        async () => {
          const { gainDb } = await client.coverage(id, { ...GRID, timeS: (0.3 * round) % 7 });
          outdoors = gainDb.flat().filter(Number.isFinite).length;
          return outdoors;
        },
      ];
      const trials = answers.map((count) => () => secondsFor(async () => checkFilled(preset, await count())));
      const [roadsS, trafficS, gridS] = await warmMedians(trials, run.longRepeats);
      const times = [roadsS, trafficS, gridS].map(milliseconds);
      rows.push([`\`${preset}\``, ...times, whole(outdoors), figure(outdoors / gridS)]);
    }
    return {
      title: 'Roads, traffic and coverage',
      blocks: [
        `One request each, to one worker. The grid has ${SIDE} × ${SIDE} places over ${WIDTH_M} m, with all components.`,
        table(['preset', '`/roads`', '`/traffic`', '`/coverage`', 'places with a gain', 'of those a second'], rows),
      ],
      goals: [],
    };
  }, 1);

function checkFilled(preset: string, count: number): void {
  if (count === 0) throw new Error(`${preset} gave an empty map.`);
}
