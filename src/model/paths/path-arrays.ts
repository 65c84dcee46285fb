const FIELDS = ['gainRe', 'gainIm', 'delayS', 'dopplerHz'] as const;

/** Paths as one array for each field, so that H(Δf) = Σ gain · exp(−j2π Δf delayS). The first `count` entries hold. */
export class PathArrays {
  gainRe = new Float64Array(0);
  gainIm = new Float64Array(0);
  /** Less the scenario's delay reference. */
  delayS = new Float64Array(0);
  dopplerHz = new Float64Array(0);
  /** Indices into `COMPONENTS`. */
  kinds = new Uint8Array(0);
  /** The paths that are the twin over the ground of the one before them. */
  readonly twins: number[] = [];
  count = 0;

  constructor(count = 0) {
    this.reset(count);
  }

  /** Makes room for this many paths, whose fields are then to be written. */
  reset(count: number): void {
    this.count = count;
    this.twins.length = 0;
    if (count <= this.kinds.length) return;
    for (const field of FIELDS) this[field] = new Float64Array(count);
    this.kinds = new Uint8Array(count);
  }

  /** Sets path k's gain to (re + j·im) · exp(j2π·turns). */
  setGain(k: number, re: number, im: number, turns: number): void {
    const phaseRad = 2 * Math.PI * (turns - Math.round(turns));
    const cos = Math.cos(phaseRad);
    const sin = Math.sin(phaseRad);
    this.gainRe[k] = re * cos - im * sin;
    this.gainIm[k] = re * sin + im * cos;
  }

  power(k: number): number {
    return this.gainRe[k] ** 2 + this.gainIm[k] ** 2;
  }

  /** L², to which the tolerance is relative. */
  totalPower(): number {
    let sum = 0;
    for (let k = 0; k < this.count; k++) sum += this.power(k);
    return sum;
  }

  /** Each path's share of the local mean power, in which a path and its twin over the ground add coherently. */
  meanPowers(): Float64Array {
    const powers = new Float64Array(this.count);
    for (let k = 0; k < this.count; k++) powers[k] = this.power(k);
    for (const k of this.twins) {
      const together = (this.gainRe[k - 1] + this.gainRe[k]) ** 2 + (this.gainIm[k - 1] + this.gainIm[k]) ** 2;
      const share = together / (powers[k - 1] + powers[k] || 1);
      powers[k - 1] *= share;
      powers[k] *= share;
    }
    return powers;
  }

  /** What `normalize=power` divides by, squared. */
  meanPower(): number {
    return this.twins.length === 0 ? this.totalPower() : this.meanPowers().reduce((sum, power) => sum + power, 0);
  }

  /** A copy of some of the paths. */
  pick(indices: readonly number[]): PathArrays {
    const picked = new PathArrays(indices.length);
    for (const field of [...FIELDS, 'kinds'] as const) {
      for (let k = 0; k < picked.count; k++) picked[field][k] = this[field][indices[k]];
    }
    return picked;
  }
}
