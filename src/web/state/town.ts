/** Makes a scenario of an imported place. A map alone has no nodes, so it gets two cars. */
import type { ScenarioInput, SceneImport } from '../../client/index.js';
import { boxAround } from '../map/viewport.js';

type Place = SceneImport['scenario']['environment'];

const DURATION_S = 5;
const SPEED_MPS = 30 / 3.6;
const DRIVE_M = DURATION_S * SPEED_MPS;
/** Two streets cross, for this purpose, if the sine of their angle is larger. */
const CROSSING = 0.5;

const toCentimetre = (value: number) => Math.round(100 * value) / 100 + 0;

/** On each straight stretch of road, the drive that ends nearest to a place. A short stretch is driven more slowly. */
function drivesTowards({ roads }: Place, [xM, yM]: number[]) {
  return roads
    .flatMap((road) => {
      if (!('centerlineM' in road)) return [];
      return road.centerlineM.slice(1).map(([toX, toY], k) => {
        const [fromX, fromY] = road.centerlineM[k];
        const lengthM = Math.hypot(toX - fromX, toY - fromY);
        const [cos, sin] = [(toX - fromX) / lengthM, (toY - fromY) / lengthM];
        const driveM = Math.min(lengthM, DRIVE_M);
        const endM = Math.max(driveM, Math.min(lengthM, cos * (xM - fromX) + sin * (yM - fromY)));
        const rightM = road.oneWay ? 0 : road.widthM / 4;
        const at = (alongM: number) => [fromX + cos * alongM + sin * rightM, fromY + sin * alongM - cos * rightM];
        // A whole drive is worth some distance.
        const cost = Math.hypot(at(endM)[0] - xM, at(endM)[1] - yM) + 4 * (DRIVE_M - driveM);
        return { fromM: at(endM - driveM), toM: at(endM), cos, sin, cost };
      });
    })
    .filter(({ cost }) => Number.isFinite(cost))
    .sort((a, b) => a.cost - b.cost);
}

function carsIn(place: Place): ScenarioInput['nodes'] {
  const corners = place.buildings.flatMap(({ outlineM }) => outlineM);
  const bends = place.roads.flatMap((road) => ('centerlineM' in road ? road.centerlineM : []));
  const [x, y] = boxAround(corners.length > 0 ? corners : bends.length > 0 ? bends : [[0, 0]], [0, 0]);
  const middleM = [(x[0] + x[1]) / 2, (y[0] + y[1]) / 2];
  const first = drivesTowards(place, middleM).at(0);
  const crossing =
    first &&
    drivesTowards(place, first.toM).find(({ cos, sin }) => Math.abs(cos * first.sin - sin * first.cos) > CROSSING);
  // Without a crossing street the second car comes the other way, and without any they pass south of the buildings.
  const { fromM, toM, cos, sin } = first ?? {
    fromM: [middleM[0] - DRIVE_M / 2, y[0] - 10],
    toM: [middleM[0] + DRIVE_M / 2, y[0] - 10],
    cos: 1,
    sin: 0,
  };
  const beside = ([xM, yM]: number[]) => [xM - 3 * sin, yM + 3 * cos];
  return [{ fromM, toM }, crossing ?? { fromM: beside(toM), toM: beside(fromM) }].map((drive, k) => ({
    id: k === 0 ? 'car' : 'other',
    positionM: drive.fromM.map(toCentimetre),
    velocityMps: drive.toM.map((partM, axis) => (partM - drive.fromM[axis]) / DURATION_S),
  }));
}

/** The seed and the grid carry over. */
export function withTown({ seed, radio }: ScenarioInput, { scenario, warnings }: SceneImport) {
  const importNotes = warnings.map(({ message }) => message);
  if (scenario.nodes.length > 0) return { input: { seed, radio, ...scenario } as ScenarioInput, importNotes };
  const nodes = carsIn(scenario.environment);
  return {
    input: { seed, radio, ...scenario, durationS: DURATION_S, nodes } as ScenarioInput,
    importNotes: [
      'Two cars were placed near the middle of the map. Drag them, or drop it with a trace.',
      ...importNotes,
    ],
  };
}
