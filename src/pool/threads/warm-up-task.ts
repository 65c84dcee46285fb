/** Worker side: small jobs that make the usual bases, and have V8 optimise the code that a first request would wait for. */
// The worker would load it for its first answer of bytes, which took half the time of a first frame.
import 'piscina';
import { emptyKernel } from '../../engine/dpss/shared-kernel.js';
import { type EngineOptions, resolveOptions } from '../../engine/options.js';
import type { ScenarioInput } from '../../scenario/schema.js';
import { describeFrames, renderFrames } from '../frames/frame-task.js';
import { checkScenario, readScenario } from '../scenarios/scenario-task.js';
import { SLOT_BYTES } from './chunk-memory.js';
import { clearCache } from './worker-cache.js';

/** Both kinds of highway on the default grid, with both diffuse laws, and nodes that pass and that follow. */
const DRIVES: { input: ScenarioInput; steps: number }[] = [
  { input: { preset: 'highway-v2i' }, steps: 8 },
  { input: { preset: 'physical-v2i' }, steps: 6 },
  { input: { preset: 'highway-oncoming', environment: { diffuse: { law: 'path-length' } } }, steps: 16 },
  { input: { preset: 'physical-overtaking' }, steps: 6 },
];
const LONE_FRAMES = 16;
const STEP_FRAMES = 64;

/** Yields between steps that are short enough to keep no request waiting. */
function* rehearsal(): Generator<void> {
  const slot = new SharedArrayBuffer(SLOT_BYTES);
  for (const [seed, { input, steps }] of DRIVES.entries()) {
    // Its memory never shrinks, and would grow by an engine each time. The last one's matrices stay, for the first request.
    emptyKernel();
    const { outline, ...scenario } = readScenario(Buffer.from(JSON.stringify({ ...input, seed })));
    checkScenario(scenario);
    const render = (options: EngineOptions, start: number, count: number) => {
      const link = { scenario, options: resolveOptions(outline, options) };
      const work = { of: 'frames', instantMs: 0, instants: 0 } as const;
      const range = { start, count, stride: 1 };
      const input = { ...link, shape: describeFrames(link), range, messageFrames: 1, gapBytes: 4, slot, work };
      for (let done = 0; done < count; ) ({ done } = renderFrames({ ...input, done }));
    };
    yield render({}, 0, 1);
    for (let step = 0; step < LONE_FRAMES; step++) yield render({ engine: 'sparse' }, 1500 * step, 1);
    for (let step = 0; step < steps; step++) yield render({}, 8192 + 512 * seed + step * STEP_FRAMES, STEP_FRAMES);
    clearCache();
  }
}

let running: Generator<void> | undefined;

/** Takes the next step, and tells whether more follow. */
export function warmUp(): boolean {
  running ??= rehearsal();
  return !running.next().done;
}
