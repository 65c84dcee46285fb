/** The model of Karedal et al.: a road of finite length, with all its scatterers drawn at once. */
import type { GeometricEnvironment, Scatterer, Scenario } from '../../../scenario/schema.js';
import type { World } from '../../link.js';
import { type Random, randomStream } from '../../random.js';
import { centerline } from '../../scene/centerline.js';
import { Road } from '../../scene/road.js';
import { Scatterers } from '../../scene/scatterers.js';
import { karedalWarnings } from '../../warnings/road-warnings.js';
import { drawDiffuse, drawMobile, drawStatic, meanDiffusePower } from './placement.js';
import { karedalSources } from './source.js';

/** Its columns, its trees and the records of their leaves. */
const BYTES_PER_SCATTERER = 150;

export interface KaredalWorld extends World {
  /** The generated static, mobile and diffuse ones, then the user's own. */
  readonly scatterers: Scatterers;
  readonly centerlineM: number[][];
}

/** Each population has its own random stream, and so ignores the others. */
export function createKaredalWorld(scenario: Scenario, environment: GeometricEnvironment): KaredalWorld {
  const { seed, startS } = scenario;
  const road = new Road(centerline(scenario, environment.road));
  const generated = environment.static.count + environment.mobile.count + environment.diffuse.count;
  const scatterers = new Scatterers(generated + environment.scatterers.length);
  let filled = 0;
  const populate = (kind: Scatterer['kind'], draw: (index: number, random: Random) => Scatterer) => {
    const random = randomStream(seed, 'scatterers', kind);
    for (let index = 0; index < environment[kind].count; index++) scatterers.set(filled++, draw(index, random));
  };
  const meanPower = meanDiffusePower(environment, road);
  populate('static', (index, random) => drawStatic(index, environment, road, random));
  populate('mobile', (_, random) => drawMobile(startS, environment, road, random));
  populate('diffuse', (index, random) => drawDiffuse(index, meanPower, environment, road, random));
  for (const scatterer of environment.scatterers) scatterers.set(filled++, scatterer);
  const centerlineM = road.pointsM;
  return {
    scenario,
    scatterers,
    centerlineM,
    reference: 'origin',
    reflects: false,
    bytes: scatterers.count * BYTES_PER_SCATTERER,
    pathSource: karedalSources(scenario, environment, scatterers),
    listScatterers: () => Array.from({ length: scatterers.count }, (_, index) => scatterers.get(index)),
    listRoads() {
      const { widthM, lanes } = environment.road;
      return generated > 0 ? [{ centerlineM, widthM, lanes, endless: false }] : [];
    },
    warnings: () => karedalWarnings({ scenario, environment, road }),
  };
}
