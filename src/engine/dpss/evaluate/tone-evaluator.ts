import { LRUCache } from 'lru-cache';
import type { ToneSource } from '../../../model/paths/path-source.js';
import type { Component } from '../../../scenario/components.js';
import { symbolTimeS } from '../../../scenario/frames.js';
import { Lease } from '../../heap.js';
import { LANE_ROW_BYTES, MAX_INSTANTS, ROW_BYTES } from '../../kernels/channel/sizes.js';
import type { Samples } from '../fit/samples.js';
import type { Rectangle } from '../fit/tile.js';
import type { Cell } from '../plan/timeline.js';
import { padded, type Workspace } from '../workspace.js';
import type { ChannelBounds, PathEvaluator } from './path-evaluator.js';
import { type Tap, ToneTable } from './tone-table.js';

/** One long float32 sum would lose weak taps, so more than this are summed in runs. */
const TAPS_AT_ONCE = 32;

/** Addresses of each instant's time since a stretch's origin, and of its level, which is 0 outside the stretch. */
interface Rows {
  readonly timesS: number;
  readonly scale: number;
}

/** Where a tap's real and imaginary rows go, for each of some pairs. */
interface TapRows {
  readonly address: number;
  readonly rowBytes: number;
  readonly pairs: number;
  readonly pairBytes: number;
}

/** Taps that are sums of tones, for a rectangle of element pairs. Their bounds are the same throughout a stretch. */
export class ToneEvaluator implements PathEvaluator {
  private readonly stretches = new LRUCache<number, ToneTable>({
    max: 2,
    memoMethod: (stretch) => new ToneTable(this.source.tones(stretch), this.components, this.rectangle, this.workspace),
    dispose: ({ lease }) => lease.release(),
  });

  constructor(
    private readonly source: ToneSource,
    private readonly components: readonly Component[],
    private readonly rectangle: Rectangle,
    private readonly workspace: Workspace,
  ) {}

  roughBandRadPerS({ fromS, toS }: Cell): number {
    const stretch = this.source.stretchAt(fromS);
    return stretch === this.source.stretchAt(toS) ? this.stretches.memo(stretch).halfBandRadPerS : Infinity;
  }

  /** A cell of several stretches has a corner, so only a single frame is ever asked for, and it is not fitted. */
  bound(cell: Cell): ChannelBounds {
    const halfBandRadPerS = this.roughBandRadPerS(cell);
    const settled = Number.isFinite(halfBandRadPerS);
    const { scenario, shape } = this.workspace;
    const timesS = Array.from({ length: settled ? 1 : shape.symbols }, (_, k) => symbolTimeS(scenario, cell.first, k));
    let [shortestM, longestM, power] = [Infinity, 0, 0];
    for (const timeS of timesS) {
      const loaded = this.stretches.memo(this.source.stretchAt(timeS));
      shortestM = Math.min(shortestM, loaded.shortestM);
      longestM = Math.max(longestM, loaded.longestM);
      power += loaded.power;
    }
    return {
      halfBandRadPerS,
      shortestM: Math.min(shortestM, longestM),
      longestM,
      settled,
      omitted: 0,
      empty: power === 0,
      // Times are rounded to float64, in the definition too.
      roughness: ({ toS }) => 2 ** -51 * halfBandRadPerS * Math.abs(toS),
      addTo: (samples, { advanceM }) => {
        samples.jumps = !settled;
        this.add(samples, advanceM);
      },
    };
  }

  private add(samples: Samples, advanceM: number): void {
    const { heap } = this.workspace;
    const { timesS } = samples.instants;
    const lease = new Lease(heap);
    const rows = { timesS: lease.allocate(ROW_BYTES), scale: lease.allocate(LANE_ROW_BYTES) };
    const stretches = timesS.map((timeS) => this.source.stretchAt(timeS));
    let empty = true;
    for (const stretch of new Set(stretches)) {
      const { originS, growthPerS, power, runs, sharing } = this.stretches.memo(stretch);
      for (const [instant, timeS] of timesS.entries()) {
        const scale = stretches[instant] === stretch ? Math.exp(growthPerS * (timeS - originS)) : 0;
        heap.f64[rows.timesS / 8 + instant] = timeS - originS;
        heap.f32[rows.scale / 4 + instant] = scale;
        heap.f32[samples.power / 4 + instant] += power * scale ** 2;
      }
      for (let first = 0; first < runs[0].length; first += TAPS_AT_ONCE, empty = false) {
        const run = runs.map((taps) => taps.slice(first, first + TAPS_AT_ONCE));
        const fill = (part: Samples) =>
          this.source.tapByTap
            ? this.addEach(run, rows, part, advanceM)
            : this.multiply(run, sharing, rows, part, advanceM);
        if (empty) fill(samples);
        else samples.addApart(fill);
      }
    }
    lease.release();
  }

  /** All instants and pairs share a tap's delay, so one matrix takes the taps' values to the frequency nodes. */
  private multiply(run: Tap[][], sharing: number, rows: Rows, samples: Samples, advanceM: number): void {
    const { kernel, heap } = this.workspace;
    const { nodes, values, rowFloats } = samples;
    const { count: instants } = samples.instants;
    const [inner, half, tapBytes] = [run[0].length, padded(nodes.count / 2), 8 * instants];
    const lease = new Lease(heap);
    const matrix = lease.allocate(8 * inner * half);
    const taps = lease.allocate(sharing * inner * tapBytes);
    const sums = lease.allocate(2 * tapBytes * half);
    for (const [k, { lengthM }] of run[0].entries())
      kernel.tapPhasors(lengthM - advanceM, nodes.slopes, half, matrix + 8 * k * half);
    const middleRadPerM = 2 * Math.PI * heap.f64[nodes.slopes / 8];
    for (let pair = 0; pair < samples.pairs; pair++) {
      for (const [k, tap] of pair % sharing === 0 ? run[pair / sharing].entries() : []) {
        const out = {
          address: taps + k * tapBytes,
          rowBytes: tapBytes / 2,
          pairs: sharing,
          pairBytes: inner * tapBytes,
        };
        this.sumTones(tap, rows, instants, out, middleRadPerM * (tap.lengthM - advanceM));
      }
      kernel.multiply({
        a: taps + (pair % sharing) * inner * tapBytes,
        aRowStride: 4,
        aInnerStride: tapBytes,
        b: matrix,
        bStride: 8 * half,
        c: sums,
        cStride: 8 * half,
        rows: 2 * instants,
        inner,
        columns: 2 * half,
      });
      const out = values + 8 * pair * nodes.count;
      kernel.unfoldTaps({ sums, instants, half, nodes: nodes.count, out, outStride: 4 * rowFloats });
    }
    lease.release();
  }

  private addEach(run: Tap[][], rows: Rows, samples: Samples, advanceM: number): void {
    const { kernel, heap, lengths, weights, zeroRow } = this.workspace;
    const { instants, nodes, pairs, values } = samples;
    for (const [pair, own] of run.entries()) {
      for (const tap of own) {
        heap.f64.fill(tap.lengthM - advanceM, lengths / 8, lengths / 8 + MAX_INSTANTS);
        this.sumTones(tap, rows, instants.count, {
          address: weights,
          rowBytes: LANE_ROW_BYTES,
          pairs: 1,
          pairBytes: 0,
        });
        kernel.addPath({
          weights,
          lengthsM: lengths,
          carrierReferenceM: zeroRow,
          delayReferenceM: zeroRow,
          turnsPerM: 0,
          slopes: nodes.slopes,
          instants: instants.count,
          pairs,
          nodes: nodes.count,
          samples: values + 8 * pair * nodes.count,
        });
      }
    }
  }

  private sumTones(tap: Tap, { timesS, scale }: Rows, instants: number, out: TapRows, turnRad = 0): void {
    this.workspace.kernel.sumTones({
      dopplersHz: tap.dopplersHz,
      gains: tap.gains,
      gainStride: tap.gainStride,
      count: tap.count,
      pairs: out.pairs,
      timesS,
      scale,
      turnRe: Math.cos(turnRad),
      turnIm: Math.sin(turnRad),
      instants,
      out: out.address,
      rowBytes: out.rowBytes,
      outStride: out.pairBytes,
    });
  }
}
