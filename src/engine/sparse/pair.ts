import type { PathSets } from '../../model/paths/path-source.js';
import {
  CORNER_M,
  FIGURES,
  FINAL_CELL,
  FIRST_CELL,
  GRID_IM,
  GRID_RE,
  POWER,
  POWER_CURVE,
  POWER_SLOPE,
  SPLINE_SUM,
  SUM_IM,
  SUM_RE,
} from '../kernels/sparse/layout.js';
import type { Band } from './band.js';
import type { Beams } from './beam.js';
import { CloudSum } from './clouds.js';
import { type Ends, Gap, MOST_NEARNESS } from './course.js';
import type { NestedOutlines } from './outlines.js';
import { RaySum } from './rays.js';
import { instantsError, MOST_INSTANTS, MOST_MOMENTS } from './series.js';
import type { Strand } from './strand.js';
import { instantPlaces, Transform } from './transform.js';
import type { Workspace } from './workspace.js';

/** The shares of the tolerance that the series aim at: on a plain tone, and for all rays together. */
const TONE_SHARE = 1 / 32;
const ENVELOPE_SHARE = 1 / 4;
const INSTANTS_SHARE = 1 / 16;
/** What float32 leaves of a response, and what the moments add to that for each unit of exp(ν). */
const ROUNDING = 4e-7;
const MOMENT_ROUNDING = 6e-8;
/** The unrelated errors of many paths add to no more than this many times their root sum of squares. */
const CREST = 3;
/** The grid's sum is one sample of its rounding, which is large only where many paths lie in phase. */
const DRIFT_MARGIN = 4;

/** A shorter piece may do, or nothing will. */
export type Refusal = 'too long' | 'unfit';

export interface PairSum {
  /** The least that the paths' summed power is during the piece. */
  readonly leastPower: number;
  /** The largest error of a sample, and the part of it that a shorter piece would have too. */
  readonly error: number;
  readonly steadyError: number;
}

export interface Setting {
  readonly band: Band;
  readonly bins: number;
  readonly tolerance: number;
  readonly delaysFromLos: boolean;
  /** Strands that each sum fills anew, since making them costs as much as using them. */
  readonly spare: Strand[];
}

/** The most that a cloud's path may turn in half a piece, beyond which its moments cancel too much for float32. */
export function mostTurnRad(tolerance: number): number {
  return Math.min(3, Math.log((TONE_SHARE * tolerance) / MOMENT_ROUNDING));
}

/** Writes one element pair's symbols of a piece, and adds their mean power to `meanPower` if that is given. */
export function sumPair(
  { rays, clouds }: PathSets,
  ends: Ends & Beams,
  outlines: NestedOutlines,
  { band, bins, tolerance, delaysFromLos, spare }: Setting,
  workspace: Workspace,
  out: Float32Array,
  offset: number,
  meanPower?: Float64Array,
): PairSum | Refusal {
  const { piece, tx, rx, txReference, rxReference } = ends;
  const { symbols } = piece;
  const { kernel, heap, figures } = workspace;
  const reference = delaysFromLos ? ends.apart : undefined;
  if (reference && reference.nearness > MOST_NEARNESS) return 'too long';
  const cloudSum = new CloudSum(clouds, ends, band, workspace, TONE_SHARE * tolerance);
  const { moments, turnRad } = cloudSum;
  if (moments > MOST_MOMENTS || turnRad > mostTurnRad(tolerance)) return 'too long';
  const raySum = new RaySum(rays, ends, band, workspace, outlines, spare);
  if (!raySum.isSmooth) return 'too long';

  // No path is shorter than the direct line.
  const direct = new Gap(tx, rx);
  const originM = direct.lengthM - direct.travelM - 1 / band.rowsPerM;
  for (let k = 0; k < FIGURES; k++) heap.f64[figures / 8 + k] = 0;
  heap.f64[figures / 8 + FIRST_CELL] = heap.f64[figures / 8 + CORNER_M] = Infinity;
  heap.f64[figures / 8 + FINAL_CELL] = -Infinity;
  cloudSum.add(originM);
  raySum.fit(cloudSum.power, ENVELOPE_SHARE * tolerance);
  const level = Math.sqrt(cloudSum.power + raySum.power);

  const referenceRad = reference ? referenceBandRad(reference, band) : 0;
  const cloudError = (instants: number) =>
    moments > 0 ? instantsError(cloudSum.bandRad + referenceRad, cloudSum.chirpRad, instants) : 0;
  let instants = 1;
  while (instants <= MOST_INSTANTS && !(cloudError(instants) <= TONE_SHARE * tolerance)) instants++;
  instants = Math.min(symbols, raySum.instantsFor(instants, INSTANTS_SHARE * tolerance * level, referenceRad));
  const holds = instants <= MOST_INSTANTS && cloudSum.isSmooth;
  if (holds) {
    const bytes = 24 * (raySum.count + 1) * instants;
    const terms = heap.allocate(bytes);
    raySum.write(instantPlaces(instants, symbols), heap.f64, terms / 8);
    const { turnsPerM, rowsPerM } = band;
    const planes = workspace.instantPlanes;
    kernel.addRays({ terms, rays: raySum.count, instants, turnsPerM, originM, rowsPerM, planes, figures });
    heap.release(terms, bytes);
  }
  const contents = { moments, turnRad, instants: holds ? instants : 0, symbols, originM, reference };
  const transform = new Transform(workspace, band, contents);
  const peak = holds ? transform.write(bins, out, offset) : undefined;
  transform.release();
  if (peak === undefined) return holds ? 'unfit' : 'too long';

  for (let symbol = 0; meanPower && symbol < symbols; symbol++) {
    const x = piece.placeOf(symbol);
    const ofClouds = workspace.figure(POWER) + x * (workspace.figure(POWER_SLOPE) + x * workspace.figure(POWER_CURVE));
    meanPower[piece.first + symbol] += ofClouds + raySum.meanPower(x);
  }

  const crest = Math.max(peak, CREST * level);
  const drift = Math.hypot(
    workspace.figure(GRID_RE) / SPLINE_SUM - workspace.figure(SUM_RE),
    workspace.figure(GRID_IM) / SPLINE_SUM - workspace.figure(SUM_IM),
  );
  const steadyError = Math.max(crest * (band.gridError + ROUNDING), DRIFT_MARGIN * drift);
  const strayRad =
    band.radPerM * (tx.strayM + rx.strayM) +
    (reference ? band.edgeRadPerM * (txReference.strayM + rxReference.strayM) : 0);
  const interpolated = instants < symbols ? cloudError(instants) * crest + INSTANTS_SHARE * tolerance * level : 0;
  const ofClouds = cloudSum.error + MOMENT_ROUNDING * Math.exp(turnRad) * Math.sqrt(cloudSum.power);
  const error = steadyError + crest * (strayRad + ofClouds / (level || 1)) + raySum.error + interpolated;
  return { leastPower: cloudSum.leastPower + raySum.leastPower, error, steadyError };
}

/** The half bandwidth that the delay reference adds at the band's edge. */
function referenceBandRad({ travelM, bendM }: Gap, { edgeRadPerM, middleTurnsPerM }: Band): number {
  const radPerM = edgeRadPerM + 2 * Math.PI * Math.abs(middleTurnsPerM);
  return radPerM * travelM + Math.sqrt(2 * radPerM * bendM);
}
