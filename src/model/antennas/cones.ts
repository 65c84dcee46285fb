/** The smallest cone that is remembered. Each size is a fifth wider than the one before. */
const [LEAST_RAD, GROWTH] = [0.02, 1.2];
/** The middles of a size's cones lie this share of their width apart, in azimuth and in elevation. */
const PITCH = 0.15;
/** Nearer a pole, a wider cone would lose too much. */
const STEEPEST_RAD = 1.2;
const MOST_CONES = 2 ** 14;

type OfCone<Value> = (azimuthRad: number, elevationRad: number, coneRad: number) => Value;

/**
 * For what holds throughout a cone of directions, and is costly to work out. It answers from one of a fixed set of
 * cones that holds the one asked for, since neighbouring scatterers ask for nearly the same.
 */
export function rememberCones<Value>(compute: OfCone<Value>): OfCone<Value> {
  const known = new Map<number, Value>();
  return (azimuthRad, elevationRad, coneRad) => {
    let [size, widthRad] = [0, LEAST_RAD];
    // A cone's middle moves by less than the pitch.
    for (; widthRad * (1 - PITCH) < coneRad; size++) widthRad *= GROWTH;
    const pitchRad = PITCH * widthRad;
    const [column, row] = [Math.round(azimuthRad / pitchRad), Math.round(elevationRad / pitchRad)];
    if (!(Math.abs(row * pitchRad) + widthRad < STEEPEST_RAD && Math.abs(column) < 2 ** 11))
      return compute(azimuthRad, elevationRad, coneRad);
    const key = (size * 2 ** 12 + column) * 2 ** 10 + row;
    let value = known.get(key);
    if (value === undefined) {
      if (known.size >= MOST_CONES) known.clear();
      value = compute(column * pitchRad, row * pitchRad, widthRad);
      known.set(key, value);
    }
    return value;
  };
}
