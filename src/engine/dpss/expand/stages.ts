/** The steps from a block's coefficients down to a frame's, and their matrices. */
import type { ProlateBasis } from '../../../prolate/basis.js';
import { sizeRange } from '../../../prolate/ladder.js';
import type { Band } from '../fit/band.js';
import { durationS } from '../plan/timeline.js';
import type { Workspace } from '../workspace.js';

const PART_SIZES = sizeRange(2, 64, 2);
const SPAN_FRAMES = [2, 4, 8, 16];
/** What a stage spends on a float beside its products, in multiplications. */
const STORING_COST = 1;
/** Coefficients beyond this do not stay in a core's cache, and cost this many times as much to read. */
const [CACHED_BYTES, UNCACHED_COST] = [2 ** 19, 1.6];
/** Of the narrowest row that the kernel expands. */
const FEWEST_NODES = 8;

/** Divides a run of frames into equal parts, and takes its coefficients to theirs. */
export interface Stage {
  readonly parts: number;
  /** Of the run's basis. */
  readonly size: number;
  /** A part's coefficients, or else its symbols. */
  readonly rows: number;
  readonly givesSymbols: boolean;
  /** Address of [part of the first half][row][order]. The other parts are their mirror images. */
  readonly matrices: number;
}

export interface Expansion {
  readonly halfBandRadPerS: number;
  readonly stages: Stage[];
  /** Whether the stages work on folded nodes, and each frame's rows are spread to the bins after them. */
  readonly late: boolean;
  /** The size of a frame's basis, or 0 if the last stage gives the symbols; and the address of its `symbolMatrix`. */
  readonly frameSize: number;
  readonly toSymbols: number;
}

/** Parts of so many frames, with bases of this size, or with their symbols if that is 0. */
type Step = readonly [frames: number, size: number];

/**
 * The cheapest way to single frames: in one step, or by way of spans of a few, whose bases are smaller than the block's.
 * A wide band has far fewer nodes than bins, so it may go that way as nodes.
 */
export function planExpansion(
  frames: number,
  size: number,
  halfBandRadPerS: number,
  { nodes, folding }: Band,
  workspace: Workspace,
): Expansion {
  const { ladder, shape, paddedBins } = workspace;
  const { symbols } = shape;
  const sizeFor = (count: number) =>
    ladder.sizeFor((halfBandRadPerS * durationS(count, workspace.scenario)) / 2, PART_SIZES);
  const spans = SPAN_FRAMES.filter((span) => frames % (2 * span) === 0).map((span): Step => [span, sizeFor(span)]);
  const lasts = [...new Set([0, sizeFor(1)])]
    .filter((frameSize) => frameSize < symbols)
    .map((frameSize): Step => [1, frameSize]);
  const ways = lasts.flatMap((last) => [[last], ...spans.filter((span) => span[1] > 0).map((span) => [span, last])]);
  // A lone frame's own basis will do, unless a smaller one that is not checked pays for its stage.
  if (frames === 1) ways.unshift([]);
  const perBin = 8 * size * paddedBins * shape.rx * shape.tx > CACHED_BYTES ? UNCACHED_COST : 1;
  const canWait = folding !== undefined && nodes.count >= FEWEST_NODES;

  // In multiplications for each float of a frame's row.
  let best = { steps: ways[0], late: false, cost: Number.POSITIVE_INFINITY };
  for (const steps of ways) {
    let [rows, inStages] = [size, 0];
    for (const [partFrames, partSize] of steps) {
      inStages += ((rows / Math.min(2, frames) + STORING_COST) * (partSize || symbols)) / partFrames;
      rows = partSize || symbols;
    }
    const toSymbols = ((steps.at(-1)?.[1] ?? size) / 2) * symbols;
    const early = ((folding?.cost ?? 0) * size) / frames + perBin * inStages;
    const late =
      canWait && steps.length > 0
        ? (inStages * nodes.count) / paddedBins + folding.cost * rows
        : Number.POSITIVE_INFINITY;
    const cost = Math.min(early, late) + toSymbols;
    if (cost < best.cost) best = { steps, late: late < early, cost };
  }
  const runs: Step[] = [[frames, size], ...best.steps];
  const stages = best.steps.map((step, k) => stage(...runs[k], ...step, workspace));
  const [, frameSize] = runs[stages.length];
  const toSymbols = frameSize && symbolMatrix(frameSize, workspace);
  return { halfBandRadPerS, stages, late: best.late, frameSize, toSymbols };
}

/** Address of [symbol of the first half][order], for a frame's own basis. */
function symbolMatrix(size: number, workspace: Workspace): number {
  const { ladder } = workspace;
  const { symbols } = workspace.shape;
  return workspace.constant(`symbols ${size}`, () => {
    const matrix = new Float32Array(((symbols + 1) >> 1) * size);
    for (let symbol = 0; 2 * symbol < symbols; symbol++)
      matrix.set(ladder.basis(size).sequencesAt((2 * symbol) / (symbols - 1) - 1), symbol * size);
    return matrix;
  });
}

/** A `partSize` of 0 gives the symbols of single frames. */
function stage(frames: number, size: number, partFrames: number, partSize: number, workspace: Workspace): Stage {
  const { ladder, shape } = workspace;
  const matrices = workspace.constant(`stage ${frames} ${size} ${partFrames} ${partSize}`, () =>
    partMatrices(frames, ladder.basis(size), partFrames, partSize ? ladder.basis(partSize) : undefined, workspace),
  );
  return { parts: frames / partFrames, size, rows: partSize || shape.symbols, givesSymbols: partSize === 0, matrices };
}

function partMatrices(
  frames: number,
  basis: ProlateBasis,
  partFrames: number,
  own: ProlateBasis | undefined,
  workspace: Workspace,
): Float32Array {
  const { framePeriodS, symbolPeriodS, symbolsPerFrame } = workspace.scenario.radio;
  const halfS = durationS(frames, workspace.scenario) / 2;
  const rows = own?.size ?? symbolsPerFrame;
  const offsetsS = Array.from({ length: rows }, (_, row) =>
    own ? ((own.nodes[row] + 1) * durationS(partFrames, workspace.scenario)) / 2 : row * symbolPeriodS,
  );
  const parts = Math.ceil(frames / partFrames / 2);
  const matrices = new Float32Array(parts * rows * basis.size);
  for (let part = 0, at = 0; part < parts; part++) {
    const fromS = part * partFrames * framePeriodS;
    const values = offsetsS.map((offsetS) => basis.sequencesAt((fromS + offsetS) / halfS - 1));
    for (let row = 0; row < rows; row++) {
      for (let order = 0; order < basis.size; order++) {
        let sum = own ? 0 : values[row][order];
        for (let node = 0; own && node < rows; node++) sum += own.fit[row * rows + node] * values[node][order];
        matrices[at++] = sum;
      }
    }
  }
  return matrices;
}
