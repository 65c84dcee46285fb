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

const NOWHERE = new Course();
const NO_TWINS: readonly LengthWaves[] = [];
const sampled = new Weight();
/** The next call of `follow` overwrites them. */
const [outRange, backRange] = [0, 1].map(() => ({ nearM: 0, farM: 0, speedMps: 0 }));

function rangeOf({ lengthM, travelM }: Gap, range: typeof outRange) {
  range.nearM = lengthM - travelM;
  range.farM = lengthM + travelM;
  range.speedMps = travelM;
  return range;
}

/** The ends and the time at a node of the series. */
interface Node extends PathPoints {
  readonly x: number;
}

export class Strand {
  via: Course | undefined;
  private readonly far = new Course();
  private readonly out = new Gap(NOWHERE, NOWHERE);
  private readonly back = new Gap(NOWHERE, NOWHERE);
  private formulas: readonly Formula[] = [];
  private twins = NO_TWINS;
  private txSight: Sight | undefined;
  private rxSight: Sight | undefined;
  /** The weight's half bandwidth. */
  bandRad = 0;
  /** Without the patterns: the error that the factors' kinks leave, and the largest weight so far. */
  private roughness = 0;
  private largest = 0;
  /** The weight's series, as [order][real, imaginary], and each order's size. The degree is −1 until it is fitted. */
  degree = -1;
  private readonly terms: number[] = [];
  readonly sizes: number[] = [];
  /** The least that the series' size is, and its error. */
  leastSize = 0;
  error = 0;

  constructor(public ray: Ray) {}

  /** Starts anew, whatever it has held. */
  start(ray: Ray, { tx, rx, txBeam, rxBeam, piece }: Ends & Beams): void {
    const { via, mirror } = ray;
    this.ray = ray;
    this.via = via && this.far.follow(via.motion, via.offsetM, piece);
    const far = this.via ?? (mirror ? rx.image(mirror, 'receiver', this.far) : rx);
    this.out.measure(tx, far);
    this.back.measure(via ? rx : NOWHERE, this.via ?? NOWHERE);
    this.txSight = txBeam && new Sight(txBeam, tx, far);
    this.rxSight = rxBeam && new Sight(rxBeam, rx, this.via ?? (mirror ? tx.image(mirror, 'transmitter') : tx));
    this.formulas = ray.factors;
    this.twins = NO_TWINS;
    this.bandRad = this.roughness = this.largest = 0;
    this.degree = -1;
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
      spreadingRatePerS(ray.spreading, rangeOf(out, outRange), rangeOf(back, backRange)) +
      BAND_PER_NEARNESS * this.nearness +
      (this.txSight?.bandRad ?? 0) +
      (this.rxSight?.bandRad ?? 0);
    if (curvatureJumpPerS2 === 0) return;
    const gain = Math.sqrt(ray.gainRe ** 2 + ray.gainIm ** 2);
    const amplitude = gain * spreadingAmplitude(ray.spreading, out.lengthM, back.lengthM);
    this.roughness = amplitude * curvatureJumpPerS2 * (halfS / 2) ** 2;
  }

  /** Empties the series. */
  open(degree: number): void {
    this.degree = degree;
    for (let k = 0; k < 2 * degree + 2; k++) this.terms[k] = 0;
  }

  /** Adds the weight at one node to the series. */
  sample(at: Node, shares: readonly number[], workspace: Workspace): void {
    const { x } = at;
    const { ray, terms, txSight, rxSight } = this;
    const weight = sampled;
    this.via?.at(x, at.viaM);
    weight.of(this.formulas, at).multiply(ray.gainRe, ray.gainIm);
    for (let k = 0; k < this.twins.length; k++) {
      const { txReferenceM, rxReferenceM, viaM } = at;
      const lengthM = this.via
        ? distanceM(txReferenceM, viaM) + distanceM(rxReferenceM, viaM)
        : distanceM(txReferenceM, rxReferenceM);
      weight.scale(workspace.amplitudeOf(this.twins[k], lengthM));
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

  /** Once all nodes are sampled. The error is twice the next coefficient, were the last two those of a tone at the band's edge. */
  close(): void {
    const { degree, bandRad, terms, sizes } = this;
    let leastSize = 0;
    for (let order = 0; order <= degree; order++) {
      sizes[order] = Math.sqrt(terms[2 * order] ** 2 + terms[2 * order + 1] ** 2);
      leastSize += order === 0 ? sizes[0] : -sizes[order];
    }
    this.leastSize = Math.max(0, leastSize);
    this.error = 0;
    if (degree === 0) return;
    const last = Math.max(sizes[degree], (sizes[degree - 1] * bandRad) / (2 * degree));
    this.error = this.kinkError + (last * bandRad) / (degree + 1);
  }

  private get kinkError(): number {
    const txError = this.txSight?.error ?? 0;
    const rxError = this.rxSight?.error ?? 0;
    const tx = (this.txSight?.largest ?? 1) + txError;
    const rx = (this.rxSight?.largest ?? 1) + rxError;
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
      error += (2 * this.sizes[order] * sizes[left]) / (1 << left);
    }
    return error;
  }

  /** Writes [place][real, imaginary, length] from `first` on, by Clenshaw's recurrence. */
  write(places: readonly number[], f64: Float64Array, first: number): void {
    const { terms } = this;
    for (let place = 0, to = first; place < places.length; place++, to += 3) {
      const x = places[place];
      let lastRe = 0;
      let lastIm = 0;
      let beforeRe = 0;
      let beforeIm = 0;
      for (let k = 2 * this.degree; k >= 0; k -= 2) {
        const re = terms[k] + 2 * x * lastRe - beforeRe;
        const im = terms[k + 1] + 2 * x * lastIm - beforeIm;
        beforeRe = lastRe;
        beforeIm = lastIm;
        lastRe = re;
        lastIm = im;
      }
      f64[to] = lastRe - x * beforeRe;
      f64[to + 1] = lastIm - x * beforeIm;
      f64[to + 2] = this.out.at(x) + this.back.at(x);
    }
  }
}
