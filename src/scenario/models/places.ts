/** What the models with positions share: the course of a road, a listed scatterer, and how far a scene extends. */
import { Type } from '@sinclair/typebox';
import type { SCATTERER_KINDS } from '../components.js';
import { position, threeNumbers } from '../fields.js';
import { checkLimit, LIMITS } from '../limits.js';
import { NodeIdSchema, type ScenarioNode } from '../node-schema.js';
import { quoted } from '../printable.js';
import { SPEED_OF_LIGHT_MPS } from '../radio.js';
import { separationM } from '../resolve-nodes.js';
import { SIZE_LIMIT, suggest } from '../validate.js';
import { invalid, type Setting } from './model.js';

interface Course {
  centerlineM?: number[][];
  follow?: string;
}

interface Moving {
  positionM: number[];
  velocityMps: number[];
}

/** The two ways in which a road states its course. */
export function courseFields(byDefault: string) {
  return {
    centerlineM: Type.Optional(
      Type.Array(position('A point, in metres.', [250, 0]), {
        minItems: 2,
        maxItems: LIMITS.trackPoints,
        description: `The centreline as a polyline. Default: ${byDefault}, unless the first node has a track.`,
        [SIZE_LIMIT]: true,
      }),
    ),
    follow: Type.Optional(
      Type.String({
        ...NodeIdSchema,
        description: 'The node whose route is the centreline. Default: the first node, if it has a track.',
      }),
    ),
  };
}

/** A road that states no course follows the first node, if that has a track. Otherwise there is none. */
export function resolveCourse(input: Course, nodes: ScenarioNode[], key: string): Course | undefined {
  if (input.centerlineM && input.follow)
    throw invalid(`${key}/follow`, 'cannot go with centerlineM; remove one of them');
  if (input.centerlineM) {
    const centerlineM = input.centerlineM.map((point) => threeNumbers(point));
    const [x0, y0] = centerlineM[0];
    if (centerlineM.some(([x, y]) => Math.hypot(x - x0, y - y0) >= 0.01)) return { centerlineM };
    throw invalid(`${key}/centerlineM`, 'has no length; give at least two points that lie apart, in metres');
  }
  const { follow } = input;
  if (follow === undefined) return 'track' in nodes[0] ? { follow: nodes[0].id } : undefined;
  if (nodes.some(({ id }) => id === follow)) return { follow };
  const ids = nodes.map((node) => node.id);
  throw invalid(`${key}/follow`, `there is no node ${quoted(follow)}; ${suggest(follow, ids)}`);
}

export function resolveScattererMotion(input: Partial<Moving> & { kind?: (typeof SCATTERER_KINDS)[number] }) {
  const velocityMps = threeNumbers(input.velocityMps);
  return {
    kind: input.kind ?? (velocityMps.some((component) => component !== 0) ? 'mobile' : 'static'),
    positionM: threeNumbers(input.positionM),
    velocityMps,
  };
}

export function polylineLengthM(pointsM: number[][], addedM = 0): number {
  return pointsM.reduce((sum, point, i) => (i === 0 ? sum : sum + separationM(pointsM[i - 1], point)), addedM);
}

export function ends<T>(list: T[]): T[] {
  return [list[0], list[list.length - 1]];
}

/** The largest magnitude of any instant of the scenario. */
export function latestS({ startS, durationS }: Setting): number {
  return Math.max(Math.abs(startS), Math.abs(startS + durationS));
}

function magnitude(vector: number[]): number {
  return Math.max(Math.abs(vector[0]), Math.abs(vector[1]), Math.abs(vector[2] ?? 0));
}

/** The largest magnitude of any component. */
export function largest(vectors: number[][] = []): number {
  return vectors.reduce((most, vector) => Math.max(most, magnitude(vector)), 0);
}

export function movingExtentM(things: Moving[], setting: Setting): number {
  const timeS = latestS(setting);
  return things.reduce(
    (most, thing) => Math.max(most, magnitude(thing.positionM) + magnitude(thing.velocityMps) * timeS),
    0,
  );
}

export function checkExtent(extentM: number, { radio }: Setting, pointer: string): void {
  checkLimit(
    (extentM * radio.carrierHz) / SPEED_OF_LIGHT_MPS,
    LIMITS.wavelengths,
    pointer,
    'wavelengths of reach (coordinate + speed × time)',
    'rounding would spoil the phase, so move the scene nearer to the origin and its times nearer to 0',
  );
}

export function fastestMps(movers: readonly { velocityMps: number[] }[]): number {
  return movers.reduce((most, { velocityMps }) => Math.max(most, Math.hypot(...velocityMps)), 0);
}
