/** Things that echo by the radar equation, before a link says at which polarisations. */
import { type Scattering, type Slants, scatteredGain } from '../../antennas/polarization.js';
import type { Spreading } from '../../factors/spreading.js';
import { BoundingBox } from '../../motion/bounding-box.js';
import type { Points } from '../../paths/path-source.js';
import type { Random } from '../../random.js';

/** The radar equation is (λ/4π)² · σ/4π over the two legs' squares. This is the root of all but the legs. */
export function echoAmplitude(wavelengthM: number, rcsM2: number): number {
  return (wavelengthM / (4 * Math.PI)) * Math.sqrt(rcsM2 / (4 * Math.PI));
}

/** A leg counts as √(d² + σ/π), or with the near field's `leastCoreM` if that is more. No echo then outshines what is sent. */
export function echoSpreading(rcsM2: number, leastCoreM: number): Spreading {
  return { product: true, exponent: 2, coreM: Math.max(leastCoreM, Math.sqrt(rcsM2 / Math.PI)), floorM: 0 };
}

const drawPhaseRad = (random: Random) => 2 * Math.PI * random.uniform();

/** A power costs as much as all the draws, and nearly every call has the last one's. */
const cross = { polarDb: 0, amplitude: 1 };

export function drawScattering(crossPolarDb: number, random: Random): Scattering {
  if (crossPolarDb !== cross.polarDb)
    Object.assign(cross, { polarDb: crossPolarDb, amplitude: 10 ** (-crossPolarDb / 20) });
  return {
    verticalRad: drawPhaseRad(random),
    horizontalRad: drawPhaseRad(random),
    crossRad: drawPhaseRad(random),
    crossAmplitude: cross.amplitude,
  };
}

export interface Echo extends Scattering {
  readonly xM: number;
  readonly yM: number;
  readonly zM: number;
}

const FIELDS = ['xM', 'yM', 'zM', 'verticalRad', 'horizontalRad', 'crossRad', 'crossAmplitude'] as const;

/** Echoes as one array for each field. As objects, the thousands of a new world cost more to collect than to draw. */
export class EchoTable {
  count = 0;
  readonly xM: Float64Array;
  readonly yM: Float64Array;
  readonly zM: Float64Array;
  readonly verticalRad: Float64Array;
  readonly horizontalRad: Float64Array;
  readonly crossRad: Float64Array;
  readonly crossAmplitude: Float64Array;

  /** With room for so many. */
  constructor(most: number) {
    const memory = new ArrayBuffer(8 * FIELDS.length * most);
    [this.xM, this.yM, this.zM, this.verticalRad, this.horizontalRad, this.crossRad, this.crossAmplitude] = FIELDS.map(
      (_, field) => new Float64Array(memory, 8 * field * most, most),
    );
  }

  static of(echoes: readonly Echo[]): EchoTable {
    const table = new EchoTable(echoes.length);
    for (const echo of echoes) table.add(echo.xM, echo.yM, echo.zM, echo);
    return table;
  }

  add(xM: number, yM: number, zM: number, scattering: Scattering): void {
    const row = this.count++;
    this.xM[row] = xM;
    this.yM[row] = yM;
    this.zM[row] = zM;
    this.verticalRad[row] = scattering.verticalRad;
    this.horizontalRad[row] = scattering.horizontalRad;
    this.crossRad[row] = scattering.crossRad;
    this.crossAmplitude[row] = scattering.crossAmplitude;
  }

  at(row: number): Echo {
    return {
      xM: this.xM[row],
      yM: this.yM[row],
      zM: this.zM[row],
      verticalRad: this.verticalRad[row],
      horizontalRad: this.horizontalRad[row],
      crossRad: this.crossRad[row],
      crossAmplitude: this.crossAmplitude[row],
    };
  }
}

/** Scatterers at rest with one cross-section. */
export class EchoField {
  private readonly points = new Map<string, Points>();
  private around: BoundingBox | undefined;
  private readonly members: Uint32Array;
  private readonly listed: boolean;

  /** With `members`, only those rows count, and a row is its place in the world's list of scatterers. */
  constructor(
    readonly echoes: EchoTable,
    readonly rcsM2: number,
    private readonly wavelengthM: number,
    members?: Uint32Array,
  ) {
    this.listed = members !== undefined;
    this.members = members ?? new Uint32Array(echoes.count);
    if (!members) for (let row = 0; row < echoes.count; row++) this.members[row] = row;
  }

  list(): Echo[] {
    return Array.from(this.members, (row) => this.echoes.at(row));
  }

  /** A box at rest around them all, which lies along the line from the first to the one farthest from it. */
  get box(): BoundingBox {
    this.around ??= boxOfPoints(this.list());
    return this.around;
  }

  /** With their gains between these elements. */
  between(slants: Slants): Points {
    const key = `${slants.txV} ${slants.txH} ${slants.rxV} ${slants.rxH}`;
    let points = this.points.get(key);
    if (!points) {
      const { echoes, members, listed } = this;
      const [gainRe, gainIm] = [new Float64Array(echoes.count), new Float64Array(echoes.count)];
      const amplitude = echoAmplitude(this.wavelengthM, this.rcsM2);
      for (let k = 0; k < members.length; k++) {
        const gain = scatteredGain(slants, echoes.at(members[k]), amplitude);
        gainRe[members[k]] = gain[0];
        gainIm[members[k]] = gain[1];
      }
      const [xM, yM, zM] = [echoes.xM, echoes.yM, echoes.zM].map((column) => column.subarray(0, echoes.count));
      points = { xM, yM, zM, gainRe, gainIm, members, listed };
      this.points.set(key, points);
    }
    return points;
  }
}

function boxOfPoints(echoes: readonly Echo[]): BoundingBox {
  const [first] = echoes;
  const fromFirstM = ({ xM, yM }: Echo) => Math.hypot(xM - first.xM, yM - first.yM);
  const farthest = echoes.reduce((a, b) => (fromFirstM(b) > fromFirstM(a) ? b : a));
  const angleRad = Math.atan2(farthest.yM - first.yM, farthest.xM - first.xM);
  const box = new BoundingBox();
  const [cos, sin] = [Math.cos(angleRad), Math.sin(angleRad)];
  const [[alongM, halfAlongM], [acrossM, halfAcrossM], [zM, halfUpM]] = [
    ({ xM, yM }: Echo) => cos * (xM - first.xM) + sin * (yM - first.yM),
    ({ xM, yM }: Echo) => cos * (yM - first.yM) - sin * (xM - first.xM),
    ({ zM }: Echo) => zM,
  ].map((of) => {
    const lowM = echoes.reduce((least, echo) => Math.min(least, of(echo)), Infinity);
    const highM = echoes.reduce((most, echo) => Math.max(most, of(echo)), -Infinity);
    return [(lowM + highM) / 2, (highM - lowM) / 2];
  });
  box.moveTo([first.xM + cos * alongM - sin * acrossM, first.yM + sin * alongM + cos * acrossM, zM], [0, 0, 0]);
  return Object.assign(box, { cos, sin, alongM: halfAlongM, acrossM: halfAcrossM, upM: halfUpM });
}
