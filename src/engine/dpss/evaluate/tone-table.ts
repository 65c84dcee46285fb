import {
  type Complexes,
  complexes,
  type ToneRun,
  type ToneSet,
  type ToneTap,
} from '../../../model/paths/path-source.js';
import type { Component } from '../../../scenario/components.js';
import { SPEED_OF_LIGHT_MPS } from '../../../scenario/radio.js';
import { type Heap, Lease } from '../../heap.js';
import type { Rectangle } from '../fit/tile.js';

/** The half bandwidth of a level that grows at a rate of 1, where its square is fitted too. */
const BAND_PER_GROWTH = 8;

/** The tones of one delay, for neighbouring element pairs that share their Doppler shifts. */
export interface Tap {
  readonly lengthM: number;
  readonly count: number;
  /** Addresses, as kernels/channel/tones.ts reads them. */
  readonly dopplersHz: number;
  readonly gains: number;
  readonly gainStride: number;
}

/** The tones of one stretch, for a rectangle of element pairs, in the kernel's memory. */
export class ToneTable {
  readonly lease: Lease;
  readonly originS: number;
  readonly growthPerS: number;
  /** The taps of each run of `sharing` pairs. */
  readonly runs: Tap[][] = [];
  readonly sharing: number;
  /** At `originS`, summed over the pairs. */
  power = 0;
  shortestM = Infinity;
  longestM = 0;
  private fastestHz = 0;

  constructor(
    set: ToneSet,
    private readonly components: readonly Component[],
    { rx, tx }: Rectangle,
    private readonly heap: Heap,
  ) {
    const { waves } = set;
    const pairs = rx.count * tx.count;
    const elements = (pair: number) => [rx.first + Math.floor(pair / tx.count), tx.first + (pair % tx.count)] as const;
    this.lease = new Lease(heap);
    this.originS = set.originS;
    this.growthPerS = set.growthPerS;
    this.sharing = waves ? pairs : 1;
    if (waves) this.upload(waves.taps, waves.dopplerHz, (pair) => waves.gains(...elements(pair)));
    else for (let pair = 0; pair < pairs; pair++) this.uploadAlone(set.taps(...elements(pair)));
  }

  /** Tones without power, as is the direct ray between crossed elements, stand still. */
  get halfBandRadPerS(): number {
    return this.power === 0 ? 0 : 2 * Math.PI * this.fastestHz + BAND_PER_GROWTH * Math.abs(this.growthPerS);
  }

  private uploadAlone(taps: ToneTap[]): void {
    const runs = taps.map(({ component, delayS, dopplerHz }) => ({ component, delayS, count: dopplerHz.length }));
    const tones = runs.reduce((sum, { count }) => sum + count, 0);
    const [dopplerHz, gains] = [new Float64Array(tones), complexes(tones)];
    let first = 0;
    for (const tap of taps) {
      dopplerHz.set(tap.dopplerHz, first);
      gains.re.set(tap.gainRe, first);
      gains.im.set(tap.gainIm, first);
      first += tap.dopplerHz.length;
    }
    this.upload(runs, dopplerHz, () => gains);
  }

  private upload(runs: readonly ToneRun[], dopplerHz: Float64Array, gainsOf: (pair: number) => Complexes): void {
    const gainStride = 8 * dopplerHz.length;
    const dopplersHz = this.lease.allocate((1 + this.sharing) * gainStride + 8);
    const gains = dopplersHz + gainStride;
    const { f32, f64 } = this.heap;
    f64.set(dopplerHz, dopplersHz / 8);
    const taps: Tap[] = [];
    let first = 0;
    for (const { component, delayS, count } of runs) {
      if (this.components.includes(component)) {
        const lengthM = delayS * SPEED_OF_LIGHT_MPS;
        taps.push({ lengthM, count, dopplersHz: dopplersHz + 8 * first, gains: gains + 8 * first, gainStride });
        this.shortestM = Math.min(this.shortestM, lengthM);
        this.longestM = Math.max(this.longestM, lengthM);
        for (let tone = first; tone < first + count; tone++)
          this.fastestHz = Math.max(this.fastestHz, Math.abs(dopplerHz[tone]));
      }
      first += count;
    }
    let { power } = this;
    for (let pair = 0; pair < this.sharing; pair++) {
      const { re, im } = gainsOf(pair);
      for (const tap of taps) {
        const from = (tap.gains - gains) / 8;
        for (let tone = from, at = (tap.gains + pair * gainStride) / 4; tone < from + tap.count; tone++, at += 2) {
          f32[at] = re[tone];
          f32[at + 1] = im[tone];
          power += re[tone] * re[tone] + im[tone] * im[tone];
        }
      }
    }
    this.power = power;
    this.runs.push(taps);
  }
}
