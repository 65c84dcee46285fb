import type { EngineOptions, FrameRange } from '../../src/engine/options.js';
import type { World } from '../../src/model/world.js';
import { engineTrial, render, spreadOverDrive, wholeDrive } from '../drive.js';
import { describeMachine } from '../machine.js';
import { decibels, figure, microseconds, table, times, whole } from '../markdown.js';
import { frameTimeS } from '../product.js';
import { warmMedians } from '../timing.js';
import { diffusePaths, powerOver } from './paths.js';
import { PAPER_ERROR, PRESETS, PRUNE_DB, STAGES, snapshotFrame, stageName } from './stages.js';

const REPEATS = 5;
const SAMPLED_FRAMES = 25;
const TIMED_FRAMES = { geometry: 9, soce: 9, 'dpss-frame': 501, sparse: 501 };
const COLUMNS = PRESETS.map((preset) => `\`${preset}\``);

/** The paper's measure, for each frame: the worst sample's error over the frame's RMS. */
function frameErrors(samples: Float32Array, exact: Float32Array, frames: number): number[] {
  const floats = exact.length / frames;
  return Array.from({ length: frames }, (_, frame) => {
    let worst = 0;
    let energy = 0;
    for (let at = frame * floats; at < (frame + 1) * floats; at += 2) {
      worst = Math.max(worst, Math.hypot(samples[at] - exact[at], samples[at + 1] - exact[at + 1]));
      energy += exact[at] ** 2 + exact[at + 1] ** 2;
    }
    return worst / Math.sqrt(energy / (floats / 2));
  });
}

/** The worst error of each stage's diffuse channel in these frames, and then that of the projection alone. */
function stageErrors(world: World, range: FrameRange): string[] {
  const diffuse = (options: EngineOptions) => render(world, { ...options, components: ['diffuse'] }, range);
  const error = (samples: Float32Array, reference: Float32Array) =>
    decibels(Math.max(...frameErrors(samples, reference, range.count)));
  const exact = diffuse({ engine: 'geometry' });
  return [
    ...STAGES.map(({ options }) => error(diffuse(options), exact)),
    error(diffuse({ engine: 'dpss-frame', pruneDb: PRUNE_DB }), diffuse({ engine: 'soce', pruneDb: PRUNE_DB })),
  ];
}

export function errorTable(worlds: World[]): string {
  const columns = worlds.flatMap((world) => [
    stageErrors(world, { start: snapshotFrame(world), count: 1, stride: 1 }),
    stageErrors(world, spreadOverDrive(world, SAMPLED_FRAMES)),
  ]);
  const rows = [
    ...STAGES.map(({ options, error = '' }) => [stageName(options), error]),
    ['the projection alone', PAPER_ERROR],
  ];
  return table(
    [
      'engine',
      'Czink et al.',
      ...COLUMNS.flatMap((name) => [`${name} at 2.88 s`, `worst of ${SAMPLED_FRAMES} frames`]),
    ],
    rows.map((cells, i) => [...cells, ...columns.map((column) => column[i])]),
  );
}

export async function speedTable(worlds: World[]): Promise<string> {
  const stages = [{ options: { engine: 'geometry' }, speedUp: '1×' } as const, ...STAGES];
  const columns: string[][] = [];
  for (const world of worlds) {
    const trials = stages.map(({ options }) => {
      const { engine = 'dpss' } = options;
      const range = engine === 'dpss' ? wholeDrive(world) : spreadOverDrive(world, TIMED_FRAMES[engine]);
      return engineTrial(world, options, range);
    });
    const seconds = await warmMedians(trials, REPEATS);
    columns.push(
      seconds.map((perFrameS) => times(seconds[0] / perFrameS)),
      seconds.map(microseconds),
    );
  }
  const speeds = table(
    ['engine', 'Czink et al.', ...COLUMNS.flatMap((name) => [name, 'per frame'])],
    stages.map(({ options, speedUp = '' }, i) => [stageName(options), speedUp, ...columns.map((column) => column[i])]),
  );
  return `${speeds}\n\nOne thread, medians of ${REPEATS} interleaved repeats. ${describeMachine()}`;
}

/** How strong and how long the diffuse part is at one instant, and what pruning does to it. */
function describeDiffuse(world: World, timeS: number): string[] {
  const paths = diffusePaths(world, timeS);
  const powerOf = (some: typeof paths) => some.reduce((sum, { power }) => sum + power, 0);
  const total = powerOf(paths);
  const least = Math.max(...paths.map(({ power }) => power)) * 10 ** (-PRUNE_DB / 10);
  const dropped = paths.filter(({ power }) => power < least);
  let inside = 0;
  for (let left = 0.999 * total; left > 0; inside++) left -= paths[inside].power;
  return [
    decibels(Math.sqrt(total / powerOver(world, ['los'], [timeS])[0])),
    `${figure(paths[inside - 1].delayS * 1e9)} ns`,
    whole(dropped.length),
    decibels(Math.sqrt(powerOf(dropped) / total)),
  ];
}

export function diffuseTable(worlds: World[]): string {
  const rows = worlds.flatMap((world, i) =>
    [0, snapshotFrame(world), wholeDrive(world).count / 2].map((frame) => {
      const timeS = frameTimeS(world.scenario, frame);
      return [COLUMNS[i], `${timeS.toFixed(2)} s`, ...describeDiffuse(world, timeS)];
    }),
  );
  return table(
    ['preset', 'time', 'diffuse power over the LOS', '99.9% of it arrives within', 'paths pruned', 'their share of it'],
    rows,
  );
}
