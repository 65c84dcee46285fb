import type { Span } from '../../model/motion/kinematics.js';
import { distanceM, type Mover, placeOn, StraightMotion } from '../../model/motion/motion.js';
import { roundingM } from '../../model/motion/motion-bounds.js';
import type { Mirror } from '../../model/paths/mirror.js';
import type { Heap } from '../heap.js';

/** Some symbols of a frame, during which the time x runs from −1 to 1. */
export class Piece implements Span {
  readonly fromS: number;
  readonly toS: number;
  readonly middleS: number;
  readonly halfS: number;

  constructor(
    private readonly frameS: number,
    private readonly periodS: number,
    readonly first: number,
    readonly symbols: number,
  ) {
    this.fromS = this.symbolS(0);
    this.toS = this.symbolS(symbols - 1);
    this.middleS = (this.fromS + this.toS) / 2;
    this.halfS = (this.toS - this.fromS) / 2;
  }

  symbolS(symbol: number): number {
    return this.frameS + (this.first + symbol) * this.periodS;
  }

  placeOf(symbol: number): number {
    return this.symbols === 1 ? 0 : (2 * symbol) / (this.symbols - 1) - 1;
  }

  /** Rounding must not take it past the end of a track. */
  timeS(x: number): number {
    return Math.min(this.toS, Math.max(this.fromS, this.middleS + x * this.halfS));
  }
}

const [first, second, third] = [new Float64Array(3), new Float64Array(3), new Float64Array(3)];

/** A point during a piece, as position + slope · x + curvature · x²/2, in metres. */
export class Course {
  x = 0;
  y = 0;
  z = 0;
  slopeX = 0;
  slopeY = 0;
  slopeZ = 0;
  curveX = 0;
  curveY = 0;
  curveZ = 0;
  /** The most that the point is off this course at a symbol. */
  strayM = 0;

  /** Becomes that of a point on a body. */
  follow(mover: Mover, offsetM: readonly number[], piece: Piece): this {
    const { middleS, halfS } = piece;
    this.place(placeOn(mover, offsetM, middleS, first));
    this.slopeX = this.slopeY = this.slopeZ = this.curveX = this.curveY = this.curveZ = this.strayM = 0;
    if (piece.symbols === 1) return this;
    if (mover instanceof StraightMotion) {
      this.slopeX = mover.vxMps * halfS;
      this.slopeY = mover.vyMps * halfS;
      this.slopeZ = mover.vzMps * halfS;
      const speedMps = mover.topSpeedMps();
      const farM = Math.abs(this.x) + Math.abs(this.y) + Math.abs(this.z);
      this.strayM = speedMps > 0 ? roundingM(farM, speedMps, Math.abs(middleS) + halfS) : 0;
      return this;
    }
    const before = placeOn(mover, offsetM, piece.fromS, second);
    const after = placeOn(mover, offsetM, piece.toS, third);
    this.slopeX = (after[0] - before[0]) / 2;
    this.slopeY = (after[1] - before[1]) / 2;
    this.slopeZ = (after[2] - before[2]) / 2;
    this.curveX = after[0] - this.x + (before[0] - this.x);
    this.curveY = after[1] - this.y + (before[1] - this.y);
    this.curveZ = after[2] - this.z + (before[2] - this.z);
    for (let symbol = 1; symbol < piece.symbols - 1; symbol++) {
      const trueM = placeOn(mover, offsetM, piece.symbolS(symbol), first);
      this.strayM = Math.max(this.strayM, distanceM(trueM, this.at(piece.placeOf(symbol), second)));
    }
    return this;
  }

  get slopeM(): number {
    return Math.sqrt(this.slopeX ** 2 + this.slopeY ** 2 + this.slopeZ ** 2);
  }

  get curveM(): number {
    return Math.sqrt(this.curveX ** 2 + this.curveY ** 2 + this.curveZ ** 2);
  }

  at(x: number, out: Float64Array): Float64Array {
    const half = x / 2;
    out[0] = this.x + x * (this.slopeX + half * this.curveX);
    out[1] = this.y + x * (this.slopeY + half * this.curveY);
    out[2] = this.z + x * (this.slopeZ + half * this.curveZ);
    return out;
  }

  image(mirror: Mirror, of: 'transmitter' | 'receiver', image = new Course()): Course {
    const turn = of === 'receiver' ? 'turn' : 'turnBack';
    const slope = mirror[turn]([this.slopeX, this.slopeY, this.slopeZ], second);
    const curve = mirror[turn]([this.curveX, this.curveY, this.curveZ], third);
    image.place(mirror[of === 'receiver' ? 'ofReceiver' : 'ofTransmitter'](this.at(0, first), first));
    image.slopeX = slope[0];
    image.slopeY = slope[1];
    image.slopeZ = slope[2];
    image.curveX = curve[0];
    image.curveY = curve[1];
    image.curveZ = curve[2];
    image.strayM = this.strayM;
    return image;
  }

  /** As the kernel reads it. */
  write({ f32, f64 }: Heap, address: number): void {
    const [wide, narrow] = [address / 8, address / 4 + 6];
    f64[wide] = this.x;
    f64[wide + 1] = this.y;
    f64[wide + 2] = this.z;
    f32[narrow] = this.slopeX;
    f32[narrow + 1] = this.slopeY;
    f32[narrow + 2] = this.slopeZ;
    f32[narrow + 3] = this.curveX;
    f32[narrow + 4] = this.curveY;
    f32[narrow + 5] = this.curveZ;
    f32[narrow + 6] = this.slopeM ** 2;
    f32[narrow + 7] = this.slopeM + this.curveM;
  }

  private place(positionM: Float64Array): void {
    this.x = positionM[0];
    this.y = positionM[1];
    this.z = positionM[2];
  }
}

/** The distance between two courses. */
export class Gap {
  /** In the middle of the piece, with its slope. */
  lengthM = 0;
  rateM = 0;
  /** The most that it changes, and that as a share of it. */
  travelM = 0;
  nearness = 0;
  /** The most that its slope changes. */
  bendM = 0;

  constructor(
    private from: Course,
    private to: Course,
  ) {
    this.measure(from, to);
  }

  measure(from: Course, to: Course): void {
    this.from = from;
    this.to = to;
    const x = to.x - from.x;
    const y = to.y - from.y;
    const z = to.z - from.z;
    const slopeX = to.slopeX - from.slopeX;
    const slopeY = to.slopeY - from.slopeY;
    const slopeZ = to.slopeZ - from.slopeZ;
    const curveM = from === to ? 0 : from.curveM + to.curveM;
    this.lengthM = Math.sqrt(x * x + y * y + z * z);
    this.rateM = (x * slopeX + y * slopeY + z * slopeZ) / (this.lengthM || 1);
    this.travelM = Math.sqrt(slopeX * slopeX + slopeY * slopeY + slopeZ * slopeZ) + curveM;
    this.nearness = this.travelM > 0 ? this.travelM / this.lengthM : 0;
    this.bendM = curveM + 1.1 * this.travelM * this.nearness;
  }

  at(x: number): number {
    const { from, to } = this;
    const half = x / 2;
    const alongX = to.x - from.x + x * (to.slopeX - from.slopeX + half * (to.curveX - from.curveX));
    const alongY = to.y - from.y + x * (to.slopeY - from.slopeY + half * (to.curveY - from.curveY));
    const alongZ = to.z - from.z + x * (to.slopeZ - from.slopeZ + half * (to.curveZ - from.curveZ));
    return Math.sqrt(alongX * alongX + alongY * alongY + alongZ * alongZ);
  }
}

/** A distance is smooth enough for a short series while it changes by less than this share of itself. */
export const MOST_NEARNESS = 1 / 16;

/** A pair of elements, and their nodes' reference points. */
export interface Ends {
  readonly piece: Piece;
  readonly tx: Course;
  readonly rx: Course;
  readonly txReference: Course;
  readonly rxReference: Course;
  /** Between the reference points. */
  readonly apart: Gap;
}
