/**
 * An element's field toward a direction is cos ζ · θ̂ + sin ζ · φ̂, in the upright spherical basis of that direction, at
 * the slant ζ. That is polarisation model 2 of 3GPP TR 38.901, for sending and for receiving alike.
 */

/** The vertical and horizontal shares of a link's two elements. */
export interface Slants {
  readonly txV: number;
  readonly txH: number;
  readonly rxV: number;
  readonly rxH: number;
}

/** Rounding must not leave crossed elements a coupling of 1e-17. */
const snapped = (share: number) => (Math.abs(share) < 1e-12 ? 0 : share);

export function slantsOf(txSlantRad: number, rxSlantRad: number): Slants {
  return {
    txV: snapped(Math.cos(txSlantRad)),
    txH: snapped(Math.sin(txSlantRad)),
    rxV: snapped(Math.cos(rxSlantRad)),
    rxH: snapped(Math.sin(rxSlantRad)),
  };
}

/** Along the direct path, where the two ends' φ̂ point opposite ways. */
export function directCoupling({ txV, txH, rxV, rxH }: Slants): number {
  return snapped(txV * rxV - txH * rxH);
}

/** A scatterer's 2 × 2 matrix. It is symmetric, as reciprocity asks, and its co-polar entries have the size 1. */
export interface Scattering {
  readonly verticalRad: number;
  readonly horizontalRad: number;
  readonly crossRad: number;
  readonly crossAmplitude: number;
}

/** `amplitude` times the matrix between the two elements. */
export function scatteredGain(
  { txV, txH, rxV, rxH }: Slants,
  matrix: Scattering,
  amplitude: number,
): [re: number, im: number] {
  let re = 0;
  let im = 0;
  for (let entry = 0; entry < 3; entry++) {
    const share = entry === 0 ? txV * rxV : entry === 1 ? txH * rxH : (txV * rxH + txH * rxV) * matrix.crossAmplitude;
    if (share === 0) continue;
    const phaseRad = entry === 0 ? matrix.verticalRad : entry === 1 ? matrix.horizontalRad : matrix.crossRad;
    re += amplitude * share * Math.cos(phaseRad);
    im += amplitude * share * Math.sin(phaseRad);
  }
  return [snapped(re / amplitude) * amplitude, snapped(im / amplitude) * amplitude];
}
