/** The entry point of every worker thread: runs one task and reports what it cost. */
import { constants, getPriority, setPriority } from 'node:os';
import { workerData } from 'node:worker_threads';
import { InputError } from '../scenario/errors.js';
import type { TaskModule, TaskReply, TaskRequest, WorkerData } from './threads/task.js';
import { clearCache, takeCacheCounts } from './threads/worker-cache.js';
import { takeDetours } from './threads/worker-detours.js';

const IMPORTS: Record<TaskModule, () => Promise<object>> = {
  'scenario-task': () => import('./scenarios/scenario-task.js'),
  'frame-task': () => import('./frames/frame-task.js'),
  'import-task': () => import('./scenarios/import-task.js'),
  'link-task': () => import('./network/link-task.js'),
  'set-task': () => import('./sets/set-task.js'),
  'place-task': () => import('./scenarios/place-task.js'),
  'signal-task': () => import('./signals/signal-task.js'),
  'step-task': () => import('./network/step-task.js'),
  'warm-up-task': () => import('./threads/warm-up-task.js'),
};

// Only Linux keeps a priority for each thread; elsewhere this would slow the whole process.
if (!(workerData as WorkerData).resident && process.platform === 'linux') {
  setPriority(Math.min(getPriority() + 5, constants.priority.PRIORITY_LOW));
}

const modules = new Map<TaskModule, Promise<object>>();

export default async function runTask({ module, name, input }: TaskRequest): Promise<unknown> {
  if (!modules.has(module)) modules.set(module, IMPORTS[module]());
  const functions = (await modules.get(module)) as Record<string, (input: unknown) => unknown>;

  const startedMs = performance.now();
  const report = () => ({
    task: name,
    computeS: (performance.now() - startedMs) / 1000,
    ...takeCacheCounts(),
    ...takeDetours(),
  });
  try {
    const output = await functions[name](input);
    const reply: TaskReply = { output, report: report() };
    const buffers = ownedBuffers(output);
    if (buffers.length === 0) return reply;
    // Loaded late, as a thread that only writes to files or to shared memory does without.
    const { move, transferableSymbol, valueSymbol } = await import('piscina');
    return move({ [transferableSymbol]: buffers, [valueSymbol]: reply } as never);
  } catch (error) {
    // An engine that was cut off in the middle of a frame could give wrong ones afterwards.
    if (!(error instanceof InputError)) clearCache();
    return { ...failure(error as Error), report: report() } satisfies TaskReply;
  }
}

function failure(error: NodeJS.ErrnoException) {
  if (error instanceof InputError) {
    return { inputError: { code: error.code, message: error.message, errors: error.errors } };
  }
  const { code, errno, syscall } = error;
  return { fault: error, system: syscall ? { code, errno, syscall } : undefined };
}

/** The buffers of the typed arrays at the top level of `output` that span their whole buffer. */
function ownedBuffers(output: unknown): ArrayBuffer[] {
  const values = ArrayBuffer.isView(output) ? [output] : Object.values(output ?? {});
  const buffers = new Set<ArrayBuffer>();
  for (const value of values) {
    if (!ArrayBuffer.isView(value) || !(value.buffer instanceof ArrayBuffer)) continue;
    if (value.byteLength > 0 && value.byteLength === value.buffer.byteLength) buffers.add(value.buffer);
  }
  return [...buffers];
}
