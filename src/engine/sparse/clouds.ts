import { PATTERN_PER_RAD } from '../../model/antennas/pattern.js';
import type { Cloud } from '../../model/paths/path-source.js';
import { CORNER_M, COURSE_BYTES, ERROR_POWER, NEARNESS, POWER, POWER_SLOPE } from '../kernels/sparse/layout.js';
import type { Band } from './band.js';
import { type Beams, MOST_SWEEP_RAD, rowBytesOf } from './beam.js';
import { type Ends, MOST_NEARNESS } from './course.js';
import { MOST_MOMENTS, momentsError } from './series.js';
import type { Workspace } from './workspace.js';

/** The matrices that sum the moments are made for whole multiples of this. */
const TURN_STEP_RAD = 1 / 32;

/** Whether the kernel has a twin for all that weighs a cloud's paths. */
export function hasTwin({ factors }: Cloud): boolean {
  return factors.length === 0 || (factors.length === 1 && factors[0].fade !== undefined);
}

/** The clouds between two elements during a piece, as the moments of their paths on the grid. */
export class CloudSum {
  /** The most that a path's phase turns, and the part of its chirp that the ends' own curves make. */
  readonly turnRad: number;
  private readonly curveRad: number;
  /** 0 without clouds, and past `MOST_MOMENTS` if the piece is too long. */
  readonly moments: number = 0;
  private readonly travelM: number;
  private steepest = 0;

  /** The series of a plain tone is held to `error`. */
  constructor(
    private readonly clouds: readonly Cloud[],
    private readonly ends: Ends & Beams,
    private readonly band: Band,
    private readonly workspace: Workspace,
    error: number,
  ) {
    const { tx, rx } = ends;
    const radPerM = clouds.length > 0 ? band.radPerM : 0;
    this.travelM = tx.slopeM + rx.slopeM + tx.curveM + rx.curveM;
    this.turnRad = Math.ceil((radPerM * (tx.slopeM + rx.slopeM)) / TURN_STEP_RAD) * TURN_STEP_RAD;
    this.curveRad = radPerM * (tx.curveM + rx.curveM);
    if (clouds.length === 0) return;
    this.moments = this.travelM + this.beamsTurnRad > 0 ? 4 : 2;
    while (this.moments <= MOST_MOMENTS && !(momentsError(this.turnRad, 0, this.curveRad, this.moments) <= error))
      this.moments += 2;
  }

  add(originM: number): void {
    const { band, travelM, workspace } = this;
    const { kernel, heap, courses, momentPlanes, figures } = workspace;
    const { tx, rx, txReference, rxReference, apart, txBeam, rxBeam } = this.ends;
    tx.write(heap, courses);
    rx.write(heap, courses + COURSE_BYTES);
    txReference.write(heap, courses + 2 * COURSE_BYTES);
    rxReference.write(heap, courses + 3 * COURSE_BYTES);
    const travelRad = band.radPerM * travelM;
    const curveShare = Math.max(tx.curveM / (tx.slopeM + tx.curveM || 1), rx.curveM / (rx.slopeM + rx.curveM || 1));
    const bendM = txReference.curveM + rxReference.curveM + apart.bendM;
    const fadeTravelM = txReference.slopeM + rxReference.slopeM + apart.travelM + bendM;
    // A pattern's growth is scaled with the frequency like any other, and the series was not made for it.
    const slopeShare = txBeam || rxBeam ? band.edgeShare + momentsError(this.turnRad, 0.01, 0, this.moments) / 0.01 : 0;
    for (const { points, spreading, factors } of this.clouds) {
      const { product, exponent, coreM, floorM } = spreading;
      const fade = factors[0]?.fade;
      this.steepest = Math.max(this.steepest, exponent / 2);
      kernel.addCloud({
        points: workspace.quadsOf(points),
        quads: Math.ceil(points.members.length / 4),
        courses,
        apart: tx !== txReference || rx !== rxReference,
        product,
        exponent,
        coreM,
        floorM,
        fadeEndM: fade ? apart.lengthM + fade.endM : 0,
        fadeRateM: apart.rateM,
        fadeWidthM: fade?.widthM ?? 0,
        fadeRad: fade ? (Math.PI * fadeTravelM) / (2 * fade.widthM) : 0,
        edgeShare: band.edgeShare + bendM / (2 * fadeTravelM || 1),
        // Time is scaled with the frequency, which is right for the Doppler shift but not for the growth and the chirp.
        // The rest are the second term of the amplitude's logarithm, and the third of the phase.
        linearError: ((band.edgeShare + curveShare / 2) * exponent + band.edgeShare * travelRad + this.curveRad) / 2,
        squareError: exponent / 4 + travelRad / 5,
        txRows: txBeam?.toward(points) ?? 0,
        rxRows: rxBeam?.toward(points) ?? 0,
        rowBytes: rowBytesOf(points),
        slopeShare,
        turnsPerM: band.turnsPerM,
        originM,
        rowsPerM: band.rowsPerM,
        moments: this.moments,
        planes: momentPlanes,
        figures,
      });
    }
  }

  /** The rest holds once they are added. This is false where an end passes a point too closely, or a length crosses its floor. */
  get isSmooth(): boolean {
    const { workspace, clouds, ends } = this;
    if (ends.apart.nearness > MOST_NEARNESS && clouds.some(({ factors }) => factors.length > 0)) return false;
    const sweepRad = this.beamsTurnRad + workspace.figure(NEARNESS);
    if (clouds.length > 0 && (ends.txBeam || ends.rxBeam) && sweepRad > MOST_SWEEP_RAD) return false;
    return workspace.figure(NEARNESS) <= MOST_NEARNESS && workspace.figure(CORNER_M) >= this.travelM;
  }

  private get beamsTurnRad(): number {
    return Math.max(this.ends.txBeam?.heading.turnRad ?? 0, this.ends.rxBeam?.heading.turnRad ?? 0);
  }

  /** Of the spreading alone. */
  private get growth(): number {
    return this.steepest * this.workspace.figure(NEARNESS);
  }

  /** The half bandwidth but for the chirp. */
  get bandRad(): number {
    const patterned = this.ends.txBeam || this.ends.rxBeam;
    const sweepRad = patterned ? this.beamsTurnRad + this.workspace.figure(NEARNESS) : 0;
    return this.turnRad + this.growth + PATTERN_PER_RAD * sweepRad;
  }

  get chirpRad(): number {
    return this.curveRad + this.band.radPerM * this.travelM * this.workspace.figure(NEARNESS);
  }

  get power(): number {
    return this.workspace.figure(POWER);
  }

  get leastPower(): number {
    return Math.max(0, this.power - Math.abs(this.workspace.figure(POWER_SLOPE)));
  }

  /** The root of the paths' summed squared errors. */
  get error(): number {
    if (this.moments === 0) return 0;
    const series = momentsError(this.turnRad, this.growth, this.chirpRad, this.moments);
    const shared = series + (this.band.edgeShare * this.curveRad) / 2;
    return Math.sqrt(this.workspace.figure(ERROR_POWER)) + shared * Math.sqrt(this.power);
  }
}
