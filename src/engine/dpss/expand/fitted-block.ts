import type { ProlateBasis } from '../../../prolate/basis.js';
import type { Band, Spread } from '../fit/band.js';
import type { Samples } from '../fit/samples.js';
import type { Cell } from '../plan/timeline.js';
import { padded, type Workspace } from '../workspace.js';
import { type Block, POWER_FLOATS } from './block.js';
import type { Expansion, Stage } from './stages.js';

/** A part's mirror image comes almost free with it, and is kept if those of a whole stage fit in this. */
const MOST_KEPT_BYTES = 8 * 2 ** 20;

/** What one stage has made of one layer. */
interface Made {
  /** Address of [slot][part, its image][row][float]. */
  address: number;
  /** The number of the part in each slot, counted over the block from 1. There is a slot for each pair, or one in all. */
  held: Int32Array;
}

interface Layer {
  floats: number;
  /** Address of [order][float]. */
  coefficients: number;
  made: Made[];
  /** Takes a frame's rows to the bins, if they are folded nodes until then. */
  spread?: Spread;
}

/**
 * Frames from coefficients on a prolate basis over the whole cell. Small matrices take those, stage by stage, to the
 * few coefficients of a frame's own basis, and a last one takes these to its symbols.
 */
export class FittedBlock implements Block {
  readonly lowestLevel: number;
  readonly highestLevel: number;
  readonly peak: number;
  readonly rowBins: number;
  readonly halfBandRadPerS: number;
  private readonly layers: Layer[] = [];
  private readonly stages: Stage[];
  private readonly frameSize: number;
  private readonly toSymbols: number;

  constructor(
    readonly cell: Cell,
    private readonly basis: ProlateBasis,
    samples: Samples,
    band: Band,
    { halfBandRadPerS, stages, late, frameSize, toSymbols }: Expansion,
    private readonly workspace: Workspace,
  ) {
    const { heap } = workspace;
    ({ lowestLevel: this.lowestLevel, highestLevel: this.highestLevel, peak: this.peak } = samples);
    const { size } = basis;
    this.halfBandRadPerS = halfBandRadPerS;
    this.stages = stages;
    this.rowBins = band.rowBins;
    this.frameSize = frameSize;
    this.toSymbols = toSymbols;

    const rowBytes = 4 * samples.rowFloats;
    const atNodes = heap.allocate(size * rowBytes);
    this.fit(samples, atNodes);
    const folding = late ? band.folding : undefined;
    const spread = folding?.spreader(cell.lease);
    for (let pair = 0; pair < samples.pairs; pair++) {
      const source = atNodes + 8 * pair * band.nodes.count;
      if (folding) folding.fold(source, rowBytes, size, this.addLayer(2 * band.nodes.count, spread));
      else band.toBins(source, rowBytes, size, this.addLayer(2 * band.rowBins));
    }
    heap.release(atNodes, size * rowBytes);
    if (!workspace.fitsPower) return;
    const power = this.addLayer(POWER_FLOATS) / 4;
    heap.f32.fill(0, power, power + size * POWER_FLOATS);
    for (let order = 0; order < size; order++) {
      let sum = 0;
      for (let node = 0; node < size; node++)
        sum += basis.fit[order * size + node] * heap.f32[samples.power / 4 + node];
      heap.f32[power + order * POWER_FLOATS] = sum;
    }
  }

  layer(frame: number, layer: number): number {
    const { floats, coefficients, made, spread } = this.layers[layer];
    const rowBytes = 4 * floats;
    let source = coefficients;
    let frames = this.cell.frames;
    let place = frame - this.cell.first;
    let number = 0;
    // An image runs backward in time, and so do the parts that are made from it.
    let backward = false;
    for (let k = 0; k < this.stages.length; k++) {
      const { parts, size, rows, givesSymbols, matrices } = this.stages[k];
      const { address, held } = made[k];
      const partFrames = frames / parts;
      const part = Math.floor(place / partFrames);
      const first = Math.min(part, parts - 1 - part);
      const slot = held.length > 1 ? first : 0;
      const near = address + 2 * slot * rows * rowBytes;
      const far = near + rows * rowBytes;
      if (held[slot] !== number * parts + first + 1) {
        const matrix = matrices + 4 * first * rows * size;
        // Symbols are stored in their right order, whichever way they come.
        const nearStride = givesSymbols && backward ? -rowBytes : rowBytes;
        const farStride = givesSymbols && !backward ? -rowBytes : rowBytes;
        const lastRow = (rows - 1) * rowBytes;
        this.workspace.kernel.expandMirrored({
          values: matrix,
          rows,
          orders: size,
          coefficients: source,
          columns: floats,
          near: nearStride < 0 ? near + lastRow : near,
          nearStride,
          far: farStride < 0 ? far + lastRow : far,
          farStride,
        });
        held[slot] = number * parts + first + 1;
      }
      source = part === first ? near : far;
      backward = backward !== (part !== first);
      place = (part === first ? place : frames - 1 - place) - first * partFrames;
      number = number * parts + part;
      frames = partFrames;
    }
    if (!spread) return this.frameSize ? this.expand(source, floats, backward) : source;
    const { shape, symbolRows, frameRows } = this.workspace;
    spread(source, this.frameSize || shape.symbols, this.frameSize ? frameRows : symbolRows);
    return this.frameSize ? this.expand(frameRows, 2 * this.rowBins, backward) : symbolRows;
  }

  /** Uses the samples up. Even orders need only the sums of mirrored samples and odd ones the differences: half the work. */
  private fit({ values, rowFloats }: Samples, out: number): void {
    const { kernel } = this.workspace;
    const { size, fit } = this.basis;
    const [half, rowBytes] = [size / 2, 4 * rowFloats];
    const matrix = this.workspace.constant(`fit ${size}`, () => Float32Array.from(fit));
    kernel.foldRows(values, size, rowFloats);
    kernel.multiply({
      a: matrix,
      aRowStride: 8 * size,
      aInnerStride: 4,
      b: values,
      bStride: rowBytes,
      c: out,
      cStride: 2 * rowBytes,
      rows: half,
      inner: half,
      columns: rowFloats,
    });
    const [odd, last] = [matrix + 4 * size, values + (size - 1) * rowBytes];
    kernel.multiply({
      a: odd,
      aRowStride: 8 * size,
      aInnerStride: 4,
      b: last,
      bStride: -rowBytes,
      c: out + rowBytes,
      cStride: 2 * rowBytes,
      rows: half,
      inner: half,
      columns: rowFloats,
    });
  }

  private expand(coefficients: number, floats: number, backward: boolean): number {
    const { kernel, shape, symbolRows: first } = this.workspace;
    const last = first + 4 * floats * (shape.symbols - 1);
    const step = backward ? -4 * floats : 4 * floats;
    kernel.expandMirrored({
      values: this.toSymbols,
      rows: (shape.symbols + 1) >> 1,
      orders: this.frameSize,
      coefficients,
      columns: floats,
      near: backward ? last : first,
      nearStride: step,
      far: backward ? first : last,
      farStride: -step,
    });
    return first;
  }

  private addLayer(floats: number, spread?: Spread): number {
    const { lease } = this.cell;
    const { shape } = this.workspace;
    const coefficients = lease.allocate(4 * padded(floats, POWER_FLOATS) * this.basis.size);
    const made = this.stages.map(({ parts, rows }) => {
      const slots = parts * rows * 4 * floats * shape.rx * shape.tx <= MOST_KEPT_BYTES ? (parts + 1) >> 1 : 1;
      return { address: lease.allocate(8 * slots * rows * floats), held: new Int32Array(slots) };
    });
    this.layers.push({ floats, coefficients, made, spread });
    return coefficients;
  }
}
