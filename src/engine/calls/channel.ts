// Written by scripts/kernel-calls.ts from kernels/channel, where each function is described. Do not edit.
import { instantiateKernel } from '../../wasm/instance.js';

interface Exports {
  memory: WebAssembly.Memory;
  multiply(a: number, aRowStride: number, aInnerStride: number, b: number, bStride: number, c: number, cStride: number, rows: number, inner: number, columns: number): void;
  addRotated(source: number, stride: number, rows: number, bins: number, indices: number, turnsPerIndex: number, turns: number, out: number): void;
  addSinc(weights: number, lengthsM: number, carrierReferenceM: number, delayReferenceM: number, turnsPerM: number, tapsPerM: number, firstTap: number, instants: number, pairs: number, taps: number, samples: number): void;
  addSamples(source: number, lengthsM: number, carrierReferenceM: number, delayReferenceM: number, turnsPerM: number, slopes: number, instants: number, pairs: number, nodes: number, samples: number): void;
  addPath(weights: number, lengthsM: number, carrierReferenceM: number, delayReferenceM: number, turnsPerM: number, slopes: number, instants: number, pairs: number, nodes: number, samples: number): void;
  weightsAt(table: number, rows: number, width: number, timesS: number, instants: number, fromS: number, toS: number, out: number): void;
  addWeighted(weights: number, width: number, values: number, instants: number, out: number): void;
  addFloats(source: number, count: number, out: number): void;
  scaleRows(factors: number, rows: number, instants: number, out: number): void;
  peak(values: number, count: number): number;
  packRows(source: number, rows: number, paddedBins: number, bins: number, scales: number, adds: boolean, out: number): void;
  spreadPath(weights: number, lengthsM: number, carrierReferenceM: number, delayReferenceM: number, turnsPerM: number, pointsPerM: number, origin: number, period: number, pulse: number, instants: number, pairs: number, points: number, grid: number, power: number): void;
  loadGrid(grid: number, stride: number, points: number, shift: number, size: number, work: number): void;
  transform(work: number, size: number, roots: number, block: number): void;
  transformBack(work: number, size: number, roots: number, block: number): void;
  filterAndHalve(work: number, size: number, response: number): void;
  addPicked(work: number, picks: number, bins: number, stride: number, samples: number): void;
  sumMoments(members: number, memberCount: number, txRoutes: number, txCount: number, txMoves: boolean, txScales: number, rxRoutes: number, rxCount: number, rxMoves: boolean, rxScales: number, centreM: number, instants: number, product: boolean, exponent: number, coreM: number, floorM: number, turnsPerM: number, radPerM: number, momentCount: number, power: number): void;
  momentsToSamples(pairs: number, momentCount: number, instants: number, matrix: number, nodes: number, out: number): void;
  lengthsVia(tx: number, rx: number, xM: number, yM: number, zM: number, instants: number, out: number): void;
  lengthsViaRoute(tx: number, rx: number, via: number, instants: number, out: number): void;
  straightRow(startM: number, velocityMps: number, timesS: number, instants: number, out: number): void;
  lengthsDirect(tx: number, rx: number, instants: number, out: number): void;
  expandMirrored(values: number, rows: number, orders: number, coefficients: number, columns: number, near: number, nearStride: number, far: number, farStride: number): void;
  foldRows(values: number, rows: number, columns: number): void;
  pathWeights(lengthsM: number, instants: number, product: boolean, exponent: number, coreM: number, floorM: number, gainRe: number, gainIm: number, scale: number, envelope: number, out: number, power: number): void;
  shadowing(waves: number, count: number, octaves: number, lengthsM: number, instants: number, out: number): void;
  patternRows(pattern: number, from: number, headings: number, boresightCos: number, boresightSin: number, toward: number, towardMoves: boolean, pointStride: number, count: number, instants: number, swept: number, out: number, outStride: number, sights: number): void;
  foldNodes(source: number, stride: number, rows: number, nodes: number, size: number, out: number): void;
  binPhasors(firstBin: number, bins: number, turnsPerBin: number, out: number): void;
  spreadNodes(folded: number, rows: number, parts: number, size: number, width: number, firsts: number, matrix: number, phasors: number, paddedBins: number, bins: number, out: number): void;
  sumTones(dopplersHz: number, gains: number, gainStride: number, count: number, pairs: number, timesS: number, scale: number, turnRe: number, turnIm: number, instants: number, out: number, rowBytes: number, outStride: number): void;
  multiplyGains(a: number, b: number, c: number, partBytes: number, count: number, out: number): number;
  unfoldTaps(sums: number, instants: number, half: number, nodes: number, out: number, outStride: number): void;
  tapPhasors(delayM: number, slopes: number, half: number, out: number): void;
  heapStart(): number;
  clear(at: number, bytes: number): void;
}

export function createKernel() {
  const raw = instantiateKernel<Exports>('channel');
  return {
    memory: raw.memory,
    multiply: (given: { a: number; aRowStride: number; aInnerStride: number; b: number; bStride: number; c: number; cStride: number; rows: number; inner: number; columns: number }) =>
      raw.multiply(given.a, given.aRowStride, given.aInnerStride, given.b, given.bStride, given.c, given.cStride, given.rows, given.inner, given.columns),
    addRotated: (given: { source: number; stride: number; rows: number; bins: number; indices: number; turnsPerIndex: number; turns: number; out: number }) =>
      raw.addRotated(given.source, given.stride, given.rows, given.bins, given.indices, given.turnsPerIndex, given.turns, given.out),
    addSinc: (given: { weights: number; lengthsM: number; carrierReferenceM: number; delayReferenceM: number; turnsPerM: number; tapsPerM: number; firstTap: number; instants: number; pairs: number; taps: number; samples: number }) =>
      raw.addSinc(given.weights, given.lengthsM, given.carrierReferenceM, given.delayReferenceM, given.turnsPerM, given.tapsPerM, given.firstTap, given.instants, given.pairs, given.taps, given.samples),
    addSamples: (given: { source: number; lengthsM: number; carrierReferenceM: number; delayReferenceM: number; turnsPerM: number; slopes: number; instants: number; pairs: number; nodes: number; samples: number }) =>
      raw.addSamples(given.source, given.lengthsM, given.carrierReferenceM, given.delayReferenceM, given.turnsPerM, given.slopes, given.instants, given.pairs, given.nodes, given.samples),
    addPath: (given: { weights: number; lengthsM: number; carrierReferenceM: number; delayReferenceM: number; turnsPerM: number; slopes: number; instants: number; pairs: number; nodes: number; samples: number }) =>
      raw.addPath(given.weights, given.lengthsM, given.carrierReferenceM, given.delayReferenceM, given.turnsPerM, given.slopes, given.instants, given.pairs, given.nodes, given.samples),
    weightsAt: (given: { table: number; rows: number; width: number; timesS: number; instants: number; fromS: number; toS: number; out: number }) =>
      raw.weightsAt(given.table, given.rows, given.width, given.timesS, given.instants, given.fromS, given.toS, given.out),
    addWeighted: raw.addWeighted,
    addFloats: raw.addFloats,
    scaleRows: raw.scaleRows,
    peak: raw.peak,
    packRows: (given: { source: number; rows: number; paddedBins: number; bins: number; scales: number; adds: boolean; out: number }) =>
      raw.packRows(given.source, given.rows, given.paddedBins, given.bins, given.scales, given.adds, given.out),
    spreadPath: (given: { weights: number; lengthsM: number; carrierReferenceM: number; delayReferenceM: number; turnsPerM: number; pointsPerM: number; origin: number; period: number; pulse: number; instants: number; pairs: number; points: number; grid: number; power: number }) =>
      raw.spreadPath(given.weights, given.lengthsM, given.carrierReferenceM, given.delayReferenceM, given.turnsPerM, given.pointsPerM, given.origin, given.period, given.pulse, given.instants, given.pairs, given.points, given.grid, given.power),
    loadGrid: (given: { grid: number; stride: number; points: number; shift: number; size: number; work: number }) =>
      raw.loadGrid(given.grid, given.stride, given.points, given.shift, given.size, given.work),
    transform: raw.transform,
    transformBack: raw.transformBack,
    filterAndHalve: raw.filterAndHalve,
    addPicked: raw.addPicked,
    sumMoments: (given: { members: number; memberCount: number; txRoutes: number; txCount: number; txMoves: boolean; txScales: number; rxRoutes: number; rxCount: number; rxMoves: boolean; rxScales: number; centreM: number; instants: number; product: boolean; exponent: number; coreM: number; floorM: number; turnsPerM: number; radPerM: number; momentCount: number; power: number }) =>
      raw.sumMoments(given.members, given.memberCount, given.txRoutes, given.txCount, given.txMoves, given.txScales, given.rxRoutes, given.rxCount, given.rxMoves, given.rxScales, given.centreM, given.instants, given.product, given.exponent, given.coreM, given.floorM, given.turnsPerM, given.radPerM, given.momentCount, given.power),
    momentsToSamples: (given: { pairs: number; momentCount: number; instants: number; matrix: number; nodes: number; out: number }) =>
      raw.momentsToSamples(given.pairs, given.momentCount, given.instants, given.matrix, given.nodes, given.out),
    lengthsVia: (given: { tx: number; rx: number; xM: number; yM: number; zM: number; instants: number; out: number }) =>
      raw.lengthsVia(given.tx, given.rx, given.xM, given.yM, given.zM, given.instants, given.out),
    lengthsViaRoute: raw.lengthsViaRoute,
    straightRow: raw.straightRow,
    lengthsDirect: raw.lengthsDirect,
    expandMirrored: (given: { values: number; rows: number; orders: number; coefficients: number; columns: number; near: number; nearStride: number; far: number; farStride: number }) =>
      raw.expandMirrored(given.values, given.rows, given.orders, given.coefficients, given.columns, given.near, given.nearStride, given.far, given.farStride),
    foldRows: raw.foldRows,
    pathWeights: (given: { lengthsM: number; instants: number; product: boolean; exponent: number; coreM: number; floorM: number; gainRe: number; gainIm: number; scale: number; envelope: number; out: number; power: number }) =>
      raw.pathWeights(given.lengthsM, given.instants, given.product, given.exponent, given.coreM, given.floorM, given.gainRe, given.gainIm, given.scale, given.envelope, given.out, given.power),
    shadowing: (given: { waves: number; count: number; octaves: number; lengthsM: number; instants: number; out: number }) =>
      raw.shadowing(given.waves, given.count, given.octaves, given.lengthsM, given.instants, given.out),
    patternRows: (given: { pattern: number; from: number; headings: number; boresightCos: number; boresightSin: number; toward: number; towardMoves: boolean; pointStride: number; count: number; instants: number; swept: number; out: number; outStride: number; sights: number }) =>
      raw.patternRows(given.pattern, given.from, given.headings, given.boresightCos, given.boresightSin, given.toward, given.towardMoves, given.pointStride, given.count, given.instants, given.swept, given.out, given.outStride, given.sights),
    foldNodes: (given: { source: number; stride: number; rows: number; nodes: number; size: number; out: number }) =>
      raw.foldNodes(given.source, given.stride, given.rows, given.nodes, given.size, given.out),
    binPhasors: raw.binPhasors,
    spreadNodes: (given: { folded: number; rows: number; parts: number; size: number; width: number; firsts: number; matrix: number; phasors: number; paddedBins: number; bins: number; out: number }) =>
      raw.spreadNodes(given.folded, given.rows, given.parts, given.size, given.width, given.firsts, given.matrix, given.phasors, given.paddedBins, given.bins, given.out),
    sumTones: (given: { dopplersHz: number; gains: number; gainStride: number; count: number; pairs: number; timesS: number; scale: number; turnRe: number; turnIm: number; instants: number; out: number; rowBytes: number; outStride: number }) =>
      raw.sumTones(given.dopplersHz, given.gains, given.gainStride, given.count, given.pairs, given.timesS, given.scale, given.turnRe, given.turnIm, given.instants, given.out, given.rowBytes, given.outStride),
    multiplyGains: (given: { a: number; b: number; c: number; partBytes: number; count: number; out: number }) =>
      raw.multiplyGains(given.a, given.b, given.c, given.partBytes, given.count, given.out),
    unfoldTaps: (given: { sums: number; instants: number; half: number; nodes: number; out: number; outStride: number }) =>
      raw.unfoldTaps(given.sums, given.instants, given.half, given.nodes, given.out, given.outStride),
    tapPhasors: raw.tapPhasors,
    heapStart: raw.heapStart,
    clear: raw.clear,
  };
}

export type Kernel = ReturnType<typeof createKernel>;
