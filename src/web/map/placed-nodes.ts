/** The nodes as a map shows them at an instant. */
import { createMotion, placeOn } from '../../model/motion/motion.js';
import { existsDuring } from '../../scenario/link-ends.js';
import type { SceneNode } from '../state/link.js';
import type { Footprint } from './pen.js';
import type { Point } from './viewport.js';

export interface PlacedNode {
  id: string;
  /** Where its paths start: at the first element of a node that can have a body, and else at its origin. */
  positionM: number[];
  body?: Footprint;
}

/** Nothing if it does not exist then. */
export function placeNode(node: SceneNode, timeS: number, [eastM, northM]: Point = [0, 0]): PlacedNode | undefined {
  if (!existsDuring(node, timeS, timeS)) return undefined;
  const { id, body, antennas } = node;
  const motion = createMotion(node);
  const at = (offsetM: number[]) => {
    const [xM, yM, zM] = placeOn(motion, offsetM, timeS, new Float64Array(3));
    return [xM + eastM, yM + northM, zM];
  };
  const positionM = at(body === undefined ? [0, 0, 0] : antennas[0].offsetM);
  if (!body) return { id, positionM };
  return {
    id,
    positionM,
    body: { ...body, positionM: at([body.forwardM, 0, 0]), headingRad: motion.headingRad(timeS) },
  };
}

type Shape = Pick<PlacedNode, 'positionM' | 'body'>;

export function nearest<T extends Shape>(shapes: T[], placeM: Point, reachM: number): T | undefined {
  let found: T | undefined;
  let leastM = reachM;
  for (const shape of shapes) {
    const apartM = gapM(shape, placeM);
    if (apartM < leastM) [found, leastM] = [shape, apartM];
  }
  return found;
}

/** From a place to the body, or to the point if that is nearer. */
function gapM({ positionM, body }: Shape, [xM, yM]: Point): number {
  const toAntennaM = Math.hypot(xM - positionM[0], yM - positionM[1]);
  if (!body) return toAntennaM;
  const [x, y] = [xM - body.positionM[0], yM - body.positionM[1]];
  const [cos, sin] = [Math.cos(body.headingRad), Math.sin(body.headingRad)];
  const beyondM = [Math.abs(cos * x + sin * y) - body.lengthM / 2, Math.abs(cos * y - sin * x) - body.widthM / 2];
  return Math.min(toAntennaM, Math.hypot(...beyondM.map((partM) => Math.max(0, partM))));
}
