import { Wall } from './wall.js';

/** The most by which a house front may miss the end of its neighbour's, and the line of the row. */
const JOINT_M = 0.01;

const keyOf = (xM: number, yM: number) => `${Math.round(xM / JOINT_M)} ${Math.round(yM / JOINT_M)}`;

/**
 * The walls, with each run on along the fronts in line with it that are at least as high. Among unequal houses
 * these hide more from a point than the town's rows do, which halves a survey. The highest come first.
 * A leg that grazes a row sees each front edge on, so there the row's other walls must complete the shade: that is tested,
 * not proved.
 */
export function asTerraces(walls: readonly Wall[]): Wall[] {
  const standing = walls.filter(({ footM }) => footM === 0);
  const starting = new Map(standing.map((wall) => [keyOf(wall.pxM, wall.pyM), wall]));
  const [after, before] = [new Map<Wall, Wall>(), new Map<Wall, Wall>()];
  for (const wall of standing) {
    const next = starting.get(keyOf(wall.qxM, wall.qyM));
    if (!next || wall.alongM(next.qxM, next.qyM) <= wall.lengthM) continue;
    after.set(wall, next);
    before.set(next, wall);
  }
  const farthest = (wall: Wall, neighbours: Map<Wall, Wall>) => {
    const joins = ({ building, pxM, pyM, qxM, qyM }: Wall) =>
      building.heightM >= wall.building.heightM &&
      Math.max(Math.abs(wall.beforeM(pxM, pyM)), Math.abs(wall.beforeM(qxM, qyM))) <= JOINT_M;
    let last = wall;
    for (let next = neighbours.get(last); next && joins(next); next = neighbours.get(last)) last = next;
    return last;
  };
  const terraces = standing.map((wall) => {
    const [first, last] = [farthest(wall, before), farthest(wall, after)];
    return first === last ? wall : new Wall(first.pxM, first.pyM, last.qxM, last.qyM, 0, wall.building, wall.block);
  });
  return terraces.sort((a, b) => b.building.heightM - a.building.heightM);
}
