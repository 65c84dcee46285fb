import type { Slants } from '../antennas/polarization.js';
import type { Mirror, Plane } from '../paths/mirror.js';
import { type Factor, type FactorBounds, type PathBoxes, type PathPoints, varying, type Weight } from './factor.js';
import { imageBox } from './leg.js';
import { BAND_PER_POLE, ratio } from './smooth.js';

/** A plane with a half-space of one material behind it. */
export interface Surface extends Plane {
  /** Relative, as [real, imaginary]. */
  readonly permittivity: readonly [number, number];
  /** 2π times the rms height of the surface, in wavelengths. */
  readonly roughnessRad: number;
  /** The share of the amplitude that stays specular, whatever the angle. */
  readonly specular: number;
}

/** exp(−2x²) has the half bandwidth of this many times the rate of x. Far out, its own slope of 4x counts too. */
const GAUSSIAN_BAND = 11;

const [imageM, way, level] = [new Float64Array(3), new Float64Array(3), new Float64Array(3)];
const [fieldRe, fieldIm] = [new Float64Array(3), new Float64Array(3)];
const dot = (a: ArrayLike<number>, b: ArrayLike<number>) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

function mirrorIn(normal: readonly number[], vector: Float64Array): void {
  const twice = 2 * dot(vector, normal);
  for (let axis = 0; axis < 3; axis++) vector[axis] -= twice * normal[axis];
}

/**
 * Reflects the field, which travels along `way`. With c the cosine of incidence and q = √(η − 1 + c²), Fresnel's
 * coefficient across the plane of incidence is (c − q)/(c + q). The one within it is larger by sin²θ times
 * 2(η − 1)/((c + q)(q + ηc)), and written so it needs no plane of incidence, which a head-on wave lacks.
 */
function reflect({ normal, permittivity: [etaRe, etaIm], roughnessRad, specular }: Surface): void {
  const toward = dot(way, normal);
  const c = Math.abs(toward);
  const size = Math.hypot(etaRe - 1 + c * c, etaIm);
  const qRe = Math.sqrt((size + etaRe - 1 + c * c) / 2);
  const qIm = etaIm / (2 * qRe);
  const kept = specular * Math.exp(-2 * (roughnessRad * c) ** 2);
  const sumSquared = (c + qRe) ** 2 + qIm ** 2;
  const acrossRe = (kept * (c * c - size)) / sumSquared;
  const acrossIm = (-2 * kept * c * qIm) / sumSquared;
  const belowRe = (c + qRe) * (qRe + etaRe * c) - qIm * (qIm + etaIm * c);
  const belowIm = (c + qRe) * (qIm + etaIm * c) + qIm * (qRe + etaRe * c);
  const scale = (2 * kept) / (belowRe ** 2 + belowIm ** 2);
  const moreRe = scale * ((etaRe - 1) * belowRe + etaIm * belowIm);
  const moreIm = scale * (etaIm * belowRe - (etaRe - 1) * belowIm);
  const normalRe = dot(fieldRe, normal);
  const normalIm = dot(fieldIm, normal);
  for (let axis = 0; axis < 3; axis++) {
    const within = normal[axis] - toward * way[axis];
    const re = fieldRe[axis];
    fieldRe[axis] = acrossRe * re - acrossIm * fieldIm[axis] + (moreRe * normalRe - moreIm * normalIm) * within;
    fieldIm[axis] = acrossRe * fieldIm[axis] + acrossIm * re + (moreRe * normalIm + moreIm * normalRe) * within;
  }
  mirrorIn(normal, fieldRe);
  mirrorIn(normal, fieldIm);
  mirrorIn(normal, way);
  if (normal[2] === 0) mirrorIn(normal, level);
}

/** The coupling of two elements by way of walls and the ground: Fresnel's coefficients, with polarisation. */
export class Reflection implements Factor {
  readonly reads = 'both';
  /** Where the ground bounce falls among the walls changes as the nodes move. The mean of first and last is smooth and reciprocal. */
  private readonly orders: (readonly Surface[])[];

  /** `walls` in the order in which the wave meets them. */
  constructor(
    private readonly mirror: Mirror,
    walls: readonly Surface[],
    ground: Surface | undefined,
    private readonly slants: Slants,
  ) {
    this.orders = !ground
      ? [walls]
      : walls.length === 0
        ? [[ground]]
        : [
            [ground, ...walls],
            [...walls, ground],
          ];
  }

  evaluate({ txM, rxM }: PathPoints, weight: Weight): void {
    const { txV, txH, rxV, rxH } = this.slants;
    this.mirror.ofReceiver(rxM, imageM);
    const [x, y, z] = [imageM[0] - txM[0], imageM[1] - txM[1], imageM[2] - txM[2]];
    const levelM = Math.sqrt(x * x + y * y);
    const lengthM = Math.sqrt(x * x + y * y + z * z) || 1;
    const cos = levelM / lengthM;
    let [re, im] = [0, 0];
    for (const surfaces of this.orders) {
      level[0] = levelM > 0 ? x / levelM : 1;
      level[1] = levelM > 0 ? y / levelM : 0;
      way[0] = cos * level[0];
      way[1] = cos * level[1];
      way[2] = z / lengthM;
      fieldRe[0] = txV * way[2] * level[0] - txH * level[1];
      fieldRe[1] = txV * way[2] * level[1] + txH * level[0];
      fieldRe[2] = -txV * cos;
      fieldIm.fill(0);
      for (const surface of surfaces) reflect(surface);
      // The receiver looks back along the way: its θ̂ is the wave's own, and its φ̂ the opposite.
      const east = rxV * way[2] * level[0] + rxH * level[1];
      const north = rxV * way[2] * level[1] - rxH * level[0];
      re += east * fieldRe[0] + north * fieldRe[1] - rxV * cos * fieldRe[2];
      im += east * fieldIm[0] + north * fieldIm[1] - rxV * cos * fieldIm[2];
    }
    // Rounding must not leave crossed elements 1e-17 of the field.
    if (re * re + im * im < 1e-24 * (dot(fieldRe, fieldRe) + dot(fieldIm, fieldIm))) weight.scale(0);
    else weight.multiply(re / this.orders.length, im / this.orders.length);
  }

  bound({ tx, rx, halfS }: PathBoxes): FactorBounds {
    const image = imageBox(rx, this.mirror, 'receiver');
    const speedMps = tx.speedAgainstMps(image);
    const swerveMps = tx.swerveMps + image.swerveMps;
    const slackM = tx.radiusM + image.radiusM;
    const lineM = Float64Array.of(image.xM - tx.xM, image.yM - tx.yM, image.zM - tx.zM);
    const lineMps = Float64Array.of(image.vxMps - tx.vxMps, image.vyMps - tx.vyMps, image.vzMps - tx.vzMps);
    const spreadM = slackM + speedMps * halfS;
    const [nearM, farM] = [tx.distanceM(image) - spreadM, tx.distanceM(image) + spreadM];
    // Straight up or down, the upright basis turns quickly against a wall.
    const clearM = this.mirror.walls > 0 ? Math.hypot(lineM[0], lineM[1]) - spreadM : nearM;
    let polePerS = ratio(speedMps, clearM);
    let [roughRadPerS, largest] = [0, 1];
    for (const { normal, permittivity, roughnessRad, specular } of this.orders[0]) {
      const closingMps = Math.abs(dot(lineMps, normal)) + swerveMps;
      const driftM = slackM + closingMps * halfS;
      const depthM = Math.abs(dot(lineM, normal));
      const leastCos = Math.max(0, depthM - driftM) / farM;
      const cosPerS = ratio(closingMps + Math.min(1, ratio(depthM + driftM, nearM)) * speedMps, nearM);
      // The coefficient within the plane of incidence has a pole near c = −1/√η.
      polePerS = Math.max(polePerS, cosPerS / (leastCos + 1 / Math.sqrt(1 + Math.hypot(...permittivity))));
      // The cosine has a corner where the way runs along the plane.
      if (depthM <= driftM && closingMps > 0) polePerS = Infinity;
      if (roughnessRad > 0)
        roughRadPerS += Math.hypot(GAUSSIAN_BAND, 4 * roughnessRad * leastCos) * roughnessRad * cosPerS;
      largest *= specular * Math.exp(-2 * (roughnessRad * leastCos) ** 2);
      mirrorIn(normal, lineM);
      mirrorIn(normal, lineMps);
    }
    return varying(BAND_PER_POLE * polePerS + roughRadPerS, largest, largest * 0.5 ** this.orders[0].length);
  }
}
