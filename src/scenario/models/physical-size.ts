/** How much of a physical world one link sees. The world is made as it is needed, so these are estimates. */
import { BODIES } from '../bodies.js';
import { checkLimit, LIMITS } from '../limits.js';
import type { ScenarioNode } from '../node-schema.js';
import { separationM } from '../resolve-nodes.js';
import { fieldError } from '../validate.js';
import type { PathCounts, Setting } from './model.js';
import { CROP, type PhysicalEnvironment, type PhysicalRoad } from './physical-schema.js';
import { checkExtent, largest, latestS, movingExtentM, polylineLengthM } from './places.js';
import { shareOfBox, townInReach } from './town-size.js';

/** Between the bumpers of a queue. */
const LEAST_GAP_M = 2;
/** Nodes that part for hours are counted as this far apart, since few studies follow them further. */
const LONGEST_LINK_M = 2000;
/** For each reflection that is allowed: a street's two sides and their twins, and as many again at a crossing. */
const WALL_PATHS = 8;
/** Each reflection after the first makes the search among the walls about this many times as long. */
const SEARCH_GROWTH = 3;

export function physicalPathCounts(environment: PhysicalEnvironment, setting: Setting): PathCounts {
  const { ground, roadside, signs, traffic, buildings, reflections, scatterers } = environment;
  const { roadM, facadeScatterers } = inReach(environment, setting);
  const bodies = setting.nodes.filter((node) => node.body).length;
  return {
    los: 1,
    static: Math.ceil((signs.perKm * roadM) / 1000),
    // Of a long trace's nodes, no more are near than fill four lanes.
    mobile: Math.ceil((traffic.perKm * roadM) / 1000 + Math.min(bodies, environment.reachM / 2)),
    diffuse: (roadside.rcsM2PerM > 0 ? Math.ceil(2 * roadside.scatterersPerM * roadM) : 0) + facadeScatterers,
    ground: ground ? 1 : 0,
    wall: buildings.length > 0 ? WALL_PATHS * reflections : 0,
    listed: scatterers.length,
  };
}

export function searchedWalls(environment: PhysicalEnvironment, setting: Setting): number {
  return inReach(environment, setting).walls * SEARCH_GROWTH ** Math.max(0, environment.reflections - 1);
}

export function checkPhysicalSize(environment: PhysicalEnvironment, setting: Setting): void {
  const { roads, traffic, buildings, scatterers } = environment;
  const roadPoints = roads.reduce((sum, road) => sum + (road.centerlineM?.length ?? 0), 0);
  checkLimit(roadPoints, LIMITS.trackPoints, '/environment/roads', 'points of centrelines', CROP);
  const roadM = roads.reduce((sum, road) => sum + polylineLengthM(road.centerlineM ?? []), 0);
  checkLimit(
    roadM,
    LIMITS.roadLengthM,
    '/environment/roads',
    'metres of road',
    'give shorter centrelines, which may be endless',
  );
  const rings = buildings.flatMap(({ outlineM, holesM = [] }) => [outlineM, ...holesM]);
  const corners = rings.reduce((sum, ring) => sum + ring.length, 0);
  checkLimit(corners, LIMITS.outlinePoints, '/environment/buildings', 'points of outlines', CROP);
  checkTrafficFits(environment);

  const counts = physicalPathCounts(environment, setting);
  const checkDensity = (count = 0, limit: number, key: string, what: string) =>
    checkLimit(count, limit, `/environment/${key}`, `${what} within reach of a link`, 'lower it, or reachM');
  const { facadeScatterers } = inReach(environment, setting);
  const onFacades = 'scatterers on the facades that a link sees';
  checkLimit(facadeScatterers, LIMITS.scatterers, '/environment/buildings', onFacades, 'lower heightM, or reachM');
  checkDensity(counts.diffuse, LIMITS.scatterers, 'roadside/scatterersPerM', 'scatterers');
  checkDensity(counts.static, LIMITS.shadowedScatterers, 'signs/perKm', 'signs');
  checkDensity(counts.mobile, LIMITS.shadowedScatterers, 'traffic/perKm', 'vehicles');

  const farthestM = (lines: (number[][] | undefined)[]) =>
    lines.reduce((most, line) => Math.max(most, largest(line)), 0);
  const trafficM = traffic.perKm > 0 ? traffic.speedMps * latestS(setting) : 0;
  checkExtent(farthestM(roads.map((road) => road.centerlineM)) + trafficM, setting, '/environment/roads');
  checkExtent(farthestM(rings), setting, '/environment/buildings');
  checkExtent(movingExtentM(scatterers, setting), setting, '/environment/scatterers');
}

function checkTrafficFits({ roads, traffic: { perKm, truckShare } }: PhysicalEnvironment): void {
  const lanes = roads.reduce((fewest, road) => Math.min(fewest, road.lanes), Infinity);
  const placeM = (1 - truckShare) * BODIES.car.lengthM + truckShare * BODIES.truck.lengthM + LEAST_GAP_M;
  const most = Math.floor((1000 * lanes) / placeM);
  if (perKm <= most) return;
  const road = roads.findIndex((each) => each.lanes === lanes);
  const message = `${perKm} vehicles a kilometre do not fit on road ${road}, with ${lanes} ${lanes === 1 ? 'lane' : 'lanes'}; give at most ${most}, or more lanes`;
  throw fieldError('limit-exceeded', '/environment/traffic/perKm', message);
}

/** Paths within reach lie in an ellipse, whose long axis is the link's length plus the reach. */
function inReach({ roads, buildings, reachM }: PhysicalEnvironment, setting: Setting) {
  const spanM = reachM + Math.min(LONGEST_LINK_M, linkLengthM(setting));
  const roadM = roadWithinM(roads, spanM, setting);
  const heightsM = setting.nodes.slice(0, 2).map((node) => wayOf(node, setting)[0][2] + node.antennas[0].offsetM[2]);
  const { roadShare, ...town } = townInReach(buildings, spanM, roadM, Math.min(...heightsM));
  return { roadM: roadM * roadShare, ...town };
}

function roadWithinM(roads: PhysicalRoad[], spanM: number, setting: Setting): number {
  const nodes = new Map(setting.nodes.map((node) => [node.id, node]));
  const courses = roads
    .filter((road) => !road.endless)
    .map((road) => road.centerlineM ?? wayOf(nodes.get(road.follow ?? '') as ScenarioNode, setting));
  const lengthsM = courses.map(polylineLengthM);
  const totalM = lengthsM.reduce((sum, lengthM) => sum + lengthM, 0);
  const longestM = lengthsM.reduce((most, lengthM) => Math.max(most, lengthM), 0);
  const endlessM = (roads.length - courses.length) * spanM;
  // As if the roads were spread evenly over the box that holds them.
  return endlessM + Math.max(Math.min(longestM, spanM), totalM * shareOfBox(courses, spanM));
}

function wayOf(node: ScenarioNode, { startS, durationS }: Setting): number[][] {
  if ('track' in node) return node.track.positionM;
  return [startS, startS + durationS].map((timeS) =>
    node.positionM.map((placeM, axis) => placeM + node.velocityMps[axis] * timeS),
  );
}

/** Of the default link, where its nodes set off or where they arrive. */
function linkLengthM(setting: Setting): number {
  const [one, other = one] = setting.nodes.slice(0, 2).map((node) => wayOf(node, setting));
  return Math.max(separationM(one[0], other[0]), separationM(one[one.length - 1], other[other.length - 1]));
}
