/** The built product, as users run it, with the types of its source. */
function built(path: string) {
  // A variable, because Vite would take a template in `import()` for a pattern of its own.
  const specifier = `#dist/${path}.js`;
  return import(specifier);
}

export const {
  createChannelFilter,
  createEngine,
  createWorld,
  floatsPerFrame,
  frameCount,
  frameTimeS,
  resolveScenario,
}: typeof import('../src/index.js') = await built('index');
export const { ProlateClient }: typeof import('../src/client/index.js') = await built('client/index');
export const { connectWithWholeFrames }: typeof import('../src/client/whole-frames.js') =
  await built('client/whole-frames');
export const { createKernel: createChannelKernel }: typeof import('../src/engine/calls/channel.js') =
  await built('engine/calls/channel');
export const { JointFilter }: typeof import('../src/engine/apply/joint-filter.js') =
  await built('engine/apply/joint-filter');
export const { measurePairs }: typeof import('../src/engine/network/measure.js') =
  await built('engine/network/measure');
export const { choosePairs }: typeof import('../src/engine/network/pairs.js') = await built('engine/network/pairs');
export const { LinkFormat }: typeof import('../src/formats/link-formats.js') = await built('formats/link-formats');

// Nothing below is timed: it feeds the peers and sizes the checks.
export const { DEFAULT_TOLERANCE }: typeof import('../src/engine/options.js') = await built('engine/options');
export const { frameStatistics }: typeof import('../src/engine/statistics.js') = await built('engine/statistics');
export const { HEADER_BYTES }: typeof import('../src/formats/wire.js') = await built('formats/wire');
export const { createLink }: typeof import('../src/model/link.js') = await built('model/link');
export const { listPaths }: typeof import('../src/model/paths/list.js') = await built('model/paths/list');
export const { createTracer }: typeof import('../src/model/paths/trace.js') = await built('model/paths/trace');
export const { pathCount }: typeof import('../src/scenario/size.js') = await built('scenario/size');
export const { scenarioWarnings }: typeof import('../src/model/warnings/warnings.js') =
  await built('model/warnings/warnings');
