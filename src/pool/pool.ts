import { setMaxListeners } from 'node:events';
import type { MessagePort, Worker } from 'node:worker_threads';
import { InputError } from '../scenario/errors.js';
import type { Affinity } from './threads/balancer.js';
import { ChunkMemory } from './threads/chunk-memory.js';
import { type Task, type TaskReply, type TaskReport, workerTask } from './threads/task.js';
import { type Submission, ThreadQueue } from './threads/thread-queue.js';
import { collectSooner, optimiseLater } from './threads/v8-flags.js';

const warmUp = workerTask<(input: undefined) => boolean>('warm-up-task', 'warmUp');

export interface PoolOptions {
  workers: number;
  /** For each thread. */
  cacheBytes?: number;
  /** The pool has one user, so long tasks need no threads of their own. */
  exclusive?: boolean;
  /** Its tasks make many worlds that are used once. Given more room these die young, which saves a third of the collecting. */
  shortLivedWorlds?: boolean;
  onTaskDone?(report: TaskReport): void;
  onWorkerDied?(): void;
}

/** The tasks of one request. Jobs share the workers equally. */
export interface Job {
  /**
   * Typed arrays at the top level of the output are moved, not copied. The input is copied, so that the task can run
   * again if its worker dies.
   */
  run<I, O>(task: Task<I, O>, input: I, estimatedMs?: number): Promise<O>;
}

/** A task longer than this would make paced streams late, so it goes to threads of its own. */
const QUICK_TASK_MS = 25;
const ATTEMPTS = 3;
/** On a slow machine, where a probe for readiness would give up. */
const LONGEST_WARM_UP_MS = 3000;

/** A task's worker died on every attempt, most likely for lack of memory. */
export class WorkerError extends Error {
  override readonly name = 'WorkerError';
}

/**
 * The worker threads. A running task cannot be interrupted, so long ones are kept apart from short ones, on threads of
 * lower priority that exist only while they are needed. The operating system then shares the cores between them.
 */
export class Pool {
  readonly workers: number;
  readonly memory: ChunkMemory;
  readonly #options: PoolOptions;
  readonly #queues: { quick: ThreadQueue; heavy: ThreadQueue; upload: ThreadQueue };
  #closed = false;
  #used = false;
  #warm: Promise<unknown> | undefined;

  constructor(options: PoolOptions) {
    const { workers, cacheBytes = 256 * 2 ** 20, onWorkerDied: onDied = () => {} } = options;
    this.workers = workers;
    this.memory = new ChunkMemory();
    this.#options = options;
    const youngMb = options.shortLivedWorlds ? 48 : undefined;
    const onDemand = { cacheBytes, onDied, resident: false };
    this.#queues = {
      quick: new ThreadQueue({ threads: workers, cacheBytes, onDied, youngMb, resident: true }),
      // One job keeps at most `workers` of these busy, which leaves two for others.
      heavy: new ThreadQueue({ threads: workers + 2, ...onDemand }),
      upload: new ThreadQueue({ threads: workers + 2, ...onDemand }),
    };
  }

  /** Tasks that wait for a thread. */
  get queueDepth(): number {
    return Object.values(this.#queues).reduce((sum, queue) => sum + queue.queued, 0);
  }

  get threads(): Worker[] {
    return Object.values(this.#queues).flatMap((queue) => queue.threads);
  }

  /** Whether a task goes to the threads for long ones. */
  isHeavy(estimatedMs: number): boolean {
    return estimatedMs > QUICK_TASK_MS && !this.#options.exclusive;
  }

  /** Aborting `signal` drops the job's waiting tasks and kills its long ones. Jobs of one `owner` share one turn. */
  job(signal?: AbortSignal, affinity: Affinity = { sticky: false }, owner: object = affinity): Job {
    if (signal) setMaxListeners(0, signal);
    return {
      run: (task, input, estimatedMs = 1) => {
        const queue = this.isHeavy(estimatedMs) ? this.#queues.heavy : this.#queues.quick;
        return this.#run(queue, task, input, { owner, affinity, estimatedMs, signal }, ATTEMPTS);
      },
    };
  }

  /** Runs a task that reads from a port at a client's pace. What it has read is gone, so it gets one attempt. */
  runOnPort<I extends { port: MessagePort }, O>(task: Task<I, O>, input: I, signal?: AbortSignal): Promise<O> {
    const submission = { owner: input, affinity: { sticky: false }, estimatedMs: 1, signal, transfer: [input.port] };
    return this.#run(this.#queues.upload, task, input, submission, 1);
  }

  /**
   * Resolves once every resident thread has loaded its code and computed a frame. They go on to rehearse the usual
   * jobs, until `warm` resolves. Call it while the pool is idle.
   */
  async warmUp(): Promise<void> {
    const jobs = Array.from({ length: this.workers }, () => this.job(undefined, { sticky: true }));
    await Promise.all(jobs.map((job) => job.run(warmUp, undefined)));
    collectSooner();
    const endMs = performance.now() + LONGEST_WARM_UP_MS;
    const rehearse = async (job: Job) => {
      for (let more = true; more && !this.#used && performance.now() < endMs; ) more = await job.run(warmUp, undefined);
    };
    // A pool that is closed meanwhile fails them, and loses nothing.
    this.#warm = Promise.allSettled(jobs.map(rehearse));
  }

  /** Resolves once the threads are at full speed. The first real task ends their warm-up, as it does the same for them. */
  async warm(): Promise<void> {
    await this.#warm;
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.all(Object.values(this.#queues).map((queue) => queue.close()));
  }

  async #run<I, O>(
    queue: ThreadQueue,
    task: Task<I, O>,
    input: I,
    submission: Submission,
    attempts: number,
  ): Promise<O> {
    if (this.#closed) throw new WorkerError('The worker pool is closed.');
    this.#used ||= task.name !== warmUp.name;
    let reply: TaskReply;
    try {
      reply = await queue.run({ module: task.module, name: task.name, input }, submission);
    } catch (cause) {
      submission.signal?.throwIfAborted();
      // On a thread of its own, so that a task which kills its thread takes no other with it again.
      if (attempts > 1) return this.#run(this.#queues.heavy, task, input, submission, attempts - 1);
      throw new WorkerError(`A worker stopped while it computed this (${(cause as Error).message}).`, { cause });
    }
    // During the warm-up the cores are free for it. New worlds are nearly all JavaScript, which earns it back at once.
    if (this.#used && !this.#options.shortLivedWorlds) optimiseLater();
    this.#options.onTaskDone?.(reply.report);
    if ('output' in reply) return reply.output as O;
    if ('fault' in reply) throw Object.assign(reply.fault, reply.system);
    throw new InputError(reply.inputError.code, reply.inputError.message, reply.inputError.errors);
  }
}
