/** One survey's memory, which is freed all at once. */
let end: usize = 0;

export function reset(): void {
  end = (__heap_base + 63) & ~63;
}

/** It holds whatever was there before. */
export function allocate(bytes: usize): usize {
  const at = end;
  end += (bytes + 31) & ~31;
  const lacking = <i32>(end >> 16) + 1 - memory.size();
  if (lacking > 0 && memory.grow(lacking + (memory.size() >> 3)) < 0) unreachable();
  return at;
}

export function usedBytes(): usize {
  return end;
}
