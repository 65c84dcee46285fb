/** Rays during a piece. Their lengths are exact at every instant, and their weights follow short Chebyshev series. */
import { type Formula, type LengthWaves, Weight } from '../../model/factors/factor.js';
import { spreadingAmplitude, spreadingRatePerS } from '../../model/factors/spreading.js';
import { distanceM } from '../../model/motion/motion.js';
import type { Ray } from '../../model/paths/path-source.js';
import { chebyshevCoefficients, chebyshevNode } from '../../prolate/chebyshev.js';
import type { Band } from './band.js';
import { Course, type Ends, Gap, MOST_NEARNESS } from './course.js';
import type { NestedOutlines, Outline } from './outlines.js';
import { MOST_INSTANTS, majorants } from './series.js';
import type { Workspace } from './workspace.js';

/** The series that are tried in turn, each with the widest band in which nothing can hide between its nodes. */
const SERIES = [
  { degree: 2, bandRad: 1.5 },
  { degree: 4, bandRad: 3.5 },
  { degree: 8, bandRad: 7 },
];
const ONE_INSTANT = [{ degree: 0, bandRad: 0 }];
/** [node][order], for each degree. */
const TRANSFORMS = Array.from({ length: 9 }, (_, degree) =>
  Array.from({ length: degree + 1 }, (_, node) =>
    degree === 0 ? [1] : [...chebyshevCoefficients(Array.from({ length: degree + 1 }, (_, k) => Number(k === node)))],
  ),
);
/** The half bandwidth that a leg's curve adds, for a nearness of 1. */
const BAND_PER_NEARNESS = 6;

/** Past this, a window's promise is too loose to be worth its saving. */
const WINDOW_BAND_RAD = 1;

const NO_LEG = new Gap(new Course(), new Course());
const weight = new Weight();
const point = () => new Float64Array(3);
const at = { timeS: 0, txM: point(), rxM: point(), viaM: point(), txReferenceM: point(), rxReferenceM: point() };

const rangeOf = ({ lengthM, travelM }: Gap) => ({
  nearM: lengthM - travelM,
  farM: lengthM + travelM,
  speedMps: travelM,
});

class Strand {
  readonly via: Course | undefined;
  readonly out: Gap;
  readonly back: Gap;
  private formulas: readonly Formula[];
  private twins: readonly LengthWaves[] = [];
  /** The weight's half bandwidth, and the error that its kinks leave. */
  bandRad = 0;
  roughness = 0;
  /** The weight's series, as [order][real, imaginary]. It is empty until it is fitted. */
  terms: number[] = [];

  constructor(
    readonly ray: Ray,
    { tx, rx, piece }: Ends,
  ) {
    this.via = ray.via && Course.of(ray.via.motion, ray.via.offsetM, piece);
    this.out = new Gap(tx, this.via ?? (ray.mirror ? rx.image(ray.mirror) : rx));
    this.back = this.via ? new Gap(rx, this.via) : NO_LEG;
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
      BAND_PER_NEARNESS * this.nearness;
    if (curvatureJumpPerS2 === 0) return;
    const amplitude = Math.hypot(ray.gainRe, ray.gainIm) * spreadingAmplitude(ray.spreading, out.lengthM, back.lengthM);
    this.roughness = amplitude * curvatureJumpPerS2 * (halfS / 2) ** 2;
  }

  /** Adds the weight at one node to the series. `at` has the ends and the time. */
  sample(x: number, shares: readonly number[], workspace: Workspace): void {
    const { ray, terms } = this;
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
    return this.roughness + (last * bandRad) / (degree + 1);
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
  evaluate(x: number): number {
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

export class RaySum {
  private readonly strands: Strand[] = [];
  /** Of all the series, once they are fitted. */
  power = 0;
  leastPower = 0;
  error = 0;
  private sizes = 0;

  constructor(
    rays: readonly Ray[],
    private readonly ends: Ends,
    private readonly band: Band,
    private readonly workspace: Workspace,
    outlines: NestedOutlines,
  ) {
    const { symbols, halfS } = ends.piece;
    for (const ray of rays) {
      let outline = symbols > 1 ? outlines.window.of(ray) : undefined;
      if (outline && !(outline.halfBandRadPerS * halfS <= WINDOW_BAND_RAD)) outline = outlines.piece.of(ray);
      if (outline?.isZero) continue;
      const strand = new Strand(ray, ends);
      if (outline) strand.follow(outline, halfS);
      this.strands.push(strand);
    }
  }

  get count(): number {
    return this.strands.length;
  }

  get isSmooth(): boolean {
    const { bandRad } = SERIES[SERIES.length - 1];
    return this.strands.every((strand) => strand.nearness <= MOST_NEARNESS && strand.bandRad <= bandRad);
  }

  /** Fits the weights, with errors that add to `share` of the level if they can. */
  fit(cloudPower: number, share: number): void {
    let wanting = this.strands;
    for (const { degree, bandRad } of this.ends.piece.symbols > 1 ? SERIES : ONE_INSTANT) {
      this.sample(
        wanting.filter((strand) => strand.bandRad <= bandRad),
        degree,
      );
      this.measure();
      const allowed = share * Math.sqrt(cloudPower + this.power);
      wanting = wanting.filter((strand) => strand.degree < 0 || strand.error > allowed * this.portion(strand));
      if (wanting.length === 0) break;
    }
    for (const strand of this.strands) {
      this.error += strand.error + 2 * (strand.via?.strayM ?? 0) * this.band.radPerM * strand.size(0);
    }
  }

  /** The fewest instants, from `least` on, whose errors add to `allowed` at most. Past `MOST_INSTANTS` if none do. */
  instantsFor(least: number, allowed: number, sharedRad: number): number {
    let instants = least;
    for (const strand of this.strands) {
      const own = allowed * this.portion(strand);
      while (instants <= MOST_INSTANTS && !(strand.instantsError(instants, this.band, sharedRad) <= own)) instants++;
    }
    return instants;
  }

  /** As `addRays` takes them. */
  write(places: readonly number[], f64: Float64Array, first: number): void {
    let to = first;
    for (const strand of this.strands) {
      for (const x of places) {
        f64[to + 2] = strand.evaluate(x);
        f64[to] = weight.re;
        f64[to + 1] = weight.im;
        to += 3;
      }
    }
  }

  /** A path and its twin over the ground add coherently. */
  meanPower(x: number): number {
    let [power, re, im, lastM] = [0, 0, 0, 0];
    let last: Ray | undefined;
    for (const strand of this.strands) {
      const lengthM = strand.evaluate(x);
      if (last && strand.ray.twinOf === last) {
        const rad = 2 * Math.PI * (this.band.turnsPerM - this.band.middleTurnsPerM) * (lastM - lengthM);
        weight.multiply(Math.cos(rad), Math.sin(rad));
        re += weight.re;
        im += weight.im;
      } else {
        power += re * re + im * im;
        re = weight.re;
        im = weight.im;
      }
      last = strand.ray;
      lastM = lengthM;
    }
    return power + re * re + im * im;
  }

  /** Half of an error is shared evenly, and half by size. */
  private portion(strand: Strand): number {
    return (1 / this.strands.length + strand.size(0) / (this.sizes || 1)) / 2;
  }

  private measure(): void {
    this.power = this.leastPower = this.sizes = 0;
    for (const strand of this.strands) {
      if (strand.degree < 0) continue;
      this.sizes += strand.size(0);
      this.power += strand.size(0) ** 2;
      this.leastPower += strand.leastSize ** 2;
    }
  }

  /** One node after another, since a vehicle remembers only its last pose. */
  private sample(strands: Strand[], degree: number): void {
    if (strands.length === 0) return;
    const { piece, tx, rx, txReference, rxReference } = this.ends;
    for (const strand of strands) {
      strand.terms = [];
      for (let k = 0; k <= degree; k++) strand.terms.push(0, 0);
    }
    for (let node = 0; node <= degree; node++) {
      const x = 2 * node === degree ? 0 : chebyshevNode(node, degree);
      at.timeS = piece.timeS(x);
      tx.at(x, at.txM);
      rx.at(x, at.rxM);
      txReference.at(x, at.txReferenceM);
      rxReference.at(x, at.rxReferenceM);
      for (const strand of strands) strand.sample(x, TRANSFORMS[degree][node], this.workspace);
    }
  }
}
