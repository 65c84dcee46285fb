import type { ResolvedJoint } from '../engine/joint-options.js';
import type { FrameRange } from '../engine/options.js';
import { linksOf } from '../scenario/joint-ends.js';
import { linkEnds } from '../scenario/link-ends.js';
import type { Scenario } from '../scenario/schema.js';
import { note } from './report.js';

/** From this far apart, `sparse` was at least twice as fast on both highways. */
const APART_S = 0.01;
/** So few frames of a world share too little of a block. */
const FEW_FRAMES = 16;
/** A shorter run is over in about a second anyway. */
const FEWEST_FRAMES = 500;

/** Leads a user who has named no engine to `sparse`, where that would not hand its frames to `dpss`. */
export function adviseEngine(
  scenario: Scenario,
  options: ResolvedJoint,
  { count, stride }: FrameRange,
  worlds = 1,
): void {
  const { environment, radio } = scenario;
  const standAlone = count <= FEW_FRAMES || stride * radio.framePeriodS >= APART_S;
  const onOpenRoad = 'scatterers' in environment && !('buildings' in environment && environment.buildings.length > 0);
  if (!standAlone || worlds * count < FEWEST_FRAMES || !onOpenRoad) return;
  const ends = linksOf(options).flatMap(({ tx, rx }) => linkEnds(scenario, tx, rx));
  if (ends.some(({ antennas }) => antennas.some(({ pattern }) => pattern !== 'isotropic'))) return;
  note('note: these frames stand alone, so --engine sparse computes them faster, within the same tolerance.');
}
