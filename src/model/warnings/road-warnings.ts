/** Warnings about the road of Karedal et al., whichever link is asked for. */
import { SCATTERER_KINDS } from '../../scenario/components.js';
import type { Warning } from '../../scenario/errors.js';
import { DIFFUSE_PER_METRE, MOST_BY_DEFAULT } from '../../scenario/models/karedal.js';
import { roadStatistics } from '../../scenario/road-statistics.js';
import type { GeometricEnvironment } from '../../scenario/schema.js';
import { firstFaults } from './faulty-nodes.js';
import { amongScatterers, farCarrier, type MeasuredRoad } from './level-warnings.js';
import { wayOf } from './scene-warnings.js';

export function karedalWarnings(road: MeasuredRoad): (Warning | undefined)[] {
  return [noPaths, offRoad, thinnedScatterers, amongScatterers, farCarrier].map((check) => check(road));
}

function generated({ static: signs, mobile, diffuse }: GeometricEnvironment): number {
  return signs.count + mobile.count + diffuse.count;
}

function noPaths({ environment }: MeasuredRoad): Warning | undefined {
  if (environment.los.enabled || generated(environment) + environment.scatterers.length > 0) return undefined;
  const message = 'There is no line of sight and no scatterer, so the channel is 0. Enable the one, or add the other.';
  return { code: 'no-paths', message };
}

function offRoad({ scenario, environment, road }: MeasuredRoad): Warning | undefined {
  if (generated(environment) === 0) return undefined;
  const halfWidthM = Math.max(
    environment.road.widthM / 2,
    environment.diffuse.offsetM + environment.diffuse.widthM / 2,
  );
  const found = firstFaults(scenario, (node) => {
    if (node.id === environment.road.follow) return undefined;
    return wayOf(scenario, node).find(({ positionM }) => !road.covers(halfWidthM, positionM[0], positionM[1]))?.timeS;
  });
  if (!found) return undefined;
  const message = `Node ${found.node} is off the road at ${found.time}${found.others}, and no scatterers are placed there. Lengthen or move environment.road.centerlineM, or let the road follow a node.`;
  return { code: 'node-off-road', message };
}

function thinnedScatterers({ environment, road }: MeasuredRoad): Warning | undefined {
  const table = roadStatistics(environment.model);
  const thinned = SCATTERER_KINDS.filter((kind) => {
    const { count } = environment[kind];
    if (count !== MOST_BY_DEFAULT[kind === 'diffuse' ? 'diffuse' : 'discrete']) return false;
    const perMetre = kind === 'diffuse' ? DIFFUSE_PER_METRE : table[kind].perMetre;
    return count < Math.round(perMetre * road.lengthM);
  });
  if (thinned.length === 0) return undefined;
  const message = `The road is so long that its ${thinned.join(' and ')} scatterers lie further apart than in the model. Set their count, or shorten the road.`;
  return { code: 'scatterers-thinned', message };
}
