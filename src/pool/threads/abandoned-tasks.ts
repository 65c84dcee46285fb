import type { Worker } from 'node:worker_threads';

/** A quick task that runs on for this long after it was cancelled was estimated wrongly, and may never end. */
const GRACE_MS = 1000;

/** Stops a resident thread that works on for nobody. Piscina would too, but gives such a thread no second task. */
export class AbandonedTasks {
  /** Of each thread, the tasks in the order in which it runs them. */
  readonly #held = new WeakMap<Worker, object[]>();
  readonly #stopped = new Set<Worker>();

  /** Watches a task that the thread has just been given. Call the result when it ends. */
  watch(thread: Worker, signal?: AbortSignal): () => void {
    const held = this.#held.get(thread) ?? [];
    this.#held.set(thread, held);
    let timer: NodeJS.Timeout | undefined;
    const onAbort = () => {
      let wasRunning = held[0] === onAbort;
      timer = setInterval(() => {
        if (wasRunning) void this.#stop(thread);
        wasRunning = held[0] === onAbort;
      }, GRACE_MS).unref();
    };
    held.push(onAbort);
    signal?.addEventListener('abort', onAbort);
    return () => {
      held.splice(held.indexOf(onAbort), 1);
      signal?.removeEventListener('abort', onAbort);
      clearInterval(timer);
    };
  }

  /** Whether one of the threads that were stopped here has just ended. Its end is no fault. */
  get ending(): boolean {
    return [...this.#stopped].some(({ threadId }) => threadId < 0);
  }

  async #stop(thread: Worker): Promise<void> {
    this.#stopped.add(thread);
    await thread.terminate();
    this.#stopped.delete(thread);
  }
}
