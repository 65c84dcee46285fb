// Written by scripts/kernel-calls.ts from kernels/convolve, where each function is described. Do not edit.
import { instantiateKernel } from '../../wasm/instance.js';

interface Exports {
  memory: WebAssembly.Memory;
  deinterleave(from: number, to: number, planeBytes: number, parts: number, samples: number): void;
  interleave(from: number, to: number, planeBytes: number, parts: number, samples: number): void;
  amplify(values: number, count: number, gain: number): boolean;
  convolve(coefficients: number, x: number, y: number, planeBytes: number, tx: number, taps: number, samples: number, skipped: number, firstU: number, stepU: number): void;
  toKnotOrder(from: number, to: number, knotBytes: number, frames: number, pairs: number, symbols: number, taps: number): void;
  fitInterval(ring: number, mask: number, first: number, knotBytes: number, coefficients: number, scale: number): number;
  fittedPower(): number;
  addNoise(y: number, planeBytes: number, samples: number, firstIndex: number, key0: number, key1: number, amplitude: number): void;
  firstFreeByte(): number;
}

export function createKernel() {
  const raw = instantiateKernel<Exports>('convolve');
  return {
    memory: raw.memory,
    deinterleave: raw.deinterleave,
    interleave: raw.interleave,
    amplify: raw.amplify,
    convolve: (given: { coefficients: number; x: number; y: number; planeBytes: number; tx: number; taps: number; samples: number; skipped: number; firstU: number; stepU: number }) =>
      raw.convolve(given.coefficients, given.x, given.y, given.planeBytes, given.tx, given.taps, given.samples, given.skipped, given.firstU, given.stepU),
    toKnotOrder: (given: { from: number; to: number; knotBytes: number; frames: number; pairs: number; symbols: number; taps: number }) =>
      raw.toKnotOrder(given.from, given.to, given.knotBytes, given.frames, given.pairs, given.symbols, given.taps),
    fitInterval: (given: { ring: number; mask: number; first: number; knotBytes: number; coefficients: number; scale: number }) =>
      raw.fitInterval(given.ring, given.mask, given.first, given.knotBytes, given.coefficients, given.scale),
    fittedPower: raw.fittedPower,
    addNoise: (given: { y: number; planeBytes: number; samples: number; firstIndex: number; key0: number; key1: number; amplitude: number }) =>
      raw.addNoise(given.y, given.planeBytes, given.samples, given.firstIndex, given.key0, given.key1, given.amplitude),
    firstFreeByte: raw.firstFreeByte,
  };
}

export type Kernel = ReturnType<typeof createKernel>;
