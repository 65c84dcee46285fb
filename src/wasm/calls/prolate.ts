// Written by scripts/kernel-calls.ts from kernels/prolate, where each function is described. Do not edit.
import { instantiateKernel } from '../../wasm/instance.js';

interface Exports {
  memory: WebAssembly.Memory;
  multiply(a: number, b: number, out: number, rows: number, size: number): void;
  invertBeside(matrix: number, size: number): void;
  findSequences(length: number, count: number, cosine: number, scale: number, out: number, scratch: number): void;
  firstFreeByte(): number;
}

export function createKernel() {
  const raw = instantiateKernel<Exports>('prolate');
  return {
    memory: raw.memory,
    multiply: raw.multiply,
    invertBeside: raw.invertBeside,
    findSequences: (given: { length: number; count: number; cosine: number; scale: number; out: number; scratch: number }) =>
      raw.findSequences(given.length, given.count, given.cosine, given.scale, given.out, given.scratch),
    firstFreeByte: raw.firstFreeByte,
  };
}

export type Kernel = ReturnType<typeof createKernel>;
