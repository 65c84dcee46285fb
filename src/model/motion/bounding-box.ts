/** What a leg ends on, as it is in the middle of a span: a scatterer, a box around many, or some antenna elements. */
export class BoundingBox {
  xM = 0;
  yM = 0;
  zM = 0;
  vxMps = 0;
  vyMps = 0;
  vzMps = 0;
  /** The most that its velocity differs from the one above. */
  swerveMps = 0;
  /** The direction of the box's long, level axis. */
  cos = 1;
  sin = 0;
  /** Half the box's sides. */
  alongM = 0;
  acrossM = 0;
  upM = 0;
  /** A ball of this radius around every point of the box belongs to the box too. */
  padM = 0;

  moveTo(positionM: ArrayLike<number>, velocityMps: ArrayLike<number>): this {
    this.xM = positionM[0];
    this.yM = positionM[1];
    this.zM = positionM[2];
    this.vxMps = velocityMps[0];
    this.vyMps = velocityMps[1];
    this.vzMps = velocityMps[2];
    return this;
  }

  centreM(out: Float64Array): void {
    out[0] = this.xM;
    out[1] = this.yM;
    out[2] = this.zM;
  }

  get moves(): boolean {
    return this.vxMps !== 0 || this.vyMps !== 0 || this.vzMps !== 0 || this.swerveMps !== 0;
  }

  /** Between the centres. */
  distanceM(other: BoundingBox): number {
    return Math.sqrt((this.xM - other.xM) ** 2 + (this.yM - other.yM) ** 2 + (this.zM - other.zM) ** 2);
  }

  /** The largest speed of any of its points against any of the other's. */
  speedAgainstMps(other: BoundingBox): number {
    const squared = (this.vxMps - other.vxMps) ** 2 + (this.vyMps - other.vyMps) ** 2 + (this.vzMps - other.vzMps) ** 2;
    return Math.sqrt(squared) + this.swerveMps + other.swerveMps;
  }

  /** The farthest that it gets from the ground within `halfS` of the middle of its span. */
  highestM(halfS: number): number {
    return Math.abs(this.zM) + this.upM + this.padM + (Math.abs(this.vzMps) + this.swerveMps) * halfS;
  }

  /** From the centre to the farthest point. */
  get radiusM(): number {
    return Math.sqrt(this.alongM ** 2 + this.acrossM ** 2 + this.upM ** 2) + this.padM;
  }
}
