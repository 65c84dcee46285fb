/**
 * The levels of the physical model's links at one instant: SIMD twins of its factors, composed leg by leg.
 * model/sources/physical/survey/ lays out the tables and makes the calls.
 */
export { addPath, bandPower, openBand } from './band';
export { createBeams, nextRun, openRuns } from './beams';
export { lightField, sharesOf } from './lit';
export { allocate, reset, usedBytes } from './memory';
export { diffusePower, keepLit, openPatches, sumPatches } from './patches';
export { addReflectors, discretePower } from './reflectors';
export { listed, openWorld, plainLeft, twinLeft } from './sitting';
export { blockDirect, diffractDirect, setMirror, weighRun } from './specular';
export { createViewpoint } from './viewpoint';
