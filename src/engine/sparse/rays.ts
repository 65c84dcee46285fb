/** The rays between two elements during a piece. */
import { Weight } from '../../model/factors/factor.js';
import type { Ray } from '../../model/paths/path-source.js';
import { chebyshevCoefficients, chebyshevNode } from '../../prolate/chebyshev.js';
import type { Band } from './band.js';
import type { Beams } from './beam.js';
import { type Ends, MOST_NEARNESS } from './course.js';
import type { NestedOutlines } from './outlines.js';
import { MOST_INSTANTS } from './series.js';
import { Strand } from './strand.js';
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
/** Past this, a window's promise is too loose to be worth its saving. */
const WINDOW_BAND_RAD = 1;

const weight = new Weight();
const point = () => new Float64Array(3);
const at = { timeS: 0, txM: point(), rxM: point(), viaM: point(), txReferenceM: point(), rxReferenceM: point() };

export class RaySum {
  private readonly strands: Strand[] = [];
  /** Of all the series, once they are fitted. */
  power = 0;
  leastPower = 0;
  error = 0;
  private sizes = 0;

  constructor(
    rays: readonly Ray[],
    private readonly ends: Ends & Beams,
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
        f64[to + 2] = strand.evaluate(x, weight);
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
      const lengthM = strand.evaluate(x, weight);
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
      for (const strand of strands) strand.sample(x, at, TRANSFORMS[degree][node], this.workspace);
    }
  }
}
