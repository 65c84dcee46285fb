/** The physical model: a place, from which the channel follows. docs/physical.md has its formulas. */

import { linkEnds, linkSpanS } from '../../../scenario/link-ends.js';
import type { PhysicalEnvironment, PhysicalScatterer } from '../../../scenario/models/physical-schema.js';
import type { Scenario } from '../../../scenario/schema.js';
import { pathCount } from '../../../scenario/size.js';
import { createTerminal, type Terminal } from '../../antennas/terminal.js';
import type { World } from '../../link.js';
import { placeOn } from '../../motion/motion.js';
import { physicalWarnings } from '../../warnings/place-warnings.js';
import type { Echo } from './echoes.js';
import { NodeBodies } from './node-bodies.js';
import { BYTES_PER_ECHO, Place } from './place.js';
import { PhysicalSource } from './source.js';
import { type Scene, Surroundings } from './surroundings.js';
import { PhysicalSurvey } from './survey/survey.js';
import { Traffic } from './traffic.js';

/** Bodies on tracks are taken to be no faster than this. It decides speed alone, and spares fitting every track. */
const USUAL_MPS = 40;

export interface PhysicalWorld extends World {
  readonly scene: Scene;
}

/** `place` may be that of a scenario which differs from this one in its nodes and times alone. */
export function createPhysicalWorld(
  scenario: Scenario,
  environment: PhysicalEnvironment,
  place = new Place(scenario, environment, pathCount(scenario)),
  fadeS?: number,
): PhysicalWorld {
  const nodes = new NodeBodies(scenario.seed, scenario.nodes, fadeS);
  const scene = { place, nodes, traffic: new Traffic(place, nodes) };
  const bodiesMps = (tx: Terminal, rx: Terminal) =>
    scenario.nodes.reduce((most, node) => {
      if (!node.body || node.id === tx.id || node.id === rx.id) return most;
      return Math.max(most, 'track' in node ? USUAL_MPS : Math.hypot(...node.velocityMps));
    }, 0);
  return {
    scenario,
    scene,
    reference: 'first element',
    reflects: true,
    bytes: place.keptEchoes * BYTES_PER_ECHO,
    pathSource: (tx, rx) => new PhysicalSource(new Surroundings(scene, tx, rx), bodiesMps(tx, rx)),
    withNodes: (staged, fade) => createPhysicalWorld(staged, environment, place, fade),
    survey: (timeS) => new PhysicalSurvey(scene, scenario.radio, timeS),
    listScatterers: () => listScatterers(scenario, scene),
    listRoads: () => place.streets.all.map((street) => street.laidOut()),
    listTraffic({ tx, rx }, timeS) {
      const region = new Surroundings(scene, tx, rx).region({ fromS: timeS, toS: timeS });
      return scene.traffic.bodiesAt(region, timeS);
    },
    isIndoors: ([xM, yM, zM]) => place.town?.buildingAt(xM, yM, zM) !== undefined,
    warnings: () => physicalWarnings(scenario, place),
  };
}

/** The world has no end, so after the user's own come those that stand or drive around the default link as it starts. */
function listScatterers(scenario: Scenario, scene: Scene): PhysicalScatterer[] {
  const { place, traffic } = scene;
  const [tx, rx] = linkEnds(scenario).map((node) => createTerminal(node, 'first element'));
  const [timeS] = linkSpanS(scenario);
  const now = { fromS: timeS, toS: timeS };
  const region = new Surroundings(scene, tx, rx).region(now);
  const described = (kind: PhysicalScatterer['kind'], rcsM2: number, echo: Echo, velocityMps = [0, 0, 0]) => ({
    kind,
    positionM: [echo.xM, echo.yM, echo.zM].map((placeM, axis) => placeM - velocityMps[axis] * timeS),
    velocityMps,
    rcsDbsm: 10 * Math.log10(rcsM2),
    phaseDeg: (echo.verticalRad * 180) / Math.PI,
    crossPolarDb: 0 - 20 * Math.log10(echo.crossAmplitude),
  });
  const roadsides = place.streets.within(region).map((tile) => place.roadsideOf(tile));
  return [
    ...place.environment.scatterers,
    ...roadsides.flatMap(({ signs }) => signs.map((sign) => described('static', sign.rcsM2, sign))),
    ...traffic.within(region, now).map(({ motion, centreM, body, scattering }) => {
      const [xM, yM, zM] = placeOn(motion, centreM, timeS, new Float64Array(3));
      const velocityMps = [...motion.velocityMps(timeS, new Float64Array(3))];
      return described('mobile', 10 ** (body.rcsDbsm / 10), { xM, yM, zM, ...scattering }, velocityMps);
    }),
    ...roadsides.flatMap(
      ({ clutter }) => clutter?.list().map((echo) => described('diffuse', clutter.rcsM2, echo)) ?? [],
    ),
  ];
}
