import { BODIES } from '../../../scenario/bodies.js';
import { nodeSpanS } from '../../../scenario/link-ends.js';
import type { ScenarioNode } from '../../../scenario/schema.js';
import { ContinuedMotion } from '../../motion/continued.js';
import type { Span } from '../../motion/kinematics.js';
import { createMotion, type Motion, StraightMotion } from '../../motion/motion.js';
import { randomStream } from '../../random.js';
import { type Disc, discOf } from '../../scene/region.js';
import { Vehicle } from '../../scene/vehicle.js';
import { byWindows } from '../../scene/windows.js';
import { drawScattering } from './echoes.js';
import { VEHICLE_ECHO } from './lanes.js';

/** By default, a node's body fades in over this time before its track starts, and out after it ends. */
const FADE_S = 0.5;
/** What traffic keeps clear of, around a node without a body. */
const SPOT = { lengthM: 0.01, widthM: 0.01, heightM: 0.01, rcsDbsm: 0, forwardM: 0 };

/** A node during some windows, with a disc that holds its body. */
export interface PlacedNode extends Disc {
  readonly id: string;
  readonly vehicle: Vehicle;
  /** Whether it blocks and echoes. */
  readonly hasBody: boolean;
  /** Whether traffic could run into it. */
  readonly onRoad: boolean;
}

/** The nodes as things in the world. */
export class NodeBodies {
  /** Those that are there at all, in the scenario's order. */
  readonly during: (span: Span) => PlacedNode[];

  constructor(seed: number, nodes: readonly ScenarioNode[], fadeS = FADE_S) {
    const made: Omit<PlacedNode, keyof Disc>[] = [];
    this.during = byWindows((windows) =>
      nodes.flatMap((node, index) => {
        const [fromS, toS] = nodeSpanS(node);
        if (windows.toS <= fromS - fadeS || windows.fromS >= toS + fadeS) return [];
        made[index] ??= embody(seed, node, createMotion(node), fadeS);
        const { id, vehicle, hasBody, onRoad } = made[index];
        const { xM, yM, radiusM } = discOf(vehicle.motion, windows, vehicle.radiusM + Math.abs(vehicle.body.forwardM));
        return { id, vehicle, hasBody, onRoad, xM, yM, radiusM };
      }),
    );
  }
}

function embody(seed: number, node: ScenarioNode, motion: Motion, fadeS: number): Omit<PlacedNode, keyof Disc> {
  const { id, body, antennas } = node;
  const mover = motion instanceof StraightMotion ? motion : new ContinuedMotion(motion);
  const scattering = drawScattering(VEHICLE_ECHO.crossPolarDb, randomStream(seed, 'body', id));
  const vehicle = new Vehicle(mover, body || SPOT, scattering, { span: motion, fadeS });
  const zM = ('track' in node ? node.track.positionM[0] : node.positionM)[2];
  return { id, vehicle, hasBody: !!body, onRoad: zM + (body ? 0 : antennas[0].offsetM[2]) < BODIES.truck.heightM };
}
