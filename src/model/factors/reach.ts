import { distanceM } from '../motion/motion.js';
import type { Mirror } from '../paths/mirror.js';
import {
  type ExcessFade,
  type FactorBounds,
  ONE,
  type PathBoxes,
  type PathPoints,
  type SharedFactor,
  type Weight,
  ZERO,
} from './factor.js';
import { BAND_PER_POLE, ratio } from './smooth.js';

const FADING_SHARE = 1 / 3;

const imageM = new Float64Array(3);

/**
 * Ends the world at an excess length of `reachM`, measured between the reference points. The amplitude falls as cos²
 * over the last third.
 */
export class Reach implements SharedFactor {
  readonly reads = 'neither';
  readonly fade: ExcessFade | undefined;
  private readonly startM: number;
  private readonly radPerM: number;

  /** `isRadar` says that both ends are one point. Without a mirror, the path runs by way of a scatterer. */
  constructor(
    private readonly reachM: number,
    private readonly isRadar: boolean,
    private readonly mirror?: Mirror,
  ) {
    this.fade = mirror ? undefined : { endM: reachM, widthM: FADING_SHARE * reachM };
    this.startM = (1 - FADING_SHARE) * reachM;
    this.radPerM = Math.PI / (FADING_SHARE * reachM);
  }

  evaluate({ txReferenceM: txM, rxReferenceM: rxM, viaM }: PathPoints, weight: Weight): void {
    const lengthM = this.mirror
      ? distanceM(txM, this.mirror.ofReceiver(rxM, imageM))
      : distanceM(txM, viaM) + distanceM(rxM, viaM);
    weight.scale(this.at(lengthM - distanceM(txM, rxM)));
  }

  bound({ tx, rx, via, txReference, rxReference, halfS, shortestM, longestM, rateMps }: PathBoxes): FactorBounds {
    const apartM = txReference.distanceM(rxReference);
    const partingMps = this.isRadar ? 0 : txReference.speedAgainstMps(rxReference);
    const armsM = tx.distanceM(txReference) + rx.distanceM(rxReference) + (tx.swerveMps + rx.swerveMps) * halfS;
    const slackM = partingMps * halfS + armsM;
    const [leastM, mostM] = [shortestM - apartM - slackM, longestM - apartM + slackM];
    if (mostM <= this.startM) return ONE;
    if (leastM >= this.reachM) return ZERO;

    let nearnessPerS = ratio(partingMps, apartM - partingMps * halfS);
    let fastestMps = rateMps + partingMps;
    for (const end of [txReference, rxReference]) {
      if (!via) break;
      const speedMps = end.speedAgainstMps(via);
      const clearM = end.distanceM(via) - via.radiusM - speedMps * halfS;
      nearnessPerS = Math.max(nearnessPerS, ratio(speedMps, clearM));
      fastestMps += Math.min(2 * speedMps, ratio(speedMps * armsM, clearM));
    }
    const radPerS = this.radPerM * fastestMps;
    return {
      largest: this.at(leastM),
      typical: this.at((leastM + mostM) / 2),
      uniform: false,
      halfBandRadPerS: radPerS + BAND_PER_POLE * nearnessPerS,
      curvatureJumpPerS2: leastM < this.startM || mostM > this.reachM ? radPerS ** 2 / 2 : 0,
    };
  }

  at(excessM: number): number {
    if (excessM <= this.startM) return 1;
    return excessM >= this.reachM ? 0 : Math.sin((this.radPerM * (this.reachM - excessM)) / 2) ** 2;
  }
}
