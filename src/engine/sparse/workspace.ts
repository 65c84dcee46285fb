import type { AntennaPattern } from '../../model/antennas/pattern.js';
import type { LengthWaves } from '../../model/factors/factor.js';
import type { Points } from '../../model/paths/path-source.js';
import { createKernel, type Kernel } from '../calls/sparse.js';
import { tableOf } from '../dpss/evaluate/patterns.js';
import { Heap } from '../heap.js';
import { MAX_INSTANTS, ROUTE_BYTES } from '../kernels/channel/sizes.js';
import { COURSE_BYTES, FIGURES, PLANE_BYTES, QUAD_BYTES } from '../kernels/sparse/layout.js';
import { MOST_INSTANTS, MOST_MOMENTS } from './series.js';

/** Tables and clouds may fill this much before they are all let go. */
const MOST_BYTES = 24 * 2 ** 20;

/** The kernel that a thread's `sparse` engines share, with the tables and clouds in it. No result depends on what it holds. */
export class Workspace {
  private static current: Workspace | undefined;
  readonly heap: Heap;
  /** The grid is empty between two sums. */
  readonly momentPlanes: number;
  readonly instantPlanes: number;
  readonly figures: number;
  readonly courses: number;
  private readonly clouds = new WeakMap<Points, number>();
  private readonly routes = new WeakMap<Points, number>();
  private readonly waves = new WeakMap<LengthWaves, number>();
  private readonly patterns = new WeakMap<AntennaPattern, number>();

  private constructor(readonly kernel: Kernel) {
    this.heap = new Heap(kernel);
    this.momentPlanes = this.heap.allocate((MOST_MOMENTS / 2) * PLANE_BYTES);
    this.instantPlanes = this.heap.allocate(MOST_INSTANTS * PLANE_BYTES);
    this.figures = this.heap.allocate(8 * FIGURES);
    this.courses = this.heap.allocate(4 * COURSE_BYTES);
  }

  /** Lends it for one frame. If the work throws, the grid may not be empty, so the kernel is let go. */
  static lend<Result>(work: (workspace: Workspace) => Result): Result {
    let workspace = Workspace.current ?? new Workspace(createKernel());
    if (workspace.heap.usedBytes > MOST_BYTES) workspace = new Workspace(workspace.kernel);
    Workspace.current = undefined;
    const result = work(workspace);
    Workspace.current = workspace;
    return result;
  }

  figure(place: number): number {
    return this.heap.f64[this.figures / 8 + place];
  }

  tableOf(pattern: AntennaPattern): number {
    const address = this.patterns.get(pattern) ?? this.heap.upload(tableOf(pattern));
    this.patterns.set(pattern, address);
    return address;
  }

  /** The points as `patternRows` reads routes, filled up with the last. */
  routesOf(points: Points): number {
    let address = this.routes.get(points);
    if (address !== undefined) return address;
    const { xM, yM, zM, members } = points;
    const routes = Math.ceil(members.length / MAX_INSTANTS);
    address = this.heap.allocate(routes * ROUTE_BYTES);
    const { f64 } = this.heap;
    for (let k = 0; k < routes * MAX_INSTANTS; k++) {
      const row = members[Math.min(k, members.length - 1)];
      const at = address / 8 + 3 * k - 2 * (k % MAX_INSTANTS);
      f64[at] = xM[row];
      f64[at + MAX_INSTANTS] = yM[row];
      f64[at + 2 * MAX_INSTANTS] = zM[row];
    }
    this.routes.set(points, address);
    return address;
  }

  /** The factor that they make at a length. The last four are filled up with waves that rest at a zero. */
  amplitudeOf(waves: LengthWaves, lengthM: number): number {
    const { amplitudeDb, wavenumbersRadPerM, phasesRad } = waves;
    const quads = Math.ceil(phasesRad.length / 4);
    let address = this.waves.get(waves);
    if (address === undefined) {
      address = this.heap.allocate(64 * quads);
      for (let k = 0; k < 4 * quads; k++) {
        const at = address / 8 + 8 * (k >> 2) + (k & 3);
        this.heap.f64[at] = (wavenumbersRadPerM[k] ?? 0) / (2 * Math.PI);
        this.heap.f64[at + 4] = (phasesRad[k] ?? Math.PI / 2) / (2 * Math.PI);
      }
      this.waves.set(waves, address);
    }
    return Math.exp((Math.LN10 / 20) * amplitudeDb * this.kernel.sumWaves(address, quads, lengthM));
  }

  /** The last four are filled up with the last point, without its gain. */
  quadsOf(points: Points): number {
    let address = this.clouds.get(points);
    if (address !== undefined) return address;
    const { xM, yM, zM, gainRe, gainIm, members } = points;
    const quads = Math.ceil(members.length / 4);
    address = this.heap.allocate(quads * QUAD_BYTES);
    const { f32, f64 } = this.heap;
    for (let k = 0; k < 4 * quads; k++) {
      const row = members[Math.min(k, members.length - 1)];
      const quad = (address + (k >> 2) * QUAD_BYTES) >> 3;
      const lane = k & 3;
      f64[quad + lane] = xM[row];
      f64[quad + 4 + lane] = yM[row];
      f64[quad + 8 + lane] = zM[row];
      f32[2 * quad + 24 + lane] = k < members.length ? gainRe[row] : 0;
      f32[2 * quad + 28 + lane] = k < members.length ? gainIm[row] : 0;
    }
    this.clouds.set(points, address);
    return address;
  }
}
