import type { Link } from '../../model/link.js';
import type { Detours } from '../detours.js';
import { createDpssEngine } from '../dpss/engine.js';
import type { Engine } from '../engine.js';
import type { ResolvedOptions } from '../options.js';
import { type FrameShape, floatsPerFrame } from '../shape.js';
import { LoneFrames } from './frames.js';
import { Workspace } from './workspace.js';

/**
 * Computes each frame on its own, in one pass over the paths, and hands those for which it has no quick way to `dpss`.
 * docs/engines.md explains the method.
 */
export function createSparseEngine(link: Link, options: ResolvedOptions, shape: FrameShape, detours: Detours): Engine {
  const { source } = link;
  if (source.course === 'tones') return createDpssEngine(link, options, shape, detours);
  const frames = new LoneFrames(link, source, options, shape);
  const floats = floatsPerFrame(shape);
  let dense: Engine | undefined;
  return {
    shape,
    detours,
    render({ start, count, stride }, out) {
      for (let k = 0; k < count; k++) {
        const frame = start + k * stride;
        if (Workspace.lend((workspace) => frames.render(frame, workspace, out, k * floats))) continue;
        dense ??= createDpssEngine(link, options, shape, detours);
        dense.render({ start: frame, count: 1, stride: 1 }, out.subarray(k * floats));
      }
    },
  };
}
