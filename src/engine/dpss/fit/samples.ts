import type { ProlateBasis } from '../../../prolate/basis.js';
import { Lease } from '../../heap.js';
import { MAX_LEVEL_RATIO } from '../plan/budget.js';
import type { Cell } from '../plan/timeline.js';
import { CHECK_INSTANTS, type Workspace } from '../workspace.js';
import type { FrequencyNodes } from './frequency-nodes.js';
import { checkPlaces, type Instants } from './instants.js';

/** A fit whose errors need a level more than this many times its own highest is of no use to anyone. */
const MOST_NEEDED = 1024;
/** The check instants may see no more than this share of a misfit. */
const SEEN_SHARE = 1 / 4;
/** A misfit of this share of the peak may be float32's rounding alone. Only the finest bases allow less. */
const ROUNDING = 2 ** -20;

const checkRows = new WeakMap<ProlateBasis, { key: string; make: () => Float32Array }>();

/** [check instant][instant]: takes all samples to the fit's misses at the check instants. */
function checkMatrix(basis: ProlateBasis, workspace: Workspace): number {
  let rows = checkRows.get(basis);
  if (!rows) {
    const row = (x: number, check: number) => [...basis.weightsAt(x), check === 0 ? -1 : 0, check === 1 ? -1 : 0];
    rows = { key: `check ${basis.size}`, make: () => Float32Array.from(checkPlaces(basis).flatMap(row)) };
    checkRows.set(basis, rows);
  }
  return workspace.constant(rows.key, rows.make);
}

/** A response at some instants and frequency nodes, which paths are added to, with what is known of its error. */
export class Samples {
  /** Address of [instant][element pair][real, imaginary][node]. */
  readonly values: number;
  /** Address of the paths' power at each instant, summed over the element pairs. */
  readonly power: number;
  readonly rowFloats: number;
  /** The largest partial sum that went into the values: rounding scales with it, even if the total cancels. */
  peak = 0;
  /** Whether the level may jump, and each instant was computed from its own paths alone, so that its error is its own. */
  jumps = false;
  /** The squared error that corners in patterns, factors and scatterers' courses may cause between the instants. */
  roughSquared = 0;
  /**
   * A path that fades out cannot be fitted well beside its own level, and need not be. This is the square of the level
   * beside which the errors of such fits are within budget. Whoever adds these samples to others takes it over.
   */
  neededSquared = 0;
  /** Fits that need a higher level than this are not read into these samples. */
  toleratedLevel = Number.POSITIVE_INFINITY;
  /** At each instant, summed over the element pairs, if twins over the ground make it differ from the paths' power. */
  meanPower: number[] | undefined;
  /** The range of L over the instants, once `measure` has run. */
  lowestLevel = 0;
  highestLevel = 0;

  constructor(
    readonly instants: Instants,
    readonly nodes: FrequencyNodes,
    readonly pairs: number,
    lease: Lease,
    private readonly workspace: Workspace,
  ) {
    this.rowFloats = 2 * pairs * nodes.count;
    const bytes = 4 * instants.count * (this.rowFloats + 1);
    this.values = lease.allocate(bytes);
    this.power = this.values + 4 * instants.count * this.rowFloats;
    workspace.kernel.clear(this.values, bytes);
  }

  peakAt(instant: number): number {
    return this.workspace.kernel.peak(this.values + 4 * instant * this.rowFloats, this.rowFloats);
  }

  /**
   * Writes a fit over an enclosing cell, as it is at these instants, to `out` in its own layout, and takes over its
   * power and its errors.
   */
  resample(fit: Samples, cell: Cell, out: number): void {
    const { kernel, ladder } = this.workspace;
    const width = fit.instants.count;
    const { count } = this.instants;
    const rowBytes = 4 * fit.rowFloats;
    const weights = this.instants.weightsFrom(cell, ladder.basis(width - CHECK_INSTANTS));
    kernel.addWeighted(weights, width, fit.power, count, this.power);
    kernel.multiply({
      a: weights,
      aRowStride: 4 * width,
      aInnerStride: 4,
      b: fit.values,
      bStride: rowBytes,
      c: out,
      cStride: rowBytes,
      rows: count,
      inner: width - CHECK_INSTANTS,
      columns: fit.rowFloats,
    });
    this.peak = Math.max(this.peak, fit.peak);
    this.roughSquared += fit.roughSquared;
    this.neededSquared += fit.neededSquared;
  }

  /** Adds what `fill` adds to empty samples like these. One long float32 sum would lose weak paths, so sums are nested. */
  addApart(fill: (part: Samples) => void): void {
    const { heap, kernel } = this.workspace;
    const lease = new Lease(heap);
    const part = new Samples(this.instants, this.nodes, this.pairs, lease, this.workspace);
    part.toleratedLevel = this.toleratedLevel;
    fill(part);
    kernel.addFloats(part.values, this.instants.count * (this.rowFloats + 1), this.values);
    lease.release();
    this.peak = Math.max(this.peak, part.peak, this.peakAt(0));
    this.roughSquared += part.roughSquared;
    this.neededSquared += part.neededSquared;
  }

  /** Finds the levels. From then on the row of power holds the mean power. */
  measure(): void {
    const { f32 } = this.workspace.heap;
    let [lowest, highest] = [Number.POSITIVE_INFINITY, 0];
    for (let at = this.power / 4; at < this.power / 4 + this.instants.count; at++) {
      lowest = Math.min(lowest, f32[at]);
      highest = Math.max(highest, f32[at]);
    }
    this.lowestLevel = Math.sqrt(lowest / this.pairs);
    this.highestLevel = Math.sqrt(highest / this.pairs);
    this.peak = Math.max(this.peak, this.workspace.kernel.peak(this.values, this.instants.count * this.rowFloats));
    if (this.meanPower) f32.set(this.meanPower, this.power / 4);
  }

  /**
   * Whether the basis may stand for these measured samples between their instants: beside their own level, or if they
   * `fade` beside the level that `neededSquared` is then set to. A NaN anywhere says no.
   */
  fits(basis: ProlateBasis, roughShare: number, fade = false): boolean {
    const { heap, kernel, budget } = this.workspace;
    const { lowestLevel, highestLevel, rowFloats } = this;
    let needed = Math.max(
      highestLevel / MAX_LEVEL_RATIO,
      Math.sqrt(this.roughSquared) / roughShare,
      Math.sqrt(this.neededSquared),
    );
    if (!(needed <= (fade ? MOST_NEEDED * highestLevel : lowestLevel))) return false;
    const level = Math.max(lowestLevel, needed);
    if (this.workspace.fitsPower && !this.powerFits(basis, level)) return false;
    const { count } = this.instants;
    const bytes = 4 * rowFloats;
    const misses = heap.allocate(CHECK_INSTANTS * bytes);
    kernel.multiply({
      a: checkMatrix(basis, this.workspace),
      aRowStride: 4 * count,
      aInnerStride: 4,
      b: this.values,
      bStride: bytes,
      c: misses,
      cStride: bytes,
      rows: CHECK_INSTANTS,
      inner: count,
      columns: rowFloats,
    });
    const misfit = kernel.peak(misses, CHECK_INSTANTS * rowFloats);
    heap.release(misses, CHECK_INSTANTS * bytes);
    const allowed = Math.max(budget.misfit * level, budget.fitError(this.peak));
    if (misfit > allowed && misfit <= ROUNDING * this.peak) {
      // No shorter cell would lessen it. It counts as a higher peak, which the whole link's level must bear.
      this.peak = misfit / budget.fitError(1);
    } else if (!(misfit <= allowed)) {
      // Deep in a fade, a factor's bandwidth holds beside its full size, and not beside what is left of it.
      needed = misfit / (SEEN_SHARE * budget.misfit);
      if (!(fade && needed <= MOST_NEEDED * highestLevel)) return false;
    }
    this.neededSquared = needed > lowestLevel ? needed ** 2 : 0;
    return true;
  }

  private powerFits(basis: ProlateBasis, level: number): boolean {
    const { heap, budget } = this.workspace;
    const { meanPower, pairs } = this;
    const least = meanPower ? Math.min(...meanPower) / pairs : level ** 2;
    const most = meanPower ? Math.max(...meanPower) / pairs : this.highestLevel ** 2;
    if (meanPower && !(most <= MAX_LEVEL_RATIO ** 2 * least)) return false;
    const allowed = Math.max(budget.misfit * least, budget.fitError(most));
    const { count } = this.instants;
    const matrix = checkMatrix(basis, this.workspace) / 4;
    for (let check = 0; check < CHECK_INSTANTS; check++) {
      let miss = 0;
      for (let k = 0; k < count; k++) miss += heap.f32[matrix + check * count + k] * heap.f32[this.power / 4 + k];
      if (!(Math.abs(miss) <= allowed * pairs)) return false;
    }
    return true;
  }
}
