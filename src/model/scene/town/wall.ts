import type { Building } from '../../../scenario/models/physical-schema.js';
import type { Plane } from '../../paths/mirror.js';
import type { Disc } from '../region.js';

/** What lies less than this in front of a plane counts as lying in it. */
export const IN_PLANE_M = 0.05;

/** The order in which every search lists walls. */
export const inOrder = (a: Wall, b: Wall) => a.block - b.block || a.number - b.number;

/** An upright face in the open air. Its building lies to the left of the line from P to Q. */
export class Wall implements Plane, Disc {
  // Fields that start as fractions are stored as such beside the wall, which spares a search a tenth of its time.
  readonly pxM: number = NaN;
  readonly pyM: number = NaN;
  readonly qxM: number = NaN;
  readonly qyM: number = NaN;
  readonly lengthM: number = NaN;
  /** It points outward. */
  readonly normal: readonly number[];
  private readonly normalX: number = NaN;
  private readonly normalY: number = NaN;
  readonly offsetM: number = NaN;
  readonly xM: number = NaN;
  readonly yM: number = NaN;
  readonly radiusM: number = NaN;

  /** It reaches from `footM`, which is 0 or a neighbour's roof, up to its building's. `block` names the buildings that touch. */
  constructor(
    pxM: number,
    pyM: number,
    qxM: number,
    qyM: number,
    readonly footM: number,
    readonly building: Building,
    readonly block: number,
    readonly number = 0,
  ) {
    this.pxM = pxM;
    this.pyM = pyM;
    this.qxM = qxM;
    this.qyM = qyM;
    this.lengthM = Math.hypot(qxM - pxM, qyM - pyM);
    this.normalX = (qyM - pyM) / this.lengthM;
    this.normalY = (pxM - qxM) / this.lengthM;
    this.normal = [this.normalX, this.normalY, 0];
    this.offsetM = this.normalX * pxM + this.normalY * pyM;
    this.xM = (pxM + qxM) / 2;
    this.yM = (pyM + qyM) / 2;
    this.radiusM = this.lengthM / 2;
  }

  /** How far a point lies in front of its plane. */
  beforeM(xM: number, yM: number): number {
    return this.normalX * (xM - this.pxM) + this.normalY * (yM - this.pyM);
  }

  /** How far a point lies along it, from P. */
  alongM(xM: number, yM: number): number {
    return this.normalX * (yM - this.pyM) - this.normalY * (xM - this.pxM);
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
