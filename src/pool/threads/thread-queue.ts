import { once } from 'node:events';
import { createRequire } from 'node:module';
import type { MessagePort } from 'node:worker_threads';
import { Piscina, queueOptionsSymbol } from 'piscina';
import { AbandonedTasks } from './abandoned-tasks.js';
import { type Affinity, balancer } from './balancer.js';
import type { TaskReply, TaskRequest, WorkerData } from './task.js';

export interface ThreadQueueOptions extends WorkerData {
  threads: number;
  /** For each thread's new objects. */
  youngMb?: number;
  /** Called once for each thread that stops unasked. Piscina replaces it. */
  onDied(): void;
}

export interface Submission {
  /** Tasks with the same owner share one turn. */
  owner: object;
  affinity: Affinity;
  estimatedMs: number;
  signal?: AbortSignal;
  transfer?: MessagePort[];
}

/** A cancelled task gets this long to finish, since a new thread and its caches cost about as much. */
const KILL_AFTER_MS = 250;
const IDLE_MS = 30_000;

/** A set of threads behind a fair queue: each owner gets an equal share of time, however many tasks it submits. */
export class ThreadQueue {
  readonly #piscina: Piscina<TaskRequest, TaskReply>;
  readonly #resident: boolean;
  readonly #waiting = new Set<{ turnMs: number; start(): void }>();
  /** Start-time fair queuing: a task's turn is the time that its owner has used, or is estimated to, so far. */
  readonly #nextTurnMs = new WeakMap<object, number>();
  readonly #abandoned = new AbandonedTasks();
  #turnMs = 0;
  #free: number;
  #onDied: () => void;

  constructor({ threads, onDied, youngMb = 12, ...workerData }: ThreadQueueOptions) {
    const { resident } = workerData;
    const depth = resident ? 2 : 1;
    this.#resident = resident;
    this.#onDied = onDied;
    this.#free = threads * depth;
    this.#piscina = new Piscina({
      filename: createRequire(import.meta.url).resolve('#dist/pool/worker.cjs'),
      workerData,
      minThreads: resident ? threads : 0,
      maxThreads: threads,
      idleTimeout: IDLE_MS,
      concurrentTasksPerWorker: depth,
      loadBalancer: balancer(depth),
      // A thread that sleeps in Atomics.wait collects no garbage, and holds back an answer while it has a second task.
      atomics: 'disabled',
      recordTiming: false,
      resourceLimits: { maxYoungGenerationSizeMb: youngMb },
    });
    this.#piscina.on('workerDestroy', () => {
      if (resident && !this.#abandoned.ending) this.#onDied();
      setImmediate(() => this.#failStranded());
    });
    // Emitted for a thread that dies with no task, which loses nothing.
    this.#piscina.on('error', () => {});
  }

  get queued(): number {
    return this.#waiting.size;
  }

  get threads(): Piscina['threads'] {
    return this.#piscina.threads;
  }

  /** Rejects if the task is cancelled before it ends, or if its thread dies. By then it writes to no shared memory. */
  async run(request: TaskRequest, submission: Submission): Promise<TaskReply> {
    const { owner, estimatedMs, signal, transfer: transferList } = submission;
    await this.#awaitTurn(submission);
    const killer = this.#resident ? undefined : new AbortController();
    let stopped: Promise<unknown> | undefined;
    let unwatch: (() => void) | undefined;
    const kill = () => setTimeout(() => (stopped = this.#kill(killer)), KILL_AFTER_MS).unref();
    if (killer) signal?.addEventListener('abort', kill);
    try {
      signal?.throwIfAborted();
      const task = { ...request, [queueOptionsSymbol]: submission.affinity };
      const running = this.#piscina.run(task, { signal: killer?.signal, transferList });
      const thread = this.threads.find(({ threadId }) => threadId === submission.affinity.threadId);
      if (!killer && thread && this.#piscina.queueSize === 0) unwatch = this.#abandoned.watch(thread, signal);
      const reply = await running;
      this.#charge(owner, reply.report.computeS * 1000 - estimatedMs);
      return reply;
    } catch (error) {
      if (killer && !signal?.aborted) this.#onDied();
      await stopped;
      throw error;
    } finally {
      signal?.removeEventListener('abort', kill);
      unwatch?.();
      this.#startNext();
    }
  }

  close(): Promise<void> {
    this.#onDied = () => {};
    return this.#piscina.destroy();
  }

  /** Piscina replaces no thread that died while it started, and its tasks would wait for ever. */
  #failStranded(): void {
    if (this.threads.length === 0 && this.#piscina.queueSize > 0) void this.#piscina.destroy();
  }

  /** Resolves once the task's thread has stopped. */
  #kill(killer?: AbortController): Promise<unknown> {
    const before = this.threads;
    killer?.abort();
    const killed = before.filter((thread) => !this.threads.includes(thread));
    return Promise.allSettled(killed.map((thread) => once(thread, 'exit')));
  }

  #charge(owner: object, extraMs: number): void {
    this.#nextTurnMs.set(owner, (this.#nextTurnMs.get(owner) ?? 0) + extraMs);
  }

  #awaitTurn({ owner, estimatedMs, signal }: Submission): Promise<void> | undefined {
    signal?.throwIfAborted();
    const turnMs = Math.max(this.#turnMs, this.#nextTurnMs.get(owner) ?? 0);
    this.#nextTurnMs.set(owner, turnMs + estimatedMs);
    if (this.#free > 0) {
      this.#free--;
      this.#turnMs = turnMs;
      return undefined;
    }
    return new Promise((resolve, reject) => {
      const leave = () => {
        this.#waiting.delete(entry);
        reject(signal?.reason);
      };
      const start = () => {
        signal?.removeEventListener('abort', leave);
        resolve();
      };
      const entry = { turnMs, start };
      this.#waiting.add(entry);
      signal?.addEventListener('abort', leave);
    });
  }

  #startNext(): void {
    let next: { turnMs: number; start(): void } | undefined;
    for (const entry of this.#waiting) if (!next || entry.turnMs < next.turnMs) next = entry;
    if (!next) {
      this.#free++;
      return;
    }
    this.#waiting.delete(next);
    this.#turnMs = next.turnMs;
    next.start();
  }
}
