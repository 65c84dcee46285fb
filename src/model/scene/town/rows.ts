/** Walls that stand on the ground end to end, as the fronts of a terrace or the sides of a house do. */
import type { Wall } from './wall.js';

/** A joint is no wider than rounding leaves it, so nothing passes through. */
const JOINT_M = 1e-5;

export function follows(wall: Wall, before: Wall): boolean {
  return Math.abs(wall.pxM - before.qxM) <= JOINT_M && Math.abs(wall.pyM - before.qyM) <= JOINT_M;
}

/** Those that stand on the ground, each as far as can be just after the one that it follows. */
export function inRows(walls: readonly Wall[]): Wall[] {
  const keyOf = (xM: number, yM: number) => Math.round(xM / JOINT_M) + Math.SQRT2 * Math.round(yM / JOINT_M);
  const left = new Set(walls.filter(({ footM }) => footM === 0));
  const starting = new Map<number, Wall>();
  const ends = new Set<number>();
  for (const wall of left) {
    starting.set(keyOf(wall.pxM, wall.pyM), wall);
    ends.add(keyOf(wall.qxM, wall.qyM));
  }
  const ordered: Wall[] = [];
  // Closed rings come last, and start anywhere.
  for (const first of [...[...left].filter(({ pxM, pyM }) => !ends.has(keyOf(pxM, pyM))), ...left]) {
    for (let wall: Wall | undefined = first; wall && left.delete(wall); wall = starting.get(keyOf(wall.qxM, wall.qyM)))
      ordered.push(wall);
  }
  return ordered;
}
