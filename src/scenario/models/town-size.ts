/** How much of a town one link sees, as if its buildings were spread evenly over the box that holds them. */
import type { Building } from './physical-schema.js';

/** Of facade for each scatterer. It sets how many share the power, and not the power. */
export const FACADE_AREA_M2 = 30;
/** However dense the town, a link sees along its own street and one that crosses it. */
const OPEN_STREETS = 2;

export interface TownInReach {
  walls: number;
  /** The share of `roadM` that is not hidden. */
  roadShare: number;
  /** Those that are not hidden. */
  facadeScatterers: number;
}

/** The share of the box around some lines that a square of this side takes. */
export function shareOfBox(lines: number[][][], sideM: number): number {
  const [leastM, mostM] = [Float64Array.of(Infinity, Infinity), Float64Array.of(-Infinity, -Infinity)];
  const take = (point: number[]) => {
    for (let axis = 0; axis < 2; axis++) {
      if (point[axis] < leastM[axis]) leastM[axis] = point[axis];
      if (point[axis] > mostM[axis]) mostM[axis] = point[axis];
    }
  };
  for (const line of lines) line.forEach(take);
  return [0, 1].reduce((share, axis) => (share * sideM) / Math.max(sideM, mostM[axis] - leastM[axis]), 1);
}

/** Within a square of the side `spanM`, which holds `roadM` of road. `lowerEndM` is the height of the link's lower end. */
export function townInReach(buildings: Building[], spanM: number, roadM: number, lowerEndM: number): TownInReach {
  let [walls, wallM, blockingM, scatteringM2] = [0, 0, 0, 0];
  for (const { outlineM, holesM, heightM, scattering } of buildings) {
    let lengthM = perimeterM(outlineM);
    walls += outlineM.length;
    for (let k = 0; holesM && k < holesM.length; k++) {
      lengthM += perimeterM(holesM[k]);
      walls += holesM[k].length;
    }
    wallM += lengthM;
    if (heightM > lowerEndM) blockingM += lengthM;
    if (scattering > 0) scatteringM2 += lengthM * heightM;
  }
  const outlines = buildings.map(({ outlineM }) => outlineM);
  const near = shareOfBox(outlines, spanM);
  // Cauchy's mean free path. A view that ends after so far on average covers a disc of √2 times that radius.
  const freeM = (Math.PI * spanM ** 2) / (near * blockingM);
  const open = 1 / (1 + (spanM / 2 / freeM) ** 2 / 2);
  const seen = (alongStreetsM: number, allM: number) => Math.max(open, Math.min(1, alongStreetsM / allM));
  const streetsM = OPEN_STREETS * spanM;
  return {
    walls: Math.ceil(near * walls),
    roadShare: seen(streetsM, roadM),
    facadeScatterers: Math.ceil((near * scatteringM2 * seen(2 * streetsM, near * wallM)) / FACADE_AREA_M2),
  };
}

function perimeterM(ring: number[][]): number {
  let lengthM = 0;
  for (let k = 0, before = ring.length - 1; k < ring.length; before = k++)
    lengthM += Math.sqrt((ring[k][0] - ring[before][0]) ** 2 + (ring[k][1] - ring[before][1]) ** 2);
  return lengthM;
}
