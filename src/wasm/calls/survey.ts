// Written by scripts/kernel-calls.ts from kernels/survey, where each function is described. Do not edit.
import { instantiateKernel } from '../../wasm/instance.js';

interface Exports {
  memory: WebAssembly.Memory;
  openBand(subcarriers: number, samplesPerM: number): void;
  addPath(re: number, im: number, excessM: number): void;
  bandPower(): number;
  createBeams(viewpoint: number, walls: number, count: number): number;
  openRuns(): void;
  nextRun(first: number, second: number, mostWalls: number): number;
  lightField(viewpoint: number, field: number, points: number, coreM: number, wallRow: number, beforeM: number): number;
  sharesOf(lit: number): number;
  reset(): void;
  allocate(bytes: number): number;
  usedBytes(): number;
  openPatches(): void;
  sumPatches(first: number, second: number, fading: boolean): number;
  keepLit(viewpoint: number, row: number, lit: number): void;
  diffusePower(): number;
  discretePower(first: number, second: number, known: number, share: number, peakAmplitude: number): number;
  addReflectors(first: number, second: number): void;
  openWorld(wavelengthM: number, reachM: number, hasGround: boolean): void;
  plainLeft(): number;
  twinLeft(): number;
  listed(index: number): number;
  diffractDirect(first: number, second: number): number;
  blockDirect(first: number, second: number): number;
  setMirror(index: number, pxM: number, pyM: number, qxM: number, qyM: number, topM: number, footM: number): void;
  weighRun(first: number, second: number, mirrors: number): boolean;
  createViewpoint(xM: number, yM: number, zM: number, walls: number, wallCount: number, vehicles: number, vehicleCount: number, axis: number, largestM: number, body: number, bodyId: number, patches: number, patchCount: number, reflectors: number, reflectorCount: number): number;
}

export function createKernel() {
  const raw = instantiateKernel<Exports>('survey');
  return {
    memory: raw.memory,
    openBand: raw.openBand,
    addPath: raw.addPath,
    bandPower: raw.bandPower,
    createBeams: raw.createBeams,
    openRuns: raw.openRuns,
    nextRun: raw.nextRun,
    lightField: (given: { viewpoint: number; field: number; points: number; coreM: number; wallRow: number; beforeM: number }) =>
      raw.lightField(given.viewpoint, given.field, given.points, given.coreM, given.wallRow, given.beforeM),
    sharesOf: raw.sharesOf,
    reset: raw.reset,
    allocate: raw.allocate,
    usedBytes: raw.usedBytes,
    openPatches: raw.openPatches,
    sumPatches: raw.sumPatches,
    keepLit: raw.keepLit,
    diffusePower: raw.diffusePower,
    discretePower: raw.discretePower,
    addReflectors: raw.addReflectors,
    openWorld: raw.openWorld,
    plainLeft: raw.plainLeft,
    twinLeft: raw.twinLeft,
    listed: raw.listed,
    diffractDirect: raw.diffractDirect,
    blockDirect: raw.blockDirect,
    setMirror: (given: { index: number; pxM: number; pyM: number; qxM: number; qyM: number; topM: number; footM: number }) =>
      raw.setMirror(given.index, given.pxM, given.pyM, given.qxM, given.qyM, given.topM, given.footM),
    weighRun: raw.weighRun,
    createViewpoint: (given: { xM: number; yM: number; zM: number; walls: number; wallCount: number; vehicles: number; vehicleCount: number; axis: number; largestM: number; body: number; bodyId: number; patches: number; patchCount: number; reflectors: number; reflectorCount: number }) =>
      raw.createViewpoint(given.xM, given.yM, given.zM, given.walls, given.wallCount, given.vehicles, given.vehicleCount, given.axis, given.largestM, given.body, given.bodyId, given.patches, given.patchCount, given.reflectors, given.reflectorCount),
  };
}

export type Kernel = ReturnType<typeof createKernel>;
