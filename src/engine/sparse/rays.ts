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

/** Strands past this many are not kept for the next sum. */
const MOST_SPARE = 256;

const weight = new Weight();
const term = new Float64Array(3);
const point = () => new Float64Array(3);
const at = { x: 0, timeS: 0, txM: point(), rxM: point(), viaM: point(), txReferenceM: point(), rxReferenceM: point() };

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
    spare: Strand[],
  ) {
    const { symbols, halfS } = ends.piece;
    // All of the window's come first, since a vehicle remembers only its last sweep.
    const promised = symbols > 1 ? rays.map((ray) => outlines.window.of(ray)) : undefined;
    for (let k = 0; k < rays.length; k++) {
      const ray = rays[k];
      let outline = promised?.[k];
      if (outline && !(outline.halfBandRadPerS * halfS <= WINDOW_BAND_RAD)) outline = outlines.piece.of(ray);
      if (outline?.isZero) continue;
      const strand = this.count < spare.length ? spare[this.count] : new Strand(ray);
      if (this.count < MOST_SPARE) spare[this.count] = strand;
      strand.start(ray, ends);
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
      this.error += strand.error + 2 * (strand.via?.strayM ?? 0) * this.band.radPerM * strand.sizes[0];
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
    for (let k = 0; k < this.count; k++) this.strands[k].write(places, f64, first + 3 * k * places.length);
  }

  /** A path and its twin over the ground add coherently. */
  meanPower(x: number): number {
    let [power, re, im, lastM] = [0, 0, 0, 0];
    let last: Ray | undefined;
    const places = [x];
    for (const strand of this.strands) {
      strand.write(places, term, 0);
      weight.re = term[0];
      weight.im = term[1];
      const lengthM = term[2];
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
    return (1 / this.strands.length + strand.sizes[0] / (this.sizes || 1)) / 2;
  }

  private measure(): void {
    this.power = this.leastPower = this.sizes = 0;
    for (const strand of this.strands) {
      if (strand.degree < 0) continue;
      this.sizes += strand.sizes[0];
      this.power += strand.sizes[0] ** 2;
      this.leastPower += strand.leastSize ** 2;
    }
  }

  /** One node after another, since a vehicle remembers only its last pose. */
  private sample(strands: Strand[], degree: number): void {
    if (strands.length === 0) return;
    const { piece, tx, rx, txReference, rxReference } = this.ends;
    for (const strand of strands) strand.open(degree);
    for (let node = 0; node <= degree; node++) {
      const x = 2 * node === degree ? 0 : chebyshevNode(node, degree);
      at.x = x;
      at.timeS = piece.timeS(x);
      tx.at(x, at.txM);
      rx.at(x, at.rxM);
      txReference.at(x, at.txReferenceM);
      rxReference.at(x, at.rxReferenceM);
      for (const strand of strands) strand.sample(at, TRANSFORMS[degree][node], this.workspace);
    }
    for (const strand of strands) strand.close();
  }
}
