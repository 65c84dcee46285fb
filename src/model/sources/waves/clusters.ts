/** From clusters to their rays: steps 7 to 11 of 3GPP TR 38.901, clause 7.5. */
import { RAYS_PER_CLUSTER } from '../../../scenario/cdl-profiles.js';
import { type Complexes, complexes } from '../../paths/path-source.js';
import { permutation, type Random } from '../../random.js';
import { phasors, TURNS_PER_RAD } from './phasors.js';
import type { PlaneWaves } from './plane-waves.js';

/** Table 7.5-3: the rays' offsets for a spread of 1. */
const OFFSETS = [0.0447, 0.1413, 0.2492, 0.3715, 0.5129, 0.6797, 0.8844, 1.1481, 1.5195, 2.1551].flatMap((x) => [
  x,
  -x,
]);
const ALL_RAYS = OFFSETS.map((_, ray) => ray);
const RAD_PER_DEG = Math.PI / 180;
/** What rounding leaves of the direct ray between crossed elements. */
const NULL_DEPTH = 1e-15;

export interface Cluster {
  delayS: number;
  /** Of all twenty rays, or of the one that is `specular`. */
  power: number;
  /** The azimuths of departure and arrival, then the zeniths. */
  anglesDeg: readonly number[];
  specular?: boolean;
  /** Those of the twenty that arrive at this delay, if not all do. */
  rays?: readonly number[];
}

export interface RayLaws {
  /** In the order of a cluster's angles. */
  spreadsDeg: readonly number[];
  crossPolarDb: { mean: number; sigma: number };
  scattererSpeedMps: number;
}

/** The rays of a link's clusters, before anything moves. */
export class ClusterRays {
  readonly count: number;
  readonly taps: PlaneWaves['taps'];
  /** In the order of a cluster's angles, for each ray. */
  readonly anglesRad: Float64Array[];
  /** How fast its scatterer shortens each ray: the 2·α·D of TR 37.885. */
  readonly shorteningMps: Float64Array;
  /** Four runs of an entry for each ray, which take the field θ, φ at the first end to θ, φ at the second: θθ, φθ, θφ, φφ. */
  private readonly sizes: Float64Array;
  private readonly turns: Float64Array;
  private readonly direct: number[] = [];

  /** A ray draws for its scatterer even where that is at rest, so that the speed changes nothing else. */
  constructor(clusters: readonly Cluster[], laws: RayLaws, random: Random) {
    this.taps = clusters.map(({ specular, delayS, rays = ALL_RAYS }) => ({
      component: specular ? 'los' : 'diffuse',
      delayS,
      count: specular ? 1 : rays.length,
    }));
    const count = this.taps.reduce((sum, tap) => sum + tap.count, 0);
    this.count = count;
    const all = new Float64Array(13 * count);
    this.anglesRad = [0, 1, 2, 3].map((angle) => all.subarray(angle * count, (angle + 1) * count));
    this.sizes = all.subarray(4 * count, 8 * count);
    this.turns = all.subarray(8 * count, 12 * count);
    this.shorteningMps = all.subarray(12 * count);
    let first = 0;
    for (const [index, cluster] of clusters.entries()) {
      if (cluster.specular) this.addRay(cluster, first);
      else this.addCluster(cluster, first, laws, random);
      first += this.taps[index].count;
    }
  }

  /** [x, y, z] for each ray, at the first end (0) or the second (1), with every azimuth and zenith moved by so much. */
  directions(end: number, turnRad = 0, dipRad = 0): Float64Array {
    const { re: east, im: north } = phasors(this.anglesRad[end], TURNS_PER_RAD, turnRad * TURNS_PER_RAD);
    const { re: up, im: level } = phasors(this.anglesRad[2 + end], TURNS_PER_RAD, dipRad * TURNS_PER_RAD);
    const directions = new Float64Array(3 * this.count);
    for (let k = 0; k < this.count; k++) {
      directions[3 * k] = level[k] * east[k];
      directions[3 * k + 1] = level[k] * north[k];
      directions[3 * k + 2] = up[k];
    }
    return directions;
  }

  /** The `gains` of plane waves whose rays are scaled by `amplitude`, and each advanced by its `turns`. */
  gains(amplitude: number, turns: Float64Array): PlaneWaves['gains'] {
    // Made on first use: vertical elements need only the first.
    const entries: Complexes[] = [];
    return (firstRad, secondRad) => {
      const gains = complexes(this.count);
      const [firstCos, firstSin] = [Math.cos(firstRad), Math.sin(firstRad)];
      const [secondCos, secondSin] = [Math.cos(secondRad), Math.sin(secondRad)];
      const shares = [firstCos * secondCos, firstCos * secondSin, firstSin * secondCos, firstSin * secondSin];
      for (const [index, share] of shares.entries()) {
        if (share === 0) continue;
        entries[index] ??= this.entry(index, turns);
        addScaled(entries[index], amplitude * share, gains);
      }
      for (const k of Math.abs(shares[0] - shares[3]) < NULL_DEPTH ? this.direct : []) gains.re[k] = gains.im[k] = 0;
      return gains;
    };
  }

  private entry(index: number, advances: Float64Array): Complexes {
    const { count, sizes, turns } = this;
    const first = index * count;
    const entry = complexes(count);
    const { re, im } = entry;
    for (let k = 0; k < count; k++) re[k] = turns[first + k] + (advances[k] - Math.floor(advances[k]));
    phasors(re, 1, 0, entry);
    for (let k = 0; k < count; k++) {
      re[k] *= sizes[first + k];
      im[k] *= sizes[first + k];
    }
    return entry;
  }

  /** Equation 7.5-29. The two ends face each other, so φ changes its sign. */
  private addRay({ power, anglesDeg }: Cluster, k: number): void {
    for (const [angle, values] of this.anglesRad.entries()) values[k] = anglesDeg[angle] * RAD_PER_DEG;
    this.sizes[k] = Math.sqrt(power);
    this.sizes[3 * this.count + k] = -Math.sqrt(power);
    this.direct.push(k);
  }

  private addCluster({ power, anglesDeg, rays = ALL_RAYS }: Cluster, first: number, laws: RayLaws, random: Random) {
    for (const [angle, values] of this.anglesRad.entries()) {
      const order = angle === 0 ? ALL_RAYS : permutation(rays.length, random);
      for (let ray = 0; ray < rays.length; ray++)
        values[first + ray] = (anglesDeg[angle] + laws.spreadsDeg[angle] * OFFSETS[rays[order[ray]]]) * RAD_PER_DEG;
    }
    const { mean, sigma } = laws.crossPolarDb;
    const size = Math.sqrt(power / RAYS_PER_CLUSTER);
    const median = size * 10 ** (-mean / 20);
    for (let k = first; k < first + rays.length; k++) {
      const crossed = sigma === 0 ? median : median * Math.exp((-Math.LN10 / 20) * sigma * random.gaussian());
      for (let entry = 0; entry < 4; entry++) {
        this.sizes[entry * this.count + k] = entry === 0 || entry === 3 ? size : crossed;
        this.turns[entry * this.count + k] = random.uniform() - 0.5;
      }
      this.shorteningMps[k] = 2 * random.uniform() * laws.scattererSpeedMps * (2 * random.uniform() - 1);
    }
  }
}

function addScaled({ re, im }: Complexes, factor: number, { re: sumRe, im: sumIm }: Complexes): void {
  for (let k = 0; k < re.length; k++) {
    sumRe[k] += factor * re[k];
    sumIm[k] += factor * im[k];
  }
}
