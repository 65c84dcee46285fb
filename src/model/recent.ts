import { LRUCache } from 'lru-cache';

/** Keeps the last `most` values. Given `max`, the cache would make all its slots at once: 0.4 ms for every new world or link. */
export function keepRecent<Key extends {}, Value extends {}>(most: number): LRUCache<Key, Value> {
  return new LRUCache({ maxSize: most, sizeCalculation: () => 1 });
}
