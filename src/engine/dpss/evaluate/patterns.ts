import { type AntennaPattern, SECTOR_DECAY, SECTOR_FLOOR } from '../../../model/antennas/pattern.js';
import { DIPOLE, MEMBER_BYTES, ROUTE_BYTES, SAMPLED, SECTOR, SIGHT_BYTES } from '../../kernels/channel/sizes.js';
import type { Routes } from '../fit/instants.js';
import type { Aperture } from '../plan/aperture.js';
import { CHECK_INSTANTS, type Workspace } from '../workspace.js';

/** The points of one call, at most. */
export const MOST_POINTS = 128;

/** What an element looks toward: one route, or a run of members at rest. */
export type Toward = { readonly route: number } | { readonly members: number; readonly count: number };

/** Addresses of the tables in each engine's kernel. */
const tables = new WeakMap<Workspace, Map<AntennaPattern, number>>();

/** As kernels/channel/pattern.ts reads it. */
export function tableOf({ upright, tiltRad = 0, ...own }: AntennaPattern): Float64Array {
  const { kind, peakAmplitude, table } = upright ?? own;
  const turn = [Math.cos(tiltRad), Math.sin(tiltRad)];
  if (table) return Float64Array.from([SAMPLED, ...turn, ...table()]);
  if (kind === 'dipole') return Float64Array.of(DIPOLE, ...turn, peakAmplitude);
  return Float64Array.of(SECTOR, ...turn, peakAmplitude, SECTOR_FLOOR, -SECTOR_DECAY / Math.LN2);
}

/** Evaluates the patterns of one aperture's elements, and keeps bounds for each point over all rows since `reset`. */
export class PatternRows {
  private readonly largest: Float64Array;
  /** Of interpolating an amplitude between the instants. */
  private readonly errors: Float64Array;

  constructor(
    private readonly aperture: Aperture,
    private readonly workspace: Workspace,
  ) {
    this.largest = new Float64Array(aperture.patterned ? MOST_POINTS : 0);
    this.errors = new Float64Array(this.largest.length);
  }

  reset(points: number): void {
    for (let k = 0; this.aperture.patterned && k < points; k++) this.largest[k] = this.errors[k] = 0;
  }

  /** The error of the product of this aperture's amplitude toward a point and another's. */
  errorWith(other: PatternRows, point: number): number {
    if (!other.aperture.patterned) return this.errors[point];
    if (!this.aperture.patterned) return other.errors[point];
    const otherError = other.errors[point];
    return this.errors[point] * (other.largest[point] + otherError) + otherError * this.largest[point];
  }

  /**
   * Writes a float32 row of one element's amplitude at `instants` for each point, `outStride` apart. `fitted` says that
   * the instants are those of a fit.
   */
  write(
    routes: Routes,
    element: number,
    toward: Toward,
    instants: number,
    fitted: boolean,
    out: number,
    outStride = 0,
  ): void {
    const { kernel, heap } = this.workspace;
    const { largest, errors } = this;
    const { pattern, azimuthRad } = this.aperture.elements[element];
    const count = 'route' in toward ? 1 : toward.count;
    if (pattern.kind === 'isotropic') {
      for (let k = 0, at = out / 4; k < count; k++, at += outStride / 4) {
        heap.f32.fill(1, at, at + instants);
        if (this.aperture.patterned) largest[k] = Math.max(largest[k], 1);
      }
      return;
    }
    const sights = heap.allocate(count * SIGHT_BYTES);
    kernel.patternRows({
      pattern: this.table(pattern),
      from: routes.elements + element * ROUTE_BYTES,
      headings: routes.headings,
      boresightCos: Math.cos(azimuthRad),
      boresightSin: Math.sin(azimuthRad),
      toward: 'route' in toward ? toward.route : toward.members,
      towardMoves: 'route' in toward,
      pointStride: MEMBER_BYTES,
      count,
      instants,
      // The check instants come last, out of order, and lie between the others.
      swept: fitted ? instants - CHECK_INSTANTS : 0,
      out,
      outStride,
      sights,
    });
    const { f64 } = heap;
    const own = pattern.upright ?? pattern;
    for (let k = 0, at = sights / 8; k < count; k++, at += SIGHT_BYTES / 8) {
      largest[k] = Math.max(largest[k], f64[at + 4]);
      if (fitted) errors[k] = Math.max(errors[k], own.samplingError(f64[at], f64[at + 1], f64[at + 2], f64[at + 3]));
    }
    heap.release(sights, count * SIGHT_BYTES);
  }

  private table(pattern: AntennaPattern): number {
    const { workspace } = this;
    const known = tables.get(workspace) ?? new Map<AntennaPattern, number>();
    let address = known.get(pattern);
    if (address === undefined) {
      address = workspace.heap.upload(tableOf(pattern));
      tables.set(workspace, known.set(pattern, address));
    }
    return address;
  }
}
