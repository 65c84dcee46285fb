import {
  type Complexes,
  complexes,
  type ToneRun,
  type ToneSet,
  type ToneTap,
} from '../../../model/paths/path-source.js';
import type { Component } from '../../../scenario/components.js';
import { SPEED_OF_LIGHT_MPS } from '../../../scenario/radio.js';
import { Lease } from '../../heap.js';
import type { Rectangle } from '../fit/tile.js';
import type { Workspace } from '../workspace.js';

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
    private readonly workspace: Workspace,
  ) {
    const { waves } = set;
    const pairs = rx.count * tx.count;
    const elements = (pair: number) => [rx.first + Math.floor(pair / tx.count), tx.first + (pair % tx.count)] as const;
    this.lease = new Lease(workspace.heap);
    this.originS = set.originS;
    this.growthPerS = set.growthPerS;
    this.sharing = waves ? pairs : 1;
    if (waves) this.upload(waves.taps, waves.dopplerHz, (pair) => waves.factors(...elements(pair)));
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
    const ones = complexes(tones);
    ones.re.fill(1);
    this.upload(runs, dopplerHz, () => [gains, ones, ones]);
  }

  private upload(runs: readonly ToneRun[], dopplerHz: Float64Array, factorsOf: (pair: number) => Complexes[]): void {
    const gainStride = 8 * dopplerHz.length;
    const dopplersHz = this.lease.allocate((1 + this.sharing) * gainStride + 8);
    const gains = dopplersHz + gainStride;
    const { heap, kernel } = this.workspace;
    heap.f64.set(dopplerHz, dopplersHz / 8);
    const taps: Tap[] = [];
    const kept: { first: number; count: number }[] = [];
    let first = 0;
    for (const { component, delayS, count } of runs) {
      if (this.components.includes(component)) {
        const lengthM = delayS * SPEED_OF_LIGHT_MPS;
        taps.push({ lengthM, count, dopplersHz: dopplersHz + 8 * first, gains: gains + 8 * first, gainStride });
        const last = kept.at(-1);
        if (last && last.first + last.count === first) last.count += count;
        else kept.push({ first, count });
        this.shortestM = Math.min(this.shortestM, lengthM);
        this.longestM = Math.max(this.longestM, lengthM);
        for (let tone = first; tone < first + count; tone++)
          this.fastestHz = Math.max(this.fastestHz, Math.abs(dopplerHz[tone]));
      }
      first += count;
    }
    // Pairs share their factors: those of an element, and those of two polarisations.
    const [lease, addresses] = [new Lease(heap), new Map<Complexes, number>()];
    const addressOf = (factor: Complexes) => {
      let address = addresses.get(factor);
      if (address === undefined) {
        address = lease.allocate(2 * gainStride + 8);
        heap.f64.set(factor.re, address / 8);
        heap.f64.set(factor.im, (address + gainStride) / 8);
        addresses.set(factor, address);
      }
      return address;
    };
    for (let pair = 0; pair < this.sharing; pair++) {
      const [a, b, c] = factorsOf(pair).map(addressOf);
      for (const { first, count } of kept) {
        const [at, out] = [8 * first, gains + pair * gainStride + 8 * first];
        this.power += kernel.multiplyGains({ a: a + at, b: b + at, c: c + at, partBytes: gainStride, count, out });
      }
    }
    lease.release();
    this.runs.push(taps);
  }
}
