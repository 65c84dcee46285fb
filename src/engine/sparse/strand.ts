/** One ray during a piece. Its length is exact at every instant, and its weight follows a short Chebyshev series. */
import { type Formula, type LengthWaves, type PathPoints, Weight } from '../../model/factors/factor.js';
import { spreadingAmplitude, spreadingRatePerS } from '../../model/factors/spreading.js';
import { distanceM } from '../../model/motion/motion.js';
import type { Ray } from '../../model/paths/path-source.js';
import type { Band } from './band.js';
import type { Beams } from './beam.js';
import { Course, type Ends, Gap } from './course.js';
import type { Outline } from './outlines.js';
import { majorants } from './series.js';
import { Sight } from './sight.js';
import type { Workspace } from './workspace.js';

/** The half bandwidth that a leg's curve adds, for a nearness of 1. */
const BAND_PER_NEARNESS = 6;

const NO_LEG = new Gap(new Course(), new Course());
const sampled = new Weight();

const rangeOf = ({ lengthM, travelM }: Gap) => ({
  nearM: lengthM - travelM,
  farM: lengthM + travelM,
  speedMps: travelM,
});

export class Strand {
  readonly via: Course | undefined;
  readonly out: Gap;
  readonly back: Gap;
  private formulas: readonly Formula[];
  private twins: readonly LengthWaves[] = [];
  private readonly txSight: Sight | undefined;
  private readonly rxSight: Sight | undefined;
  /** The weight's half bandwidth. */
  bandRad = 0;
  /** Without the patterns: the error that the factors' kinks leave, and the largest weight so far. */
  private roughness = 0;
  private largest = 0;
  /** The weight's series, as [order][real, imaginary]. It is empty until it is fitted. */
  terms: number[] = [];

  constructor(
    readonly ray: Ray,
    { tx, rx, txBeam, rxBeam, piece }: Ends & Beams,
  ) {
    const { via, mirror } = ray;
    this.via = via && Course.of(via.motion, via.offsetM, piece);
    const far = this.via ?? (mirror ? rx.image(mirror, 'receiver') : rx);
    this.out = new Gap(tx, far);
    this.back = this.via ? new Gap(rx, this.via) : NO_LEG;
    this.txSight = txBeam && new Sight(txBeam, tx, far);
    this.rxSight = rxBeam && new Sight(rxBeam, rx, this.via ?? (mirror ? tx.image(mirror, 'transmitter') : tx));
    this.formulas = ray.factors;
  }

  get nearness(): number {
    return this.out.nearness + this.back.nearness;
  }

  /** Takes on what the factors promise. */
  follow({ formulas, twins, halfBandRadPerS, curvatureJumpPerS2 }: Outline, halfS: number): void {
    const { ray, out, back } = this;
    this.formulas = formulas;
    this.twins = twins;
    this.bandRad =
      halfBandRadPerS * halfS +
      spreadingRatePerS(ray.spreading, rangeOf(out), rangeOf(back)) +
      BAND_PER_NEARNESS * this.nearness +
      (this.txSight?.bandRad ?? 0) +
      (this.rxSight?.bandRad ?? 0);
    if (curvatureJumpPerS2 === 0) return;
    const amplitude = Math.hypot(ray.gainRe, ray.gainIm) * spreadingAmplitude(ray.spreading, out.lengthM, back.lengthM);
    this.roughness = amplitude * curvatureJumpPerS2 * (halfS / 2) ** 2;
  }

  /** Adds the weight at one node to the series. `at` has the ends and the time. */
  sample(x: number, at: PathPoints, shares: readonly number[], workspace: Workspace): void {
    const { ray, terms, txSight, rxSight } = this;
    const weight = sampled;
    this.via?.at(x, at.viaM);
    weight.of(this.formulas, at).multiply(ray.gainRe, ray.gainIm);
    for (const twin of this.twins) {
      const { txReferenceM, rxReferenceM, viaM } = at;
      const lengthM = this.via
        ? distanceM(txReferenceM, viaM) + distanceM(rxReferenceM, viaM)
        : distanceM(txReferenceM, rxReferenceM);
      weight.scale(workspace.amplitudeOf(twin, lengthM));
    }
    weight.scale(spreadingAmplitude(ray.spreading, this.out.at(x), this.back.at(x)));
    if (txSight || rxSight) {
      this.largest = Math.max(this.largest, Math.hypot(weight.re, weight.im));
      weight.scale((txSight?.amplitude(x) ?? 1) * (rxSight?.amplitude(x) ?? 1));
    }
    for (let order = 0; order < shares.length; order++) {
      terms[2 * order] += shares[order] * weight.re;
      terms[2 * order + 1] += shares[order] * weight.im;
    }
  }

  get degree(): number {
    return this.terms.length / 2 - 1;
  }

  size(order: number): number {
    return Math.sqrt(this.terms[2 * order] ** 2 + this.terms[2 * order + 1] ** 2);
  }

  get leastSize(): number {
    let size = this.size(0);
    for (let order = 1; order <= this.degree; order++) size -= this.size(order);
    return Math.max(0, size);
  }

  /** Twice the next coefficient, were the last two those of a tone at the very edge of the band. */
  get error(): number {
    const { degree, bandRad } = this;
    if (degree <= 0) return degree === 0 ? 0 : Infinity;
    const last = Math.max(this.size(degree), (this.size(degree - 1) * bandRad) / (2 * degree));
    return this.kinkError + (last * bandRad) / (degree + 1);
  }

  private get kinkError(): number {
    const [txError, rxError] = [this.txSight?.error ?? 0, this.rxSight?.error ?? 0];
    const [tx, rx] = [(this.txSight?.largest ?? 1) + txError, (this.rxSight?.largest ?? 1) + rxError];
    return this.roughness * tx * rx + this.largest * (txError * rx + rxError * tx);
  }

  /** Of following the whole path from so many instants. */
  instantsError(instants: number, band: Band, sharedRad: number): number {
    const { out, back } = this;
    const chirpRad = band.radPerM * (out.bendM + back.bendM);
    const turnRad = band.radPerM * Math.abs(out.rateM + back.rateM) + BAND_PER_NEARNESS * this.nearness + sharedRad;
    const sizes = majorants(turnRad + chirpRad, chirpRad, instants);
    let error = 0;
    for (let order = 0; order <= this.degree; order++) {
      const left = Math.max(0, instants - order);
      error += (2 * this.size(order) * sizes[left]) / (1 << left);
    }
    return error;
  }

  /** Leaves the weight in `weight`, by Clenshaw's recurrence, and gives the length. */
  evaluate(x: number, weight: Weight): number {
    const { terms } = this;
    let lastRe = 0;
    let lastIm = 0;
    let beforeRe = 0;
    let beforeIm = 0;
    for (let k = terms.length - 2; k >= 0; k -= 2) {
      const re = terms[k] + 2 * x * lastRe - beforeRe;
      const im = terms[k + 1] + 2 * x * lastIm - beforeIm;
      beforeRe = lastRe;
      beforeIm = lastIm;
      lastRe = re;
      lastIm = im;
    }
    weight.re = lastRe - x * beforeRe;
    weight.im = lastIm - x * beforeIm;
    return this.out.at(x) + this.back.at(x);
  }
}
