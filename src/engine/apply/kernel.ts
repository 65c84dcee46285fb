/** The convolve kernel and the layout of its memory. */
import { InputError } from '../../scenario/errors.js';
import { createKernel, type Kernel } from '../calls/convolve.js';
import type { TapGrid } from './grid.js';
import type { Noise } from './noise.js';
import type { FilterLayout, SignalWindow } from './signal.js';

const PAGE_BYTES = 65_536;
/** Samples of all elements together in one pass, which keeps the planes in the cache. */
const PASS_VALUES = 8192;
/** The kernel works on eight samples at a time, and so runs past the end. */
const OVERRUN_SAMPLES = 8;

/** Filters one pass of samples at a time: `load`, then a fit and a `convolve` for each run of samples, then `store`. */
export class ConvolveKernel {
  readonly passSamples: number;
  /** Where the engine renders a run of frames, for `keepRun`. */
  readonly rendered: Float32Array;
  /** [rx][tx][tap][power of u][real, imaginary] */
  readonly coefficients: Float32Array;
  private readonly wasm: Kernel;
  private readonly interleaved: Float32Array;
  private readonly at: Record<'rendered' | 'ring' | 'coefficients' | 'interleaved' | 'x' | 'y', number>;
  private readonly knotBytes: number;
  private readonly planeBytes: number;
  /** How many samples before its own an output sample needs. */
  private readonly history: number;
  private passStart = 0;

  constructor(
    private readonly layout: FilterLayout,
    private readonly grid: Pick<TapGrid, 'symbols' | 'runKnots'>,
  ) {
    const { tx, rx, taps, firstTap } = layout;
    this.wasm = createKernel();
    this.passSamples = Math.max(256, Math.ceil(PASS_VALUES / (tx + rx)));
    this.history = firstTap + taps - 1;
    this.knotBytes = wholeVectors(8 * rx * tx * taps);
    this.planeBytes = wholeVectors(4 * (this.passSamples + taps + OVERRUN_SAMPLES));

    let end = wholeVectors(this.wasm.firstFreeByte());
    const reserve = (bytes: number) => {
      end += bytes;
      return end - bytes;
    };
    this.at = {
      rendered: reserve(grid.runKnots * this.knotBytes),
      ring: reserve(2 * grid.runKnots * this.knotBytes),
      coefficients: reserve(3 * this.knotBytes),
      interleaved: reserve(2 * Math.max(tx, rx) * this.planeBytes),
      x: reserve(2 * tx * this.planeBytes),
      y: reserve(2 * rx * this.planeBytes),
    };
    const { memory } = this.wasm;
    memory.grow(Math.ceil(end / PAGE_BYTES));
    const floats = (from: number, to: number) => new Float32Array(memory.buffer, from, (to - from) / 4);
    this.rendered = floats(this.at.rendered, this.at.ring);
    this.coefficients = floats(this.at.coefficients, this.at.interleaved);
    this.interleaved = floats(this.at.interleaved, this.at.x);
  }

  get memoryBytes(): number {
    return this.wasm.memory.buffer.byteLength;
  }

  /** Moves the rendered frames into a ring of two runs, over the last run of the same parity. */
  keepRun(run: number): void {
    const { at, knotBytes, layout } = this;
    const { runKnots, symbols } = this.grid;
    const slot = at.ring + (run % 2) * runKnots * knotBytes;
    this.wasm.toKnotOrder({
      from: at.rendered,
      to: slot,
      knotBytes,
      frames: runKnots / symbols,
      pairs: layout.rx * layout.tx,
      symbols,
      taps: layout.taps,
    });
  }

  /**
   * Sets the coefficients for the interval after a knot, from knots − 2 to + 3 in the ring. Returns the largest
   * roughness of a tap.
   */
  fitInterval(knot: number, level: number): number {
    const ringKnots = 2 * this.grid.runKnots;
    const first = knot - 2 - ringKnots * Math.floor((knot - 2) / ringKnots);
    const { ring, coefficients } = this.at;
    return (
      level *
      Math.sqrt(
        this.wasm.fitInterval({
          ring,
          mask: ringKnots - 1,
          first,
          knotBytes: this.knotBytes,
          coefficients,
          scale: 1 / level,
        }),
      )
    );
  }

  /** The root of the summed tap powers of an average element pair, given the `level` of the last fit. */
  fittedNorm(level: number): number {
    return level * Math.sqrt(this.wasm.fittedPower() / (this.layout.rx * this.layout.tx));
  }

  /** Starts a pass, with the input that output samples `from` to `to` need. */
  load({ input, inputStart }: SignalWindow, from: number, to: number): void {
    const parts = 2 * this.layout.tx;
    const samples = to - from + this.layout.taps - 1;
    const start = (from - this.history - inputStart) * parts;
    const present = input.subarray(Math.max(0, start), start + samples * parts);
    if (present.length < samples * parts) this.interleaved.fill(0, 0, samples * parts);
    this.interleaved.set(present, Math.max(0, -start));
    this.wasm.deinterleave(this.at.interleaved, this.at.x, this.planeBytes, parts, samples);
    this.passStart = from;
  }

  /** Output samples `from` to `to`, with u = firstU + (skipped + n − from) · stepU. Runs must come in order. */
  convolve(from: number, to: number, skipped: number, firstU: number, stepU: number): void {
    const { at, planeBytes } = this;
    const { rx, tx, taps } = this.layout;
    const offset = 4 * (from - this.passStart);
    const newest = at.x + offset + 4 * (taps - 1);
    for (let element = 0; element < rx; element++) {
      const coefficients = at.coefficients + 24 * element * tx * taps;
      const y = at.y + 2 * element * planeBytes + offset;
      this.wasm.convolve({
        coefficients,
        x: newest,
        y,
        planeBytes,
        tx,
        taps,
        samples: to - from,
        skipped,
        firstU,
        stepU,
      });
    }
  }

  /** Ends a pass: adds the noise, applies the gain, and fills `out` as [sample][rx][real, imaginary]. */
  store(out: Float32Array, noise: Noise | undefined, gain: number): void {
    const { at, planeBytes, passStart } = this;
    const samples = out.length / (2 * this.layout.rx);
    noise?.keys.forEach(([key0, key1], element) => {
      const y = at.y + 2 * element * planeBytes;
      this.wasm.addNoise({
        y,
        planeBytes,
        samples,
        firstIndex: noise.firstIndex + passStart,
        key0,
        key1,
        amplitude: noise.amplitude,
      });
    });
    this.wasm.interleave(at.y, at.interleaved, planeBytes, 2 * this.layout.rx, samples);
    if (!this.wasm.amplify(at.interleaved, out.length, gain)) throw outputTooLarge();
    out.set(this.interleaved.subarray(0, out.length));
  }
}

export function outputTooLarge(): InputError {
  const message = "The output is too large for float32. Lower the signal or the scenario's gains, or normalize.";
  return new InputError('invalid-signal', message);
}

function wholeVectors(bytes: number): number {
  return 16 * Math.ceil(bytes / 16);
}
