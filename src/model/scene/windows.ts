import type { Span } from '../motion/kinematics.js';

/** Searches of the world are made for whole windows of this length, and not for each instant. */
export const WINDOW_S = 0.25;

/** Remembers what `search` finds for the last few runs of whole windows. The result depends on the span alone. */
export function byWindows<Found>(
  search: (windows: Span) => Found,
  kept = 4,
  windowS = WINDOW_S,
): (span: Span) => Found {
  const known: { first: number; last: number; found: Found }[] = [];
  return ({ fromS, toS }) => {
    const first = Math.floor(fromS / windowS);
    const last = Math.max(first, Math.ceil(toS / windowS) - 1);
    for (const entry of known) if (entry.first === first && entry.last === last) return entry.found;
    const found = search({ fromS: first * windowS, toS: (last + 1) * windowS });
    if (known.unshift({ first, last, found }) > kept) known.pop();
    return found;
  };
}
