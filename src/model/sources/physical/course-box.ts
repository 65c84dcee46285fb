import { BoundingBox } from '../../motion/bounding-box.js';
import type { Span } from '../../motion/kinematics.js';
import type { Mover } from '../../motion/motion.js';
import { type Disc, discOf } from '../../scene/region.js';

const [positionM, velocityMps] = [new Float64Array(3), new Float64Array(3)];

/** A box that goes with a mover, and holds some points on it throughout a span. */
export function boxOver(mover: Mover, span: Span, offsetsM: readonly (readonly number[])[]): BoundingBox {
  const middleS = (span.fromS + span.toS) / 2;
  const box = new BoundingBox().moveTo(mover.positionM(middleS, positionM), mover.velocityMps(middleS, velocityMps));
  let [armM, lowM, highM] = [0, Infinity, -Infinity];
  for (const [forwardM, leftM, upM] of offsetsM) {
    armM = Math.max(armM, Math.sqrt(forwardM * forwardM + leftM * leftM));
    lowM = Math.min(lowM, upM);
    highM = Math.max(highM, upM);
  }
  const kinematics = mover.kinematics(span);
  if (kinematics) box.swerveMps = kinematics.swerveMps;
  else {
    // The track has too many pieces to bound its velocity, so the box stands still around all of it.
    const risesM = [span.fromS, span.toS].map((timeS) => Math.abs(mover.positionM(timeS, positionM)[2] - box.zM));
    box.vxMps = 0;
    box.vyMps = 0;
    box.vzMps = 0;
    armM = discOf(mover, span, armM).radiusM;
    lowM -= 3 * Math.max(...risesM);
    highM += 3 * Math.max(...risesM);
  }
  box.zM += (lowM + highM) / 2;
  box.alongM = armM;
  box.acrossM = armM;
  box.upM = (highM - lowM) / 2;
  return box;
}

/** Seen from above, all that a box passes within `halfS` of the middle of its span. */
export function discPassed(box: BoundingBox, halfS: number): Disc {
  const { xM, yM, vxMps, vyMps, swerveMps, alongM, acrossM, padM } = box;
  const speedMps = Math.sqrt(vxMps * vxMps + vyMps * vyMps) + swerveMps;
  return { xM, yM, radiusM: Math.sqrt(alongM * alongM + acrossM * acrossM) + padM + speedMps * halfS };
}
