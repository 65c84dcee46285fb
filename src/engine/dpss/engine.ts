import type { Link } from '../../model/link.js';
import type { Detours } from '../detours.js';
import type { Engine } from '../engine.js';
import type { ResolvedOptions } from '../options.js';
import { createGeometryEngine } from '../reference/geometry.js';
import { type FrameShape, floatsPerFrame } from '../shape.js';
import { Fitter } from './fit/fitter.js';
import { PreciseFrames } from './fit/precise-frames.js';
import { rescaled } from './plan/rescale.js';
import { planTiles } from './plan/tiling.js';

/**
 * The tiles of an ordinary array have nearly one level. Budgeting for the worst would take a 64 × 64 link below
 * float32's rounding, where fits fail their checks, so the worst case is left to a second fitter.
 */
const USUAL_TILE = 1.5;

/**
 * Fits the exact geometry on prolate bases over blocks of many frames, and checks each fit. It counts what it
 * does in slower ways in `detours`.
 * docs/engines.md explains the method, and docs/architecture.md follows a frame through these files.
 */
export function createDpssEngine(given: Link, options: ResolvedOptions, shape: FrameShape, detours: Detours): Engine {
  const { link, factor } = rescaled(given, options.components);
  const plans = planTiles(link, options, shape);
  const pairs = plans.map(({ rectangle: { rx, tx } }) => rx.count * tx.count);
  const uneven = plans.some((plan) => plan.uneven);
  const crossed = [link.tx, link.rx].some(({ elements }) =>
    elements.some(({ slantRad }) => slantRad !== elements[0].slantRad),
  );
  const strongestPair = uneven ? Math.sqrt(Math.max(...pairs)) : 1;
  // A tile holds its error to its own level, which is this far above the link's if the power is all in that tile.
  const allInOne = Math.sqrt((shape.rx * shape.tx) / Math.min(...pairs));
  const fitters = (allInOne > USUAL_TILE && !uneven && !crossed ? [USUAL_TILE, allInOne] : [allInOne]).map(
    (strongestTile) => new Fitter(link, options, shape, plans, { strongestPair, strongestTile }),
  );
  let precise: PreciseFrames | undefined;
  let direct: Engine | undefined;
  const floats = floatsPerFrame(shape);
  const unscaled = options.normalize === 'power' ? 1 : 1 / factor;

  function fitted(frame: number, out: Float32Array, offset: number): boolean {
    for (const fitter of fitters) {
      const verdict = fitter.render(frame, out, offset);
      if (verdict === 'written') return true;
      if (verdict === 'uneven') continue;
      if (verdict === 'unbounded') return false;
      const { cell, halfBandRadPerS } = fitter.sharedRun();
      precise ??= new PreciseFrames(link, options, shape, detours);
      return precise.render(frame, cell, halfBandRadPerS, out.subarray(offset));
    }
    return false;
  }

  return {
    shape,
    detours,
    render({ start, count, stride }, out) {
      for (let k = 0; k < count; k++) {
        const frame = start + k * stride;
        if (fitted(frame, out, k * floats)) {
          if (unscaled !== 1) for (let at = k * floats; at < (k + 1) * floats; at++) out[at] *= unscaled;
          continue;
        }
        detours.fallBack(shape.symbols);
        direct ??= createGeometryEngine(given, options, shape);
        direct.render({ start: frame, count: 1, stride: 1 }, out.subarray(k * floats));
      }
    },
  };
}
