import type { ShadowingStatistics } from '../../scenario/road-statistics.js';
import type { BoundingBox } from '../motion/bounding-box.js';
import { distanceM } from '../motion/motion.js';
import type { Random } from '../random.js';
import {
  type Factor,
  type FactorBounds,
  type LengthWaves,
  type PathBoxes,
  type PathPoints,
  varying,
  type Weight,
} from './factor.js';

const WAVES = 32;
const NO_WAVES = Array.from({ length: WAVES }, () => Number.NaN);
/** A distance is smooth enough to fit over a stretch that stays this many times its own reach from where it is 0. */
const CLEARANCE = 3;

/** A path's shadowing in dB as a function of its length d: S(d) = amplitudeDb · Σ cos(k·d + φ). */
export class Shadowing implements LengthWaves {
  // Plain arrays, since a link may have 200,000 of these, and a typed one of this size takes twice the memory.
  readonly wavenumbersRadPerM = NO_WAVES.slice();
  readonly phasesRad = NO_WAVES.slice();

  constructor(readonly amplitudeDb: number) {}

  levelDb(lengthM: number): number {
    const { wavenumbersRadPerM, phasesRad } = this;
    let sum = 0;
    for (let wave = 0; wave < WAVES; wave++) sum += Math.cos(wavenumbersRadPerM[wave] * lengthM + phasesRad[wave]);
    return this.amplitudeDb * sum;
  }
}

/** Shadowing as a factor on one path: the direct one, or one by way of a scatterer. */
export class ShadowingFactor implements Factor {
  readonly reads = 'neither';
  private readonly largest: number;
  /** The exponential makes harmonics of the fastest wave, more so the deeper it is. */
  private readonly radPerM: number;

  constructor(
    readonly twin: Shadowing,
    private readonly direct: boolean,
  ) {
    const { amplitudeDb, wavenumbersRadPerM } = twin;
    const deviationNp = (Math.LN10 / 20) * amplitudeDb * Math.sqrt(WAVES / 2);
    let fastestRadPerM = 0;
    for (let wave = 0; wave < WAVES; wave++)
      fastestRadPerM = Math.max(fastestRadPerM, Math.abs(wavenumbersRadPerM[wave]));
    this.radPerM = 3 * (1 + deviationNp) * fastestRadPerM;
    this.largest = 10 ** ((amplitudeDb * WAVES) / 20);
  }

  evaluate({ txReferenceM: txM, rxReferenceM: rxM, viaM }: PathPoints, weight: Weight): void {
    weight.scale(this.at(this.direct ? distanceM(txM, rxM) : distanceM(txM, viaM) + distanceM(rxM, viaM)));
  }

  bound({ rateMps, shortestM, longestM, halfS, tx, rx, via, txReference, rxReference }: PathBoxes): FactorBounds {
    const [txOffM, rxOffM] = [tx.distanceM(txReference) + tx.padM, rx.distanceM(rxReference) + rx.padM];
    const offRadPerS = via
      ? this.offRadPerS(txReference, via, txOffM, halfS) + this.offRadPerS(rxReference, via, rxOffM, halfS)
      : this.offRadPerS(txReference, rxReference, txOffM + rxOffM, halfS);
    // The direct path sets the level, so a guess at it is worth 32 cosines.
    return varying(
      this.radPerM * rateMps + offRadPerS,
      this.largest,
      this.direct ? this.at((shortestM + longestM) / 2) : 1,
    );
  }

  /**
   * The bounds on a path are those of its elements. A leg from a reference point that lies `offM` from them changes at
   * another rate, and has its corner elsewhere.
   */
  private offRadPerS(from: BoundingBox, to: BoundingBox, offM: number, halfS: number): number {
    const speedMps = offM > 0 ? from.speedAgainstMps(to) : 0;
    if (speedMps === 0) return 0;
    const clearM = from.distanceM(to) - to.radiusM;
    if (!(CLEARANCE * speedMps * halfS < clearM)) return Number.POSITIVE_INFINITY;
    const nearM = clearM - speedMps * halfS;
    return speedMps * (2 * this.radPerM * Math.min(1, offM / nearM) + CLEARANCE / nearM);
  }

  private at(lengthM: number): number {
    return 10 ** (this.twin.levelDb(lengthM) / 20);
  }
}

/** Karedal et al.: each path has a variance and a coherence distance of its own. */
export function drawShadowing(statistics: ShadowingStatistics, random: Random): Shadowing {
  const varianceDb2 = random.exponential(statistics.meanVarianceDb2);
  const coherenceM = statistics.minCoherenceM + random.exponential(statistics.meanExtraCoherenceM);
  return createShadowing(varianceDb2, coherenceM, random);
}

/** Autocorrelation σ² · exp(−ln 2 · Δd²/d_c²), whose spectrum is a Gaussian of variance 2 ln 2 / d_c². */
export function createShadowing(varianceDb2: number, coherenceM: number, random: Random): Shadowing {
  const shadowing = new Shadowing(Math.sqrt((2 * varianceDb2) / WAVES));
  for (let wave = 0; wave < WAVES; wave++) {
    shadowing.wavenumbersRadPerM[wave] = (random.gaussian() * Math.sqrt(2 * Math.LN2)) / coherenceM;
    shadowing.phasesRad[wave] = 2 * Math.PI * random.uniform();
  }
  return shadowing;
}
