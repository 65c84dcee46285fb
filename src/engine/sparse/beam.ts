import type { AntennaPattern } from '../../model/antennas/pattern.js';
import type { AntennaElement } from '../../model/antennas/terminal.js';
import { type Motion, StraightMotion } from '../../model/motion/motion.js';
import type { Points } from '../../model/paths/path-source.js';
import type { Lease } from '../heap.js';
import { MAX_INSTANTS, ROUTE_BYTES, ROW_BYTES, SIGHT_BYTES } from '../kernels/channel/sizes.js';
import type { Course, Piece } from './course.js';
import type { Workspace } from './workspace.js';

/** The most that a cloud's direction may change in half a piece, so that no notch of a pattern hides between three looks. */
export const MOST_SWEEP_RAD = 1 / 256;

const centred = (angleRad: number) => angleRad - 2 * Math.PI * Math.round(angleRad / (2 * Math.PI));
const positionM = new Float64Array(3);

/** A node's heading during a piece, as a parabola. */
export class Heading {
  private readonly middleRad: number;
  private readonly slopeRad: number = 0;
  private readonly curveRad: number = 0;
  /** The most that it is off that at a symbol. */
  readonly strayRad: number = 0;

  constructor(motion: Motion, piece: Piece) {
    this.middleRad = motion.headingRad(piece.middleS);
    if (motion instanceof StraightMotion) return;
    const [before, after] = [piece.fromS, piece.toS].map((timeS) => centred(motion.headingRad(timeS) - this.middleRad));
    this.slopeRad = (after - before) / 2;
    this.curveRad = after + before;
    for (let symbol = 1; symbol < piece.symbols - 1; symbol++) {
      const offRad = centred(motion.headingRad(piece.symbolS(symbol)) - this.at(piece.placeOf(symbol)));
      this.strayRad = Math.max(this.strayRad, Math.abs(offRad));
    }
  }

  get turnRad(): number {
    return Math.abs(this.slopeRad) + Math.abs(this.curveRad);
  }

  at(x: number): number {
    return this.middleRad + x * (this.slopeRad + (x * this.curveRad) / 2);
  }
}

/** An element with a pattern, during a piece. */
export class Beam {
  readonly pattern: AntennaPattern;
  private readonly known = new Map<Points, number>();
  private poses: number | undefined;

  /** `lease` lasts as long as the piece. */
  constructor(
    private readonly element: AntennaElement,
    private readonly course: Course,
    readonly heading: Heading,
    private readonly workspace: Workspace,
    private readonly lease: Lease,
  ) {
    this.pattern = element.pattern;
  }

  boresightRad(x: number): number {
    return this.heading.at(x) + this.element.azimuthRad;
  }

  /** The address of its amplitudes toward the points in float32, as [x = −1, 0, 1][point], with `rowBytesOf` a row. */
  toward(points: Points): number {
    let out = this.known.get(points);
    if (out !== undefined) return out;
    const { workspace, lease } = this;
    const count = Math.ceil(points.members.length / MAX_INSTANTS);
    const sights = lease.allocate(count * SIGHT_BYTES);
    out = lease.allocate(3 * rowBytesOf(points));
    this.poses ??= this.writePoses();
    // The kernel follows one point over many instants. Here each of those is another point.
    for (let instant = 0; instant < 3; instant++) {
      const from = this.poses + 5 * ROW_BYTES * instant;
      workspace.kernel.patternRows({
        pattern: workspace.tableOf(this.pattern),
        from,
        headings: from + ROUTE_BYTES,
        boresightCos: 1,
        boresightSin: 0,
        toward: workspace.routesOf(points),
        towardMoves: true,
        pointStride: ROUTE_BYTES,
        count,
        instants: MAX_INSTANTS,
        swept: 0,
        out: out + instant * rowBytesOf(points),
        outStride: 4 * MAX_INSTANTS,
        sights,
      });
    }
    this.known.set(points, out);
    return out;
  }

  /** For each of the three instants, rows of x, y, z and the boresight's cosine and sine. */
  private writePoses(): number {
    const address = this.lease.allocate(15 * ROW_BYTES);
    let at = address / 8;
    for (const x of [-1, 0, 1]) {
      const boresightRad = this.boresightRad(x);
      for (const value of [...this.course.at(x, positionM), Math.cos(boresightRad), Math.sin(boresightRad)]) {
        this.workspace.heap.f64.fill(value, at, at + MAX_INSTANTS);
        at += MAX_INSTANTS;
      }
    }
    return address;
  }
}

export function rowBytesOf({ members }: Points): number {
  return 4 * MAX_INSTANTS * Math.ceil(members.length / MAX_INSTANTS);
}

/** The beams of a pair of elements. An isotropic one has none. */
export interface Beams {
  readonly txBeam: Beam | undefined;
  readonly rxBeam: Beam | undefined;
}
