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

/** One long float32 sum would lose weak taps, so more than this are summed in runs. Each takes two rows of a matrix. */
const TAPS_AT_ONCE = MAX_INSTANTS / 2;

/** Addresses of each instant's time since a stretch's origin, and of its level, which is 0 outside the stretch. */
interface Rows {
  readonly timesS: number;
  readonly scale: number;
}

/** Taps that are sums of tones, for a rectangle of element pairs. Their bounds are the same throughout a stretch. */
export class ToneEvaluator implements PathEvaluator {
  private readonly stretches = new LRUCache<number, ToneTable>({
    max: 2,
    memoMethod: (stretch) =>
      new ToneTable(this.source.tones(stretch), this.components, this.rectangle, this.workspace.heap),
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
    const { kernel, heap, lengths, weights } = this.workspace;
    const { instants, nodes, values, rowFloats } = samples;
    const [inner, rowBytes] = [2 * run[0].length, 8 * nodes.count];
    const lease = new Lease(heap);
    const tapBytes = 4 * instants.count;
    const [matrix, taps] = [lease.allocate(padded(inner) * rowBytes), lease.allocate(sharing * inner * tapBytes)];
    // Its rows are the responses to a 1 and to a j at each delay, which the kernel takes for instants of one path.
    for (let row = 0; row < padded(inner); row++) {
      heap.f64[lengths / 8 + row] = (run[0][row >> 1]?.lengthM ?? 0) - advanceM;
      heap.f32[weights / 4 + row] = 1 - (row % 2);
      heap.f32[(weights + LANE_ROW_BYTES) / 4 + row] = row % 2;
    }
    kernel.clear(matrix, padded(inner) * rowBytes);
    this.addPath(samples, padded(inner), 1, matrix);
    for (let pair = 0; pair < samples.pairs; pair++) {
      for (const [k, tap] of pair % sharing === 0 ? run[pair / sharing].entries() : [])
        this.sumTones(tap, sharing, rows, instants.count, taps + 2 * k * tapBytes, tapBytes, inner * tapBytes);
      kernel.multiply({
        a: taps + (pair % sharing) * inner * tapBytes,
        aRowStride: 4,
        aInnerStride: tapBytes,
        b: matrix,
        bStride: rowBytes,
        c: values + pair * rowBytes,
        cStride: 4 * rowFloats,
        rows: instants.count,
        inner,
        columns: 2 * nodes.count,
      });
    }
    lease.release();
  }

  private addEach(run: Tap[][], rows: Rows, samples: Samples, advanceM: number): void {
    const { heap, lengths, weights } = this.workspace;
    const { instants, nodes, pairs, values } = samples;
    for (const [pair, own] of run.entries()) {
      for (const tap of own) {
        heap.f64.fill(tap.lengthM - advanceM, lengths / 8, lengths / 8 + MAX_INSTANTS);
        this.sumTones(tap, 1, rows, instants.count, weights, LANE_ROW_BYTES);
        this.addPath(samples, instants.count, pairs, values + 8 * pair * nodes.count);
      }
    }
  }

  private sumTones(
    tap: Tap,
    pairs: number,
    rows: Rows,
    instants: number,
    out: number,
    rowBytes: number,
    outStride = 0,
  ) {
    const [{ dopplersHz, gains, gainStride, count }, { timesS, scale }] = [tap, rows];
    const { kernel } = this.workspace;
    kernel.sumTones({ dopplersHz, gains, gainStride, count, pairs, timesS, scale, instants, out, rowBytes, outStride });
  }

  /** Adds the path that the workspace's weights and lengths describe. */
  private addPath({ nodes }: Samples, instants: number, pairs: number, out: number): void {
    const { kernel, lengths, weights, zeroRow } = this.workspace;
    kernel.addPath({
      weights,
      lengthsM: lengths,
      carrierReferenceM: zeroRow,
      delayReferenceM: zeroRow,
      turnsPerM: 0,
      slopes: nodes.slopes,
      instants,
      pairs,
      nodes: nodes.count,
      samples: out,
    });
  }
}
