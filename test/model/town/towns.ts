import { createLink } from '../../../src/model/link.js';
import { listPaths } from '../../../src/model/paths/list.js';
import { randomStream } from '../../../src/model/random.js';
import { worldOf } from '../../engine/frames.js';

export const box = (west, south, east, north, rest = {}) => ({
  outlineM: [
    [west, south],
    [east, south],
    [east, north],
    [west, north],
  ],
  ...rest,
});

export const placed = (...positionsM) => positionsM.map((positionM, k) => ({ id: 'ab'[k], positionM }));

/** Buildings alone, without the ground. */
export const bare = (buildings, nodes, environment = {}, rest = {}) =>
  worldOf({
    durationS: 1,
    nodes,
    ...rest,
    environment: { model: 'physical', setting: 'open', ground: false, buildings, ...environment },
  });

export const pathsOf = (world, components, pair, timeS = 0) => listPaths(createLink(world), timeS, components, pair);
export const levelDb = ({ gain: [re, im] }) => 10 * Math.log10(re * re + im * im);

/**
 * An old town around a crossing at the origin: terraces of unequal houses, some with a wing or a courtyard, on streets
 * that are 16 m wide and 70 m apart. It is turned, so that no wall follows an axis.
 */
export function oldTown(seed, blocks = 2) {
  const { uniform } = randomStream(seed, 'old town');
  const buildings = [];
  for (let row = -blocks; row < blocks; row++) {
    for (let column = -blocks; column < blocks; column++) {
      const [west, south] = [70 * column + 8, 70 * row + 8];
      const house = () => ({
        heightM: [4, 9, 15, 15, 22][Math.floor(5 * uniform())],
        material: uniform() < 0.3 ? 'brick' : 'concrete',
      });
      if (uniform() < 0.2) {
        buildings.push(
          box(west, south, west + 54, south + 54, {
            ...house(),
            holesM: [box(west + 15, south + 15, west + 40, south + 40).outlineM],
          }),
        );
        continue;
      }
      for (const y of [south, south + 39]) {
        for (let x = west, next = x; x < west + 50; x = next + (uniform() < 0.2 ? 3 : 0)) {
          next = Math.min(west + 54, x + 8 + 14 * uniform());
          const [low, high] = [y + (uniform() < 0.4 ? uniform() : 0), y + 15];
          const wing = [
            [x, low],
            [next, low],
            [next, high],
            [x + 3, high],
            [x + 3, high + 4],
            [x, high + 4],
          ];
          buildings.push(
            y === south && uniform() < 0.3 ? { outlineM: wing, ...house() } : box(x, low, next, high, house()),
          );
        }
      }
    }
  }
  const ring = (pointsM) => pointsM.map(turned);
  return {
    model: 'physical',
    setting: 'urban',
    reachM: 200,
    buildings: buildings.map(({ outlineM, holesM, ...rest }) => ({
      ...rest,
      outlineM: ring(outlineM),
      holesM: holesM?.map(ring),
    })),
    roads: [
      [
        [-150, 0],
        [150, 0],
      ],
      [
        [0, -150],
        [0, 150],
      ],
    ].map((line) => ({ centerlineM: ring(line), widthM: 8, lanes: 2 })),
  };
}

/** Buildings of 3 to 24 corners, strewn beside two streets along the axes. Some overlap, and some are lower than a truck. */
export function oddShapes(seed) {
  const { uniform } = randomStream(seed, 'odd shapes');
  const draw = (all) => all[Math.floor(all.length * uniform())];
  return Array.from({ length: 40 }, () => {
    const [corners, radiusM, turnRad] = [draw([3, 4, 4, 8, 24]), 3 + 10 * uniform(), 7 * uniform()];
    const [xM, yM] = [0, 1].map(() => draw([-1, 1]) * (7 + radiusM + 50 * uniform()));
    const outlineM = Array.from({ length: corners }, (_, k) => {
      const [outM, rad] = [corners === 8 && k % 2 ? radiusM / 2 : radiusM, turnRad + (2 * Math.PI * k) / corners];
      return [xM + outM * Math.cos(rad), yM + outM * Math.sin(rad)];
    });
    return { outlineM, heightM: draw([2, 4, 8, 15, 30]) };
  });
}

export const turned = ([x, y, ...z]) => [0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y, ...z];

/** Two cars that come to the old town's crossing from two streets. */
export const MEETING = [
  { id: 'a', positionM: turned([-40, -2]), velocityMps: turned([14, 0]) },
  { id: 'b', positionM: turned([2, -45]), velocityMps: turned([0, 11]) },
];

/** A car that turns the corner, away from a mast. */
export const TURNING = [
  {
    id: 'a',
    track: {
      timeS: [0, 1.5, 2.5, 4],
      positionM: [
        [-26, -2],
        [-8, -2],
        [0.5, 1.5],
        [2, 18],
      ].map(turned),
    },
    antennas: [{}, { offsetM: [2, 0.5, 0.6] }],
  },
  { id: 'b', positionM: turned([-60, 6, 5]), antennas: [{ polarization: 45, pattern: 'dipole' }] },
];
