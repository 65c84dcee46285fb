/** Plane geometry of a building's rings. A first frame runs it before it is compiled, when unpacking a point is slow. */
type Ring = readonly (readonly number[])[];

/** Corners nearer than this to the one before are repeats. */
const SAME_M = 1e-3;

/** Without repeated corners, and turned so that the building lies to the left of each edge. */
export function tidied(ring: Ring, isHole: boolean): Ring {
  const apart = (a: readonly number[], b: readonly number[]) => Math.hypot(a[0] - b[0], a[1] - b[1]) > SAME_M;
  const corners = ring.filter((corner, k) => apart(corner, ring[(k + 1) % ring.length]));
  const [x0, y0] = ring[0];
  const twiceAreaM2 = corners.reduce((sum, corner, k) => {
    const next = corners[(k + 1) % corners.length];
    return sum + (corner[0] - x0) * (next[1] - y0) - (next[0] - x0) * (corner[1] - y0);
  }, 0);
  return twiceAreaM2 < 0 === isHole ? corners : corners.toReversed();
}

/** By the even-odd rule, so a courtyard is outside. */
export function holds(rings: readonly Ring[], xM: number, yM: number): boolean {
  let inside = false;
  for (const ring of rings) {
    for (let k = 0, before = ring.length - 1; k < ring.length; before = k++) {
      const x1 = ring[before][0];
      const y1 = ring[before][1];
      const x2 = ring[k][0];
      const y2 = ring[k][1];
      if (y1 > yM !== y2 > yM && xM < x1 + ((x2 - x1) * (yM - y1)) / (y2 - y1)) inside = !inside;
    }
  }
  return inside;
}

/** The stretches of the line from (x, y) to (x + dx, y + dy) that lie inside, as shares of it. */
export function stretchesWithin(
  rings: readonly Ring[],
  x: number,
  y: number,
  dx: number,
  dy: number,
): [number, number][] {
  const cuts = [0, 1];
  for (const ring of rings) {
    for (let k = 0, before = ring.length - 1; k < ring.length; before = k++) {
      const x1 = ring[before][0];
      const y1 = ring[before][1];
      const x2 = ring[k][0];
      const y2 = ring[k][1];
      const first = dx * (y1 - y) - dy * (x1 - x);
      const second = dx * (y2 - y) - dy * (x2 - x);
      if (first > 0 === second > 0) continue;
      const along = first / (first - second);
      const share = (dx * (x1 + along * (x2 - x1) - x) + dy * (y1 + along * (y2 - y1) - y)) / (dx * dx + dy * dy);
      if (share > 0 && share < 1) cuts.push(share);
    }
  }
  cuts.sort((a, b) => a - b);
  const stretches: [number, number][] = [];
  for (let k = 1; k < cuts.length; k++) {
    const middle = (cuts[k - 1] + cuts[k]) / 2;
    if (holds(rings, x + middle * dx, y + middle * dy)) stretches.push([cuts[k - 1], cuts[k]]);
  }
  return stretches;
}
