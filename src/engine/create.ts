import { createLink, type Link } from '../model/link.js';
import type { World } from '../model/world.js';
import { Detours } from './detours.js';
import { createDpssEngine } from './dpss/engine.js';
import type { Engine } from './engine.js';
import { joinEngines, jointShape } from './joint.js';
import { type JointOptions, type ResolvedJoint, resolveJoint, resolveJointRange } from './joint-options.js';
import type { ResolvedOptions } from './options.js';
import { createDpssFrameEngine } from './paper/engine.js';
import { createGeometryEngine } from './reference/geometry.js';
import { createSoceEngine } from './reference/soce.js';
import { type FrameShape, floatsPerFrame } from './shape.js';
import { createSparseEngine } from './sparse/engine.js';

const FACTORIES = {
  dpss: createDpssEngine,
  sparse: createSparseEngine,
  'dpss-frame': createDpssFrameEngine,
  soce: createSoceEngine,
  geometry: createGeometryEngine,
};

/**
 * The engine for a link of a world, or for those from several nodes to several. It refuses frames outside the scenario or a track.
 * @throws InputError
 */
export function createEngine(world: World, engineOptions: JointOptions = {}): Engine {
  const options = resolveJoint(world.scenario, engineOptions);
  const shape = jointShape(world, options);
  const engine = jointEngineFor(world, options, shape);
  return {
    shape,
    detours: engine.detours,
    render(wanted, out) {
      const range = resolveJointRange(world.scenario, options, wanted);
      const floats = range.count * floatsPerFrame(shape);
      if (out.length < floats) throw new RangeError(`These frames need ${floats} floats; the array has ${out.length}.`);
      engine.render(range, out);
    },
  };
}

/** For options that are already checked. */
export function jointEngineFor(
  world: World,
  options: ResolvedJoint,
  shape: FrameShape,
  detours = new Detours(),
): Engine {
  return joinEngines(world, options, shape, (link, own) =>
    engineFor(createLink(world, link.tx, link.rx), link, own, detours),
  );
}

/** An engine that checks nothing. */
export function engineFor(link: Link, options: ResolvedOptions, shape: FrameShape, detours = new Detours()): Engine {
  return FACTORIES[options.engine](link, options, shape, detours);
}
