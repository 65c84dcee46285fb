import type { Building } from '../../../scenario/models/physical-schema.js';
import type { Plane } from '../../paths/mirror.js';
import type { Disc } from '../region.js';

/** What lies less than this in front of a plane counts as lying in it. */
export const IN_PLANE_M = 0.05;

/** The order in which every search lists walls. */
export const inOrder = (a: Wall, b: Wall) => a.block - b.block || a.number - b.number;

/** An upright face in the open air. Its building lies to the left of the line from P to Q. */
export class Wall implements Plane, Disc {
  readonly lengthM: number;
  /** It points outward. */
  readonly normal: readonly number[];
  readonly offsetM: number;
  readonly xM: number;
  readonly yM: number;
  readonly radiusM: number;

  /** It reaches from `footM`, which is 0 or a neighbour's roof, up to its building's. `block` names the buildings that touch. */
  constructor(
    readonly pxM: number,
    readonly pyM: number,
    readonly qxM: number,
    readonly qyM: number,
    readonly footM: number,
    readonly building: Building,
    readonly block: number,
    readonly number = 0,
  ) {
    this.lengthM = Math.hypot(qxM - pxM, qyM - pyM);
    this.normal = [(qyM - pyM) / this.lengthM, (pxM - qxM) / this.lengthM, 0];
    this.offsetM = this.normal[0] * pxM + this.normal[1] * pyM;
    this.xM = (pxM + qxM) / 2;
    this.yM = (pyM + qyM) / 2;
    this.radiusM = this.lengthM / 2;
  }

  /** How far a point lies in front of its plane. */
  beforeM(xM: number, yM: number): number {
    return this.normal[0] * (xM - this.pxM) + this.normal[1] * (yM - this.pyM);
  }

  /** How far a point lies along it, from P. */
  alongM(xM: number, yM: number): number {
    return this.normal[0] * (yM - this.pyM) - this.normal[1] * (xM - this.pxM);
  }

  /** Seen from above. */
  distanceM(xM: number, yM: number): number {
    const alongM = this.alongM(xM, yM);
    return Math.sqrt(this.beforeM(xM, yM) ** 2 + Math.max(0, -alongM, alongM - this.lengthM) ** 2);
  }

  /** The piece between two shares of its length. */
  piece(from: number, to: number, footM = this.footM): Wall {
    const { pxM, pyM, qxM, qyM } = this;
    const [dx, dy] = [qxM - pxM, qyM - pyM];
    const [endX, endY] = to === 1 ? [qxM, qyM] : [pxM + to * dx, pyM + to * dy];
    return new Wall(pxM + from * dx, pyM + from * dy, endX, endY, footM, this.building, this.block, this.number);
  }

  /** Whether any of it lies in front of a plane. */
  standsBefore({ normal, offsetM }: Plane): boolean {
    return (
      Math.max(normal[0] * this.pxM + normal[1] * this.pyM, normal[0] * this.qxM + normal[1] * this.qyM) - offsetM >
      2 * IN_PLANE_M
    );
  }

  /** The piece of it that does. */
  before(plane: Plane): Wall | undefined {
    if (!this.standsBefore(plane)) return undefined;
    const { normal, offsetM } = plane;
    const p = normal[0] * this.pxM + normal[1] * this.pyM - offsetM - IN_PLANE_M;
    const q = normal[0] * this.qxM + normal[1] * this.qyM - offsetM - IN_PLANE_M;
    if (p >= 0 && q >= 0) return this;
    return p < 0 ? this.piece(p / (p - q), 1) : this.piece(0, p / (p - q));
  }
}
