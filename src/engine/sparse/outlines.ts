/** What the factors of a link's rays promise for a span, between any of its elements. */
import type { Terminal } from '../../model/antennas/terminal.js';
import { type Formula, type LengthWaves, productBounds } from '../../model/factors/factor.js';
import { imageBox } from '../../model/factors/leg.js';
import type { Link } from '../../model/link.js';
import { BoundingBox } from '../../model/motion/bounding-box.js';
import type { Span } from '../../model/motion/kinematics.js';
import { distanceM, type Mover, placeOn, StraightMotion } from '../../model/motion/motion.js';
import { MotionBounds, pointOn } from '../../model/motion/motion-bounds.js';
import type { Ray } from '../../model/paths/path-source.js';

/** Of the product of one ray's factors. */
export interface Outline {
  readonly isZero: boolean;
  readonly halfBandRadPerS: number;
  readonly curvatureJumpPerS2: number;
  /** Those that are not 1 throughout, but for those that have a twin. */
  readonly formulas: readonly Formula[];
  readonly twins: readonly LengthWaves[];
}

const [positionM, velocityMps] = [new Float64Array(3), new Float64Array(3)];

function boxAround(mover: Mover, offsetM: readonly number[], span: Span): BoundingBox {
  if (!(mover instanceof StraightMotion)) return new MotionBounds(pointOn(mover, offsetM), span).box;
  const middleS = (span.fromS + span.toS) / 2;
  return new BoundingBox().moveTo(placeOn(mover, offsetM, middleS, positionM), mover.velocityMps(middleS, velocityMps));
}

/** Around all the elements of a node. */
function boxOfElements({ motion, elements, reference }: Terminal, span: Span): BoundingBox {
  const centreM = elements[0].offsetM;
  const radiusM = elements.reduce((most, { offsetM }) => Math.max(most, distanceM(offsetM, centreM)), 0);
  if (motion instanceof StraightMotion) {
    const box = boxAround(motion, centreM, span);
    box.padM = radiusM;
    return box;
  }
  const armM = Math.max(...[reference, ...elements].map(({ offsetM }) => Math.hypot(offsetM[0], offsetM[1])));
  return new MotionBounds({ motion, centreM, radiusM, armM, patterned: false }, span).box;
}

function boxesOf({ tx, rx }: Link, span: Span) {
  return {
    tx: boxOfElements(tx, span),
    rx: boxOfElements(rx, span),
    txReference: boxAround(tx.motion, tx.reference.offsetM, span),
    rxReference: boxAround(rx.motion, rx.reference.offsetM, span),
  };
}

/** Each is made when it is first asked for, and depends on the span alone. */
export class Outlines {
  private known: Map<Ray, Outline> | undefined;
  private ends: ReturnType<typeof boxesOf> | undefined;

  constructor(
    private readonly link: Link,
    private readonly span: Span,
  ) {}

  of(ray: Ray): Outline {
    this.known ??= new Map();
    let outline = this.known.get(ray);
    if (!outline) {
      outline = this.bound(ray);
      this.known.set(ray, outline);
    }
    return outline;
  }

  private bound(ray: Ray): Outline {
    const { link, span } = this;
    this.ends ??= boxesOf(link, span);
    const { tx, txReference, rx, rxReference } = this.ends;
    const halfS = (span.toS - span.fromS) / 2;
    const via = ray.via && boxAround(ray.via.motion, ray.via.offsetM, span);
    const far = via ?? (ray.mirror ? imageBox(rx, ray.mirror, 'receiver') : rx);
    const lengthM = tx.distanceM(far) + (via ? rx.distanceM(via) : 0);
    const rateMps = tx.speedAgainstMps(far) + (via ? rx.speedAgainstMps(via) : 0);
    const slackM = tx.padM + rx.padM + rateMps * halfS;
    if (!(slackM < Infinity))
      return { isZero: false, halfBandRadPerS: Infinity, curvatureJumpPerS2: 0, formulas: ray.factors, twins: [] };
    const shortestM = Math.max(0, lengthM - slackM);
    const longestM = lengthM + slackM;
    const over = { span, halfS, tx, rx, via, txReference, rxReference, shortestM, longestM, rateMps };
    const { largest, halfBandRadPerS, curvatureJumpPerS2, terms } = productBounds(ray.factors, over);
    const formulas: Formula[] = [];
    const twins: LengthWaves[] = [];
    for (const { factor, formula } of terms) {
      if (factor.twin) twins.push(factor.twin);
      else formulas.push(formula);
    }
    return { isZero: largest === 0, halfBandRadPerS, curvatureJumpPerS2, formulas, twins };
  }
}

/** Those of a window, which neighbouring frames share, and the tighter ones of a piece within it. */
export interface NestedOutlines {
  readonly window: Outlines;
  readonly piece: Outlines;
}
