import { createKernel, type Kernel } from '../calls/channel.js';
import { Heap } from '../heap.js';

/** The engines of a thread may fill this much together, beyond twice what the one at work needs for a frame. */
const SHARED_BYTES = 80 * 2 ** 20;

/** A kernel, and all that has been allocated in it since it was last emptied. */
export interface KernelMemory {
  readonly kernel: Kernel;
  readonly heap: Heap;
}

let current: KernelMemory | undefined;

/** The thread's one kernel. An engine that finds another object than it had before must build its state anew. */
export function sharedKernel(): KernelMemory {
  if (!current) {
    const kernel = createKernel();
    current = { kernel, heap: new Heap(kernel) };
  }
  return current;
}

/** Empties the kernel if it is too full, which also frees what engines that are gone have left. Call it between frames. */
export function emptyIfFull(frameBytes: number): void {
  if (current && current.heap.usedBytes > SHARED_BYTES + 2 * frameBytes) emptyKernel();
}

export function emptyKernel(): void {
  if (!current) return;
  const { kernel, heap } = current;
  // A kernel's memory never shrinks, so one that a large link has swollen is let go.
  current = heap.usedBytes > 2 * SHARED_BYTES ? undefined : { kernel, heap: new Heap(kernel) };
}

/** A link holds 1 to 3 MiB, so this many fit in one kernel. */
const LINKS_IN_KERNEL = 16;

/** Runs the work of one of the links that take turns within a request. */
export type KernelShare = <Result>(link: number, work: () => Result) => Result;

/**
 * Many links would empty the thread's kernel at every turn, and fit each frame anew: 128 of them took 300 times as long
 * a frame. So beyond a few, each group of links has a kernel of its own, which goes when the request's engine does.
 */
export function shareKernels(links: number): KernelShare {
  if (links <= LINKS_IN_KERNEL) return (_, work) => work();
  const own: (KernelMemory | undefined)[] = [];
  return (link, work) => {
    const group = Math.floor(link / LINKS_IN_KERNEL);
    const threads = current;
    current = own[group];
    try {
      return work();
    } finally {
      own[group] = current;
      current = threads;
    }
  };
}
