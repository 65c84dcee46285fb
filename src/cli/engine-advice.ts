import type { FrameRange } from '../engine/options.js';
import type { Scenario } from '../scenario/schema.js';
import { note } from './report.js';

/** From this far apart, `sparse` was at least twice as fast on both highways. */
const APART_S = 0.01;
/** So few frames of a world share too little of a block. */
const FEW_FRAMES = 16;
/** A shorter run is over in about a second anyway. */
const FEWEST_FRAMES = 500;

/** Leads a user who has named no engine to `sparse`, where that would not hand its frames to `dpss`. */
export function adviseEngine(scenario: Scenario, { count, stride }: FrameRange, worlds = 1): void {
  const { environment, radio } = scenario;
  const standAlone = count <= FEW_FRAMES || stride * radio.framePeriodS >= APART_S;
  const onOpenRoad = 'scatterers' in environment && !('buildings' in environment && environment.buildings.length > 0);
  if (!standAlone || worlds * count < FEWEST_FRAMES || !onOpenRoad) return;
  note('note: these frames stand alone, so --engine sparse computes them faster, within the same tolerance.');
}
