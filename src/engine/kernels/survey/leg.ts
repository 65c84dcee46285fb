/** The straight leg that is being shaded, as in model/factors/leg.ts. */
import { Quad } from './lanes';
import { Sitting } from './sitting';

/** A plane is its normal's x and y, and its offset, as float64. */
export const PLANE_BYTES: usize = 24;

export class Leg {
  static xM: f64 = 0;
  static yM: f64 = 0;
  /** Seen from above. */
  static cos: f64 = 1;
  static sin: f64 = 0;
  static lengthM: f64 = 0;
  static startZM: f32 = 0;
  static endZM: f32 = 0;
  /** Only what stands before the planes from the first address up to the second is in its way. */
  static fronts: usize = 0;
  static frontsEnd: usize = 0;

  static aim(xM: f64, yM: f64, zM: f64, endXM: f64, endYM: f64, endZM: f64): void {
    const x = endXM - xM;
    const y = endYM - yM;
    const lengthM = sqrt(x * x + y * y);
    Leg.xM = xM;
    Leg.yM = yM;
    Leg.cos = lengthM > 0 ? x / lengthM : 1;
    Leg.sin = lengthM > 0 ? y / lengthM : 0;
    Leg.lengthM = lengthM;
    Leg.startZM = <f32>zM;
    Leg.endZM = <f32>endZM;
    Leg.frontsEnd = Leg.fronts;
  }

  /** Of the places in two columns: how far they lie along it, from there to its end, and to its left. */
  @inline static along(at: usize): v128 {
    return Quad.linear(at, Leg.cos, Leg.sin, -Leg.cos * Leg.xM - Leg.sin * Leg.yM);
  }

  @inline static rest(at: usize): v128 {
    return Quad.linear(at, -Leg.cos, -Leg.sin, Leg.cos * Leg.xM + Leg.sin * Leg.yM + Leg.lengthM);
  }

  @inline static aside(at: usize): v128 {
    return Quad.linear(at, -Leg.sin, Leg.cos, Leg.sin * Leg.xM - Leg.cos * Leg.yM);
  }

  @inline static before(at: usize, plane: usize): v128 {
    return Quad.linear(at, load<f64>(plane), load<f64>(plane, 8), -load<f64>(plane, 16));
  }

  /** An edge whose |v| is under `clearV` lengthens the way by less than this. */
  @inline static excessM(clearV: f32): f64 {
    return (<f64>(clearV * clearV) * Sitting.wavelengthM) / 4;
  }

  /** Half the width of the ellipse that holds such edges, around a leg of this length. */
  @inline static zoneM(clearV: f32, lengthM: f64): f64 {
    const excessM = Leg.excessM(clearV);
    return sqrt(excessM * (2 * lengthM + excessM)) / 2;
  }
}
