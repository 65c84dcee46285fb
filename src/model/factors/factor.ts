/** The seam for physical effects. An effect is a factor on a path's weight: one formula, and a bound on it. */
import type { BoundingBox } from '../motion/bounding-box.js';
import type { Span } from '../motion/kinematics.js';

/** Where a path's ends and its scatterer are at one instant. */
export interface PathPoints {
  readonly timeS: number;
  /** The two antenna elements. */
  readonly txM: Float64Array;
  readonly rxM: Float64Array;
  /** The scatterer. It means nothing for a path that has none. */
  readonly viaM: Float64Array;
  /** The nodes' reference points, which all element pairs share. */
  readonly txReferenceM: Float64Array;
  readonly rxReferenceM: Float64Array;
}

/** The same over a span, for all the elements and scatterers that are computed together. */
export interface PathBoxes {
  readonly span: Span;
  readonly halfS: number;
  readonly tx: BoundingBox;
  readonly rx: BoundingBox;
  readonly via: BoundingBox | undefined;
  readonly txReference: BoundingBox;
  readonly rxReference: BoundingBox;
  /** The range of the paths' lengths, and the most that a length changes in a second. */
  readonly shortestM: number;
  readonly longestM: number;
  readonly rateMps: number;
}

/** What a factor promises for every path in some boxes. test/model/factors/contract.test.ts holds each factor to it. */
export interface FactorBounds {
  /** No magnitude is larger. */
  readonly largest: number;
  /** A guess at the magnitude. It decides speed alone. */
  readonly typical: number;
  /** Whether the value is `largest` itself throughout. */
  readonly uniform: boolean;
  /**
   * Over the span, a signal of this half bandwidth follows the value to about 1e-6 of `largest`. It is 0 if the value
   * does not change in time, and infinite if the span is too long to tell, or holds a corner.
   */
  readonly halfBandRadPerS: number;
  /** The steps in the second derivative that the bandwidth leaves out. */
  readonly curvatureJumpPerS2: number;
  /** Gives the same values within these boxes at less cost, as one does that knows which obstacles matter there. */
  readonly narrowed?: Formula;
}

export type Formula = Pick<Factor, 'evaluate'>;

/** Of a product of factors, with those of them that are not 1 throughout. */
export interface ProductBounds extends FactorBounds {
  readonly terms: readonly Term[];
}

export interface Term {
  readonly factor: Factor;
  readonly bounds: FactorBounds;
  /** To evaluate within the boxes. */
  readonly formula: Formula;
}

/** A complex number that factors multiply in place. */
export class Weight {
  re = 1;
  im = 0;

  scale(factor: number): void {
    this.re *= factor;
    this.im *= factor;
  }

  multiply(re: number, im: number): void {
    const product = this.re * re - this.im * im;
    this.im = this.re * im + this.im * re;
    this.re = product;
  }

  /** Becomes the product of these factors. */
  of(factors: readonly Formula[], at: PathPoints): this {
    this.re = 1;
    this.im = 0;
    for (let k = 0; k < factors.length && (this.re !== 0 || this.im !== 0); k++) factors[k].evaluate(at, this);
    return this;
  }
}

/** 10^(amplitudeDb · Σ cos(k·d + φ) / 20), over the path's length d between the reference points. */
export interface LengthWaves {
  readonly amplitudeDb: number;
  readonly wavenumbersRadPerM: readonly number[];
  readonly phasesRad: readonly number[];
}

/** sin², from 1 to 0 over the last `widthM` before a scatterer's path is `endM` longer than the direct one, between the reference points. */
export interface ExcessFade {
  readonly endM: number;
  readonly widthM: number;
}

export interface Factor {
  /** The antenna elements that its value depends on: those of one end, of both, or of neither. */
  readonly reads: 'tx' | 'rx' | 'both' | 'neither';
  /** Multiplies the weight by its value, which depends on these points alone. This is the definition. */
  evaluate(at: PathPoints, weight: Weight): void;
  bound(over: PathBoxes): FactorBounds;
  /** The same value in a form that the SIMD kernel evaluates. */
  readonly twin?: LengthWaves;
  /** Another such form, for a cloud's factor. */
  readonly fade?: ExcessFade;
}

/** A factor that many scatterers can share cheaply: its value is real, and belongs to one leg at most. */
export interface SharedFactor extends Factor {
  readonly reads: 'tx' | 'rx' | 'neither';
}

function uniformly(value: number): ProductBounds {
  return { largest: value, typical: value, uniform: true, halfBandRadPerS: 0, curvatureJumpPerS2: 0, terms: [] };
}

export const ONE = uniformly(1);
export const ZERO = uniformly(0);

/** Bounds on a value that stays within `largest` and is smooth. */
export function varying(halfBandRadPerS: number, largest = 1, typical = largest, narrowed?: Formula): FactorBounds {
  return { largest, typical, uniform: false, halfBandRadPerS, curvatureJumpPerS2: 0, narrowed };
}

/** Bounds on the product. Bandwidths add. */
export function productBounds(factors: readonly Factor[], over: PathBoxes): ProductBounds {
  let terms: Term[] | undefined;
  for (const factor of factors) {
    const bounds = factor.bound(over);
    if (bounds.largest === 0) return ZERO;
    if (bounds === ONE) continue;
    const term = { factor, bounds, formula: bounds.narrowed ?? factor };
    // A first `push` would reserve room for 17.
    if (terms) terms.push(term);
    else terms = [term];
  }
  if (!terms) return ONE;
  const all = { largest: 1, typical: 1, uniform: true, halfBandRadPerS: 0, curvatureJumpPerS2: 0, terms };
  for (const { bounds } of terms) {
    all.curvatureJumpPerS2 = all.curvatureJumpPerS2 * bounds.largest + bounds.curvatureJumpPerS2 * all.largest;
    all.largest *= bounds.largest;
    all.typical *= bounds.typical;
    all.uniform &&= bounds.uniform;
    all.halfBandRadPerS += bounds.halfBandRadPerS;
  }
  return all;
}
