/** Random physical scenes that lean toward what is hard: bodies that cross a link, near passes, road ends and bends. */
import fc from 'fast-check';
import { MATERIALS } from '../../src/scenario/materials.js';
import {
  between,
  cases,
  decades,
  either,
  onWideBands,
  pattern,
  pick,
  signed,
  smallGrid,
  some,
  steered,
  track,
} from './scenes.js';

const carrierHz = either(pick(5.9e9, 700e6, 28e9, 77e9), decades(700e6, 81e9));
const placeM = fc.tuple(either(pick(0, 20), signed(decades(0.3, 150))), either(pick(0, -2.25), between(-14, 14)));
export const velocityMps = either(
  pick([0, 0], [27, 0], [-30, 0]),
  fc.tuple(between(-45, 45), either(pick(0), between(-2, 2))),
  fc.tuple(between(-20, 20), between(-20, 20)),
);
const onRoad = fc.record({ positionM: placeM, velocityMps });
const raised = fc.record({
  positionM: fc.tuple(placeM, either(pick(1.6), between(0.2, 8))).map((parts) => parts.flat()),
  velocityMps,
});
export const straight = either(onRoad, onRoad, raised);
const level = (given) => ({ track: { ...given, positionM: given.positionM.map(([xM, yM]) => [xM, yM, 0]) } });
export const tracked = either(track, steered).map(level);

const polarization = either(pick('vertical', 'horizontal', 45), between(-180, 180));
const element = fc.record({
  offsetM: either(pick([0, 0, 1.6]), fc.tuple(between(-3, 3), between(-1, 1), between(0.1, 3))),
  azimuthDeg: between(-180, 180),
  tiltDeg: either(pick(0), between(-90, 90)),
  pattern: either(pick('isotropic'), pattern),
  polarization,
});
const array = fc.record({
  rows: pick(1, 2),
  columns: pick(1, 1, 2),
  pattern: pick('isotropic', 'sector'),
  tiltDeg: pick(0, 10),
  polarization: pick('cross', 'cross', 'vertical'),
});
const merged = (...parts) => fc.tuple(...parts).map((drawn) => Object.assign({}, ...drawn));
export const equipped = (node) =>
  merged(node, either(fc.record({ antennas: some(element, 1, 2) }), fc.record({ array })));

const body = either(
  pick('car', 'truck', 'truck', 'pedestrian'),
  fc.record({ lengthM: decades(0.3, 40), widthM: decades(0.3, 4), heightM: between(0.5, 5), forwardM: between(-5, 5) }),
);
/** Some are there for a part of the drive alone. */
const late = fc
  .tuple(tracked, between(0, 2))
  .map(([{ track }, fromS]) => ({ track: { ...track, timeS: track.timeS.map((timeS) => timeS + fromS) } }));
const bystanders = (node) =>
  some(merged(node, fc.record({ body })), 0, 3).map((nodes) => nodes.map((one, k) => ({ id: `body ${k}`, ...one })));

const bend = fc
  .tuple(between(-150, 0), some(fc.tuple(decades(5, 120), either(pick(0), between(-1.5, 1.5))), 1, 6))
  .map(([fromM, legs]) => {
    const pointsM = [[fromM, 0]];
    let headingRad = 0;
    for (const [lengthM, turnRad] of legs) {
      const [xM, yM] = pointsM.at(-1);
      pointsM.push([xM + lengthM * Math.cos(headingRad), yM + lengthM * Math.sin(headingRad)]);
      headingRad += turnRad;
    }
    return pointsM;
  });
const road = either(pick({}), fc.record({ centerlineM: bend, endless: pick(true, false), oneWay: pick(false, true) }));

const scatterer = fc.record({
  kind: pick('static', 'mobile', 'diffuse'),
  positionM: fc.tuple(placeM, either(pick(1.6), between(0, 5))).map((parts) => parts.flat()),
  velocityMps,
  rcsDbsm: between(-40, 40),
  crossPolarDb: between(0, 20),
});

/** Sparse clutter keeps the reference quick. */
export const place = fc.record({
  model: pick('physical'),
  setting: pick('highway', 'highway', 'rural', 'open'),
  ground: either(
    pick({}, false),
    fc.record({ material: pick(...MATERIALS), roughnessM: either(pick(0), decades(1e-4, 1)) }),
  ),
  roads: some(road, 1, 2),
  roadside: either(pick(false), fc.record({ scatterersPerM: decades(0.01, 0.3) })),
  signs: pick(false, {}),
  traffic: either(
    pick(false, {}),
    fc.record({ perKm: decades(5, 40), truckShare: pick(0.5), speedMps: pick(0, 12, 35) }),
  ),
  reachM: either(pick(600), decades(20, 600)),
  scatterers: some(scatterer, 0, 2),
});

const ALL = ['los', 'ground', 'static', 'mobile', 'diffuse'];

function physicalCases(node, others = bystanders(either(onRoad, onRoad, tracked, late))) {
  return fc
    .tuple(cases(node, place), carrierHz, others, pick(ALL, ALL, ALL, ['los', 'ground'], ['mobile']))
    .map(([{ input, options, places }, carrierHz, nodes, components]) => ({
      input: {
        ...input,
        radio: { ...input.radio, ...smallGrid(input.radio), carrierHz },
        nodes: [...input.nodes, ...nodes],
      },
      options: { ...options, components },
      places,
    }));
}

export const PASS_S = 2;

/** At `PASS_S` the transmitter runs through the receiver, a scatterer or a body, or misses it narrowly. */
const collisions = fc
  .tuple(
    physicalCases(straight, bystanders(onRoad)),
    either(pick(0), decades(1e-4, 3)),
    fc.nat(),
    some(either(pick(0), signed(decades(1e-4, 0.2))), 3, 3),
  )
  .map(([{ input, options }, missM, choice, offsetsS]) => {
    const [tx, ...others] = input.nodes;
    const targets = [...others, ...input.environment.scatterers];
    const target = targets[choice % targets.length];
    const positionM = tx.positionM.map((heightM, axis) =>
      axis === 2
        ? heightM
        : target.positionM[axis] + (target.velocityMps[axis] - tx.velocityMps[axis]) * PASS_S + axis * missM,
    );
    const places = offsetsS.map((offsetS) => (PASS_S + offsetS) / 4);
    return { input: { ...input, nodes: [{ ...tx, positionM }, ...others] }, options, places };
  });

export const PHYSICAL_SCENES = {
  'physical drives': physicalCases(straight),
  'physical wide bands': onWideBands(physicalCases(either(straight, tracked, equipped(straight)))),
  'physical collisions': collisions,
  'physical tracks': physicalCases(either(tracked, tracked, straight)),
  'physical arrays': physicalCases(equipped(either(straight, straight, tracked))),
  radars: physicalCases(either(straight, tracked, equipped(either(straight, tracked)))).map((given) => ({
    ...given,
    options: { ...given.options, tx: 'a', rx: 'a', components: ALL },
  })),
};
