import { PATTERN_PER_RAD } from '../../model/antennas/pattern.js';
import { ratio } from '../../model/factors/smooth.js';
import type { Beam } from './beam.js';
import { type Course, Gap } from './course.js';

/** Rounding counts as this many times as much travel, since along no length at all it alone decides the direction. */
const STRAY_WEIGHT = 1e6;

const [fromM, toM] = [new Float64Array(3), new Float64Array(3)];

/** A beam that looks along one leg of a ray. */
export class Sight {
  /** The half bandwidth of its amplitude, and the error that the pattern's kinks leave in that. */
  readonly bandRad: number;
  readonly error: number;
  /** Of the amplitudes so far. */
  largest = 0;
  private azimuthRad = 0;
  private elevationRad = 0;

  constructor(
    private readonly beam: Beam,
    private readonly from: Course,
    private readonly to: Course,
  ) {
    const gap = new Gap(from, to);
    const travelM = gap.travelM + STRAY_WEIGHT * (from.strayM + to.strayM);
    const { turnRad } = beam.heading;
    // A pattern is not smooth straight up or down, so only level distance is clear.
    this.bandRad = PATTERN_PER_RAD * (ratio(travelM, Math.hypot(to.x - from.x, to.y - from.y) - travelM) + turnRad);
    const sweepRad = ratio(travelM, gap.lengthM - travelM) + turnRad;
    this.look(0);
    this.error = beam.pattern.samplingError(this.azimuthRad, this.elevationRad, sweepRad, sweepRad);
  }

  amplitude(x: number): number {
    this.look(x);
    const amplitude = this.beam.pattern.amplitude(this.azimuthRad, this.elevationRad);
    this.largest = Math.max(this.largest, amplitude);
    return amplitude;
  }

  private look(x: number): void {
    this.from.at(x, fromM);
    this.to.at(x, toM);
    const [east, north] = [toM[0] - fromM[0], toM[1] - fromM[1]];
    this.azimuthRad = Math.atan2(north, east) - this.beam.boresightRad(x);
    this.elevationRad = Math.atan2(toM[2] - fromM[2], Math.sqrt(east * east + north * north));
  }
}
