// Written by scripts/kernel-calls.ts from kernels/sparse, where each function is described. Do not edit.
import { instantiateKernel } from '../../wasm/instance.js';

interface Exports {
  memory: WebAssembly.Memory;
  patternRows(pattern: number, from: number, headings: number, boresightCos: number, boresightSin: number, toward: number, towardMoves: boolean, pointStride: number, count: number, instants: number, swept: number, out: number, outStride: number, sights: number): void;
  multiply(a: number, aRowStride: number, aInnerStride: number, b: number, bStride: number, c: number, cStride: number, rows: number, inner: number, columns: number): void;
  scaleMoments(cosines: number, sines: number, moments: number, half: number, shares: number, out: number): void;
  joinBins(cosines: number, sines: number, clouds: number, instants: number, half: number, turnsPerM: number, phases: number, above: number, below: number, stride: number): number;
  addCloud(points: number, quads: number, courses: number, apart: boolean, product: boolean, exponent: number, coreM: number, floorM: number, fadeEndM: number, fadeRateM: number, fadeWidthM: number, fadeRad: number, edgeShare: number, linearError: number, squareError: number, txRows: number, rxRows: number, rowBytes: number, slopeShare: number, turnsPerM: number, originM: number, rowsPerM: number, moments: number, planes: number, figures: number): void;
  addRays(terms: number, rays: number, instants: number, turnsPerM: number, originM: number, rowsPerM: number, planes: number, figures: number): void;
  foldGrid(momentPlanes: number, moments: number, instantPlanes: number, instants: number, firstRow: number, pairs: number, sums: number, differences: number, figures: number): void;
  sumWaves(waves: number, quads: number, lengthM: number): number;
  heapStart(): number;
}

export function createKernel() {
  const raw = instantiateKernel<Exports>('sparse');
  return {
    memory: raw.memory,
    patternRows: (given: { pattern: number; from: number; headings: number; boresightCos: number; boresightSin: number; toward: number; towardMoves: boolean; pointStride: number; count: number; instants: number; swept: number; out: number; outStride: number; sights: number }) =>
      raw.patternRows(given.pattern, given.from, given.headings, given.boresightCos, given.boresightSin, given.toward, given.towardMoves, given.pointStride, given.count, given.instants, given.swept, given.out, given.outStride, given.sights),
    multiply: (given: { a: number; aRowStride: number; aInnerStride: number; b: number; bStride: number; c: number; cStride: number; rows: number; inner: number; columns: number }) =>
      raw.multiply(given.a, given.aRowStride, given.aInnerStride, given.b, given.bStride, given.c, given.cStride, given.rows, given.inner, given.columns),
    scaleMoments: (given: { cosines: number; sines: number; moments: number; half: number; shares: number; out: number }) =>
      raw.scaleMoments(given.cosines, given.sines, given.moments, given.half, given.shares, given.out),
    joinBins: (given: { cosines: number; sines: number; clouds: number; instants: number; half: number; turnsPerM: number; phases: number; above: number; below: number; stride: number }) =>
      raw.joinBins(given.cosines, given.sines, given.clouds, given.instants, given.half, given.turnsPerM, given.phases, given.above, given.below, given.stride),
    addCloud: (given: { points: number; quads: number; courses: number; apart: boolean; product: boolean; exponent: number; coreM: number; floorM: number; fadeEndM: number; fadeRateM: number; fadeWidthM: number; fadeRad: number; edgeShare: number; linearError: number; squareError: number; txRows: number; rxRows: number; rowBytes: number; slopeShare: number; turnsPerM: number; originM: number; rowsPerM: number; moments: number; planes: number; figures: number }) =>
      raw.addCloud(given.points, given.quads, given.courses, given.apart, given.product, given.exponent, given.coreM, given.floorM, given.fadeEndM, given.fadeRateM, given.fadeWidthM, given.fadeRad, given.edgeShare, given.linearError, given.squareError, given.txRows, given.rxRows, given.rowBytes, given.slopeShare, given.turnsPerM, given.originM, given.rowsPerM, given.moments, given.planes, given.figures),
    addRays: (given: { terms: number; rays: number; instants: number; turnsPerM: number; originM: number; rowsPerM: number; planes: number; figures: number }) =>
      raw.addRays(given.terms, given.rays, given.instants, given.turnsPerM, given.originM, given.rowsPerM, given.planes, given.figures),
    foldGrid: (given: { momentPlanes: number; moments: number; instantPlanes: number; instants: number; firstRow: number; pairs: number; sums: number; differences: number; figures: number }) =>
      raw.foldGrid(given.momentPlanes, given.moments, given.instantPlanes, given.instants, given.firstRow, given.pairs, given.sums, given.differences, given.figures),
    sumWaves: raw.sumWaves,
    heapStart: raw.heapStart,
  };
}

export type Kernel = ReturnType<typeof createKernel>;
