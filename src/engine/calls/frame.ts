// Written by scripts/kernel-calls.ts from kernels/frame, where each function is described. Do not edit.
import { instantiateKernel } from '../../wasm/instance.js';

interface Exports {
  memory: WebAssembly.Memory;
  multiply(a: number, aRowStride: number, aInnerStride: number, b: number, bStride: number, c: number, cStride: number, rows: number, inner: number, columns: number): void;
  addBins(rows: number, rowCount: number, width: number, turnsPerBin: number, middle: number, out: number): void;
  addSymbols(rows: number, symbols: number, width: number, turnsPerSymbol: number, bins: number, out: number): void;
  sincRows(nodes: number, count: number, centre: number, reach: number, bins: number, width: number, out: number): void;
  peak(samples: number, count: number): number;
  measureLegs(positions: number, velocities: number, count: number, timeS: number, xM: number, yM: number, zM: number, vxMps: number, vyMps: number, vzMps: number, lengths: number, rates: number): void;
  joinLegs(outward: number, back: number, laws: number, gainTurns: number, count: number, turnsPerM: number, secondsPerM: number, referenceM: number, amplitudes: number, turns: number, delays: number, dopplers: number): void;
  survey(amplitudes: number, delays: number, dopplers: number, count: number, out: number): void;
  locate(values: number, count: number, scale: number, period: number, low: number, density: number, intervals: number, middle: number, turns: number, places: number): void;
  turnGains(amplitudes: number, turns: number, count: number, scale: number, gains: number): void;
  listTiles(amplitudes: number, count: number, least: number, sure: number, timePlaces: number, timeShift: number, timeCells: number, binPlaces: number, binShift: number, binCells: number, heads: number, next: number): number;
  projectTile(head: number, next: number, gains: number, count: number, timePlaces: number, timeTable: number, timeShift: number, timeSize: number, binPlaces: number, binTable: number, binShift: number, binWidth: number, oddBins: number, out: number): void;
  heapStart(): number;
}

export function createKernel() {
  const raw = instantiateKernel<Exports>('frame');
  return {
    memory: raw.memory,
    multiply: (given: { a: number; aRowStride: number; aInnerStride: number; b: number; bStride: number; c: number; cStride: number; rows: number; inner: number; columns: number }) =>
      raw.multiply(given.a, given.aRowStride, given.aInnerStride, given.b, given.bStride, given.c, given.cStride, given.rows, given.inner, given.columns),
    addBins: (given: { rows: number; rowCount: number; width: number; turnsPerBin: number; middle: number; out: number }) =>
      raw.addBins(given.rows, given.rowCount, given.width, given.turnsPerBin, given.middle, given.out),
    addSymbols: (given: { rows: number; symbols: number; width: number; turnsPerSymbol: number; bins: number; out: number }) =>
      raw.addSymbols(given.rows, given.symbols, given.width, given.turnsPerSymbol, given.bins, given.out),
    sincRows: (given: { nodes: number; count: number; centre: number; reach: number; bins: number; width: number; out: number }) =>
      raw.sincRows(given.nodes, given.count, given.centre, given.reach, given.bins, given.width, given.out),
    peak: raw.peak,
    measureLegs: (given: { positions: number; velocities: number; count: number; timeS: number; xM: number; yM: number; zM: number; vxMps: number; vyMps: number; vzMps: number; lengths: number; rates: number }) =>
      raw.measureLegs(given.positions, given.velocities, given.count, given.timeS, given.xM, given.yM, given.zM, given.vxMps, given.vyMps, given.vzMps, given.lengths, given.rates),
    joinLegs: (given: { outward: number; back: number; laws: number; gainTurns: number; count: number; turnsPerM: number; secondsPerM: number; referenceM: number; amplitudes: number; turns: number; delays: number; dopplers: number }) =>
      raw.joinLegs(given.outward, given.back, given.laws, given.gainTurns, given.count, given.turnsPerM, given.secondsPerM, given.referenceM, given.amplitudes, given.turns, given.delays, given.dopplers),
    survey: raw.survey,
    locate: (given: { values: number; count: number; scale: number; period: number; low: number; density: number; intervals: number; middle: number; turns: number; places: number }) =>
      raw.locate(given.values, given.count, given.scale, given.period, given.low, given.density, given.intervals, given.middle, given.turns, given.places),
    turnGains: raw.turnGains,
    listTiles: (given: { amplitudes: number; count: number; least: number; sure: number; timePlaces: number; timeShift: number; timeCells: number; binPlaces: number; binShift: number; binCells: number; heads: number; next: number }) =>
      raw.listTiles(given.amplitudes, given.count, given.least, given.sure, given.timePlaces, given.timeShift, given.timeCells, given.binPlaces, given.binShift, given.binCells, given.heads, given.next),
    projectTile: (given: { head: number; next: number; gains: number; count: number; timePlaces: number; timeTable: number; timeShift: number; timeSize: number; binPlaces: number; binTable: number; binShift: number; binWidth: number; oddBins: number; out: number }) =>
      raw.projectTile(given.head, given.next, given.gains, given.count, given.timePlaces, given.timeTable, given.timeShift, given.timeSize, given.binPlaces, given.binTable, given.binShift, given.binWidth, given.oddBins, given.out),
    heapStart: raw.heapStart,
  };
}

export type Kernel = ReturnType<typeof createKernel>;
