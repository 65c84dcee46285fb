import { expect, onTestFinished, test } from 'vitest';
import { encodeFrames } from '../../../src/pool/frames/frame-output.js';
import { openFrames } from '../../../src/pool/frames/frame-source.js';
import { Pool } from '../../../src/pool/pool.js';
import { shareScenario } from '../../../src/pool/scenarios/shared-scenario.js';
import { workerTask } from '../../../src/pool/threads/task.js';
import { resolveScenario } from '../../../src/scenario/resolve.js';

test('real work ends the warm-up, and none of its steps fails or changes a byte', async () => {
  const tasks = [];
  const pool = new Pool({ workers: 1, exclusive: true, onTaskDone: ({ task }) => tasks.push(task) });
  onTestFinished(() => pool.close());
  const scenario = shareScenario(resolveScenario({ preset: 'paper', seed: 1 }));
  async function bytes() {
    const pieces = [];
    const source = await openFrames(pool, scenario, {}, { count: 3 });
    await encodeFrames(source, 'raw').writeTo(async (piece) => void pieces.push(Buffer.from(piece)));
    return Buffer.concat(pieces);
  }

  await pool.warmUp();
  const early = await bytes();
  await pool.warm();
  expect(tasks).toEqual(['warmUp', 'warmUp', 'describeFrames', 'renderFrames']);

  while (await pool.job().run(workerTask('warm-up-task', 'warmUp'), undefined));
  expect((await bytes()).equals(early)).toBe(true);
});
