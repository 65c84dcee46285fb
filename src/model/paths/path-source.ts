/** The seam between models and engines. A model gives a link a `PathSource`, and an engine knows nothing else of it. */
import type { Component } from '../../scenario/components.js';
import type { Factor, SharedFactor } from '../factors/factor.js';
import type { Spreading } from '../factors/spreading.js';
import type { Span } from '../motion/kinematics.js';
import type { Mover } from '../motion/motion.js';
import type { Mirror } from './mirror.js';

/**
 * One path that follows the geometry. Its weight is gain × spreading × factors × the two elements' patterns, and its
 * phase, delay and Doppler shift come from its length alone. It holds at all times.
 */
export interface Ray {
  readonly component: Component;
  readonly gainRe: number;
  readonly gainIm: number;
  readonly spreading: Spreading;
  readonly factors: readonly Factor[];
  /** It runs by way of this point on a body, or else straight to the receiver's image in `mirror`, or to the receiver. */
  readonly via?: { readonly motion: Mover; readonly offsetM: readonly number[] };
  readonly mirror?: Mirror;
  /** The same path without its bounce on the ground, which is listed just before it. The two do not fade apart. */
  readonly twinOf?: Ray;
  /** Its place in the world's list of scatterers. */
  readonly scatterer?: number;
}

/** Scatterers at rest, as one array for each field. They belong to the world, so its links share what engines build on them. */
export interface Points {
  readonly xM: Float64Array;
  readonly yM: Float64Array;
  readonly zM: Float64Array;
  readonly gainRe: Float64Array;
  readonly gainIm: Float64Array;
  /** The rows that count. */
  readonly members: Uint32Array;
  /** Whether a row's number is its place in the world's list of scatterers. */
  readonly listed: boolean;
}

/** One path by way of each of many points, under one law. Engines sum a cloud at far less than the cost of its rays. */
export interface Cloud {
  readonly component: Component;
  readonly points: Points;
  readonly spreading: Spreading;
  readonly factors: readonly SharedFactor[];
}

export interface PathSets {
  readonly rays: readonly Ray[];
  readonly clouds: readonly Cloud[];
}

/** Which paths are wanted, and between elements of which polarisation. */
export interface PathQuery {
  readonly components: readonly Component[];
  readonly txSlantRad: number;
  readonly rxSlantRad: number;
}

/** Gives at least every path that has any weight during the span. The result depends on the span alone. */
export type PathFinder = (span: Span) => PathSets;

/** Whether a building cuts the direct line, or else a vehicle, or nothing. */
export type LinkState = 'los' | 'nlosv' | 'nlos';

export interface RaySource {
  readonly course: 'rays';
  /** Whether every span has the same paths. */
  readonly unchanging: boolean;
  /** Of the scatterers. */
  readonly fastestMps: number;
  /** If the model has one: no path is longer than the line between the reference points by more than this. */
  readonly reachM?: number;
  /** A quick bound on any path's length, which spares most scenarios the search for their largest delay. */
  longestM?(): number;
  select(query: PathQuery): PathFinder;
  /** If the model has one. */
  state?(timeS: number): LinkState;
}

/** Tones at one delay. */
export interface ToneTap {
  readonly component: Component;
  readonly delayS: number;
  readonly dopplerHz: Float64Array;
  readonly gainRe: Float64Array;
  readonly gainIm: Float64Array;
}

/** So many tones that share a delay. */
export interface ToneRun {
  readonly component: Component;
  readonly delayS: number;
  readonly count: number;
}

export interface Complexes {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

/** One allocation holds both parts, which halves what a new seed costs in them. */
export function complexes(count: number): Complexes {
  const parts = new Float64Array(2 * count);
  return { re: parts.subarray(0, count), im: parts.subarray(count) };
}

/** Unit vectors from the two ends along a path, where they are known. */
export interface PathDirections {
  readonly departure?: ArrayLike<number>;
  readonly arrival?: ArrayLike<number>;
}

/** The tones of one stretch of time. Each is gain · exp((growthPerS + j2π · dopplerHz) · (t − originS)). */
export interface ToneSet {
  readonly originS: number;
  readonly growthPerS: number;
  /**
   * Between two elements; all pairs have the same delays. An end that is not named is its reference element, or without
   * directions its first.
   */
  taps(rx?: number, tx?: number): ToneTap[];
  /** The same in one run, where all pairs have the same Doppler shifts. A pair's gains are the product of three factors. */
  readonly waves?: {
    readonly taps: readonly ToneRun[];
    readonly dopplerHz: Float64Array;
    factors(rx: number, tx: number): [Complexes, Complexes, Complexes];
  };
  /** Of a tone, counted through all the taps. */
  directions?(tone: number): PathDirections;
}

/** Paths without a place. A model that follows its nodes cuts time into stretches, and the channel may jump between them. */
export interface ToneSource {
  readonly course: 'tones';
  /** Whether one element pair can be much stronger than another. */
  readonly uneven: boolean;
  /** Has `dpss` add one tap after another, which is slower. The standard delay lines keep their last bits by it. */
  readonly tapByTap?: boolean;
  /** The number of the stretch that holds an instant. It never falls as time goes on. */
  stretchAt(timeS: number): number;
  /** The result depends on the number alone. */
  tones(stretch: number): ToneSet;
  /** About the largest Doppler shift during a span. */
  fastestHz(span: Span): number;
  /** No tap is later during the span. */
  latestS(span: Span): number;
  /** The summed power of the paths between the first two elements, if that is known without making them. */
  meanPower?(timeS: number): number | undefined;
  state?(timeS: number): LinkState;
}

export type PathSource = RaySource | ToneSource;
