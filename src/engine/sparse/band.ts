import { gaussRule } from '../../prolate/spectra.js';
import { bandwidthHz, type Radio, SPEED_OF_LIGHT_MPS } from '../../scenario/radio.js';
import type { Heap } from '../heap.js';
import { SPLINE_ROWS, SPLINE_SUM } from '../kernels/sparse/layout.js';
import type { FrameShape } from '../shape.js';

/** Past these sizes of the tables, `dpss` is the quicker. */
const MOST_ROW_TERMS = 2 ** 17;
const MOST_TAP_TERMS = 2 ** 18;

/** The frequencies at which a piece is evaluated, with the addresses of their tables. */
export interface Frequencies {
  /** How many lie above the middle, and that filled up to whole vectors. */
  readonly count: number;
  readonly half: number;
  /** Whether the first is the middle itself. */
  readonly centred: boolean;
  /** [half], as `joinBins` and `scaleMoments` take them. */
  readonly turnsPerM: number;
  readonly shares: number;
  /** [pair of rows][half], which also undo the spline's droop. */
  readonly cosines: number;
  readonly sines: number;
  /** For taps: [frequency][real, imaginary] by [tap][real, imaginary], in rows of `Band.width`. */
  readonly taps: number | undefined;
}

/** A link's band, and the grid of path lengths that resolves it. */
export class Band {
  /** At the middle of the band, and that less the carrier's. */
  readonly turnsPerM: number;
  readonly middleTurnsPerM: number;
  /** At the highest frequency, and that less the middle's, by itself and as a share. */
  readonly radPerM: number;
  readonly edgeRadPerM: number;
  readonly edgeShare: number;
  readonly rowsPerM: number;
  /** The floats of one symbol, filled up to whole vectors. */
  readonly width: number;
  private readonly key: string;
  private known: { heap: Heap; size: number; rows: number; frequencies: Frequencies } | undefined;

  /** The grid's aliases stay below `gridError` of the response. */
  constructor(
    private readonly radio: Radio,
    private readonly shape: FrameShape,
    readonly gridError: number,
  ) {
    const { carrierHz, subcarrierSpacingHz: spacingHz } = radio;
    const { bins, firstBin, domain } = shape;
    const middleHz = domain === 'taps' ? 0 : (firstBin + (bins - 1) / 2) * spacingHz;
    const edgeHz = (domain === 'taps' ? bandwidthHz(radio) : (bins - 1) * spacingHz) / 2;
    this.turnsPerM = (carrierHz + middleHz) / SPEED_OF_LIGHT_MPS;
    this.middleTurnsPerM = middleHz / SPEED_OF_LIGHT_MPS;
    this.edgeRadPerM = (2 * Math.PI * edgeHz) / SPEED_OF_LIGHT_MPS;
    this.radPerM = 2 * Math.PI * this.turnsPerM + this.edgeRadPerM;
    this.edgeShare = edgeHz / (carrierHz + middleHz);
    // The two nearest aliases of the spline are (2σ ∓ 1)⁻⁶ of it, at σ rows to a sample.
    const oversampling = (1 + (gridError / 1.4) ** (-1 / SPLINE_ROWS)) / 2;
    this.rowsPerM = (oversampling * bandwidthHz(radio)) / SPEED_OF_LIGHT_MPS;
    this.width = 4 * Math.ceil(bins / 2);
    this.key = `${carrierHz} ${spacingHz} ${radio.subcarriers} ${bins} ${domain} ${gridError}`;
  }

  /** For so many pairs of rows, whose delays lie between two lengths. Nothing if the tables would be too large. */
  frequencies(heap: Heap, pairs: number, shortestM: number, longestM: number): Frequencies | undefined {
    const size = this.shape.domain === 'taps' ? this.ruleSize(shortestM, longestM) : this.shape.bins;
    const rows = 2 ** Math.max(6, Math.ceil(Math.log2(pairs)));
    if ((rows * size) / 2 > MOST_ROW_TERMS) return undefined;
    if (this.shape.domain === 'taps' && 2 * size * this.width > MOST_TAP_TERMS) return undefined;
    const { known } = this;
    if (known?.heap === heap && known.size === size && known.rows >= rows) return known.frequencies;
    this.known = { heap, size, rows, frequencies: this.tabulate(heap, size, rows) };
    return this.known.frequencies;
  }

  /** A tap is an integral over the band, which a Gauss rule of this many points holds to 1e-7. */
  private ruleSize(shortestM: number, longestM: number): number {
    const { firstBin, bins } = this.shape;
    const samplesPerM = bandwidthHz(this.radio) / SPEED_OF_LIGHT_MPS;
    const rad = Math.PI * Math.max(firstBin + bins - 1 - shortestM * samplesPerM, longestM * samplesPerM - firstBin);
    return 8 * Math.ceil((rad + 7 * Math.cbrt(rad) + 4) / 16);
  }

  private tabulate(heap: Heap, size: number, rows: number): Frequencies {
    const isTaps = this.shape.domain === 'taps';
    const count = Math.ceil(size / 2);
    const half = 4 * Math.ceil(count / 4);
    const centred = size % 2 === 1;
    const table = (name: string, make: () => Float32Array | Float64Array) =>
      heap.constant(`${name} ${size} ${this.key}`, make);
    let rule: ReturnType<typeof gaussRule> | undefined;
    const ascending = () => {
      rule ??= gaussRule(size).reverse();
      return rule;
    };
    const offsetHz = (k: number) =>
      isTaps
        ? (ascending()[count + k].x * bandwidthHz(this.radio)) / 2
        : (centred ? k : k + 0.5) * this.radio.subcarrierSpacingHz;
    const turns = () =>
      Float64Array.from({ length: half }, (_, k) => offsetHz(Math.min(k, count - 1)) / SPEED_OF_LIGHT_MPS);
    return {
      count,
      half,
      centred,
      turnsPerM: table('turns', turns),
      shares: table('shares', () => Float32Array.from(turns(), (perM) => perM / this.turnsPerM)),
      cosines: table(`cosines ${rows}`, () => this.waves(turns(), rows, Math.cos)),
      sines: table(`sines ${rows}`, () => this.waves(turns(), rows, Math.sin)),
      taps: isTaps ? table('taps', () => this.tapWeights(ascending())) : undefined,
    };
  }

  private waves(turnsPerM: Float64Array, rows: number, wave: (rad: number) => number): Float32Array {
    const table = new Float32Array(rows * turnsPerM.length);
    for (const [k, perM] of turnsPerM.entries()) {
      const rad = (2 * Math.PI * perM) / this.rowsPerM;
      const droop = SPLINE_SUM * (rad === 0 ? 1 : Math.sin(rad / 2) / (rad / 2)) ** SPLINE_ROWS;
      for (let row = 0; row < rows; row++) table[row * turnsPerM.length + k] = wave((row + 0.5) * rad) / droop;
    }
    return table;
  }

  private tapWeights(rule: ReturnType<typeof gaussRule>): Float32Array {
    const { width } = this;
    const table = new Float32Array(2 * rule.length * width);
    for (const [k, { x, weight }] of rule.entries()) {
      for (let bin = 0, at = 2 * k * width; bin < this.shape.bins; bin++, at += 2) {
        const rad = Math.PI * x * (this.shape.firstBin + bin);
        table[at] = table[at + width + 1] = (weight / 2) * Math.cos(rad);
        table[at + 1] = (weight / 2) * Math.sin(rad);
        table[at + width] = -table[at + 1];
      }
    }
    return table;
  }
}
