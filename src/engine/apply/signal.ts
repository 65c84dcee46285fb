/** What a signal must be, wherever it comes from: whole, finite samples that end before the link does. */
import { InputError } from '../../scenario/errors.js';
import { type JointEnds, linksOf } from '../../scenario/joint-ends.js';
import { checkLinkTimes, linkSpanS } from '../../scenario/link-ends.js';
import type { Scenario } from '../../scenario/schema.js';
import { fieldError } from '../../scenario/validate.js';

/** Far above any real signal, and far enough below float32's end that the sums stay finite. */
const MAX_SAMPLE_VALUE = 1e15;
const MAX_SAMPLE_BITS = new Int32Array(Float32Array.of(MAX_SAMPLE_VALUE).buffer);

/** What a filter takes and gives. */
export interface FilterLayout {
  /** B: subcarriers × spacing. */
  sampleRateHz: number;
  /** Transmit elements, interleaved in the input. */
  tx: number;
  /** Receive elements, interleaved in the output. */
  rx: number;
  /** The index l of the first tap. An output sample needs the input up to −firstTap samples after it. */
  firstTap: number;
  taps: number;
  /** The part of the scenario in which all its nodes exist. */
  fromS: number;
  toS: number;
}

/** A layout, and where on the link one signal lies. */
export interface SignalPlan extends FilterLayout {
  timeS: number;
  /** Of the input. */
  maxSamples: number;
  /** If any transmitter begins late: for each transmit element, the output sample at which its signal begins. */
  starts?: number[];
}

/** Asks for `samples` output samples from `firstSample` on. The signal counts as zero outside `input`. */
export interface SignalWindow {
  firstSample: number;
  samples: number;
  /** [sample][tx][real, imaginary], from sample `inputStart` on. */
  input: Float32Array;
  inputStart: number;
}

/** The part of the scenario in which every node of these links exists. */
export function jointSpanS(scenario: Scenario, ends: JointEnds): [fromS: number, toS: number] {
  const spans = linksOf(ends).map(({ tx, rx }) => linkSpanS(scenario, tx, rx));
  return [Math.max(...spans.map(([fromS]) => fromS)), Math.min(...spans.map(([, toS]) => toS))];
}

/** Refuses links whose nodes never exist together, and a start outside any of them. */
export function checkSignalTime(scenario: Scenario, ends: JointEnds, timeS?: number): void {
  const [fromS, toS] = jointSpanS(scenario, ends);
  if (fromS >= toS) {
    const message = 'the tracks share no time within the scenario; pick other nodes, or change startS and durationS';
    throw fieldError('outside-track', '/rx', message);
  }
  if (timeS !== undefined) for (const link of linksOf(ends)) checkLinkTimes(scenario, link, timeS);
}

export function planSignal(layout: FilterLayout, askedTimeS = layout.fromS): SignalPlan {
  const { fromS, toS, sampleRateHz } = layout;
  // `checkSignalTime` lets a time through that misses the link by a rounding error.
  const timeS = Math.min(Math.max(askedTimeS, fromS), toS);
  // Rounding must not cost a signal that exactly fills the rest of the link its last sample.
  const slack = Math.min(0.5, 4 * Number.EPSILON * Math.max(Math.abs(fromS), Math.abs(toS)) * sampleRateHz);
  return { ...layout, timeS, maxSamples: Math.floor((toS - timeS) * sampleRateHz + slack) };
}

/** The number of samples in a whole signal of this size. */
export function countSamples(plan: SignalPlan, byteLength: number): number {
  const sampleBytes = 8 * plan.tx;
  if (byteLength % sampleBytes !== 0) {
    const elements = plan.tx === 1 ? '' : `, for each of ${plan.tx} transmit elements`;
    throw new InputError(
      'invalid-signal',
      `The signal's ${byteLength} bytes are not whole samples: ${byteLength % sampleBytes} are left over. ` +
        `A sample is ${sampleBytes} bytes: a real and an imaginary float32${elements}.`,
    );
  }
  checkFits(plan, byteLength / sampleBytes);
  return byteLength / sampleBytes;
}

/** How many samples longer than the input the output is. */
export function latestStart({ starts = [] }: Pick<SignalPlan, 'starts'>): number {
  return starts.reduce((latest, start) => Math.max(latest, start), 0);
}

export function checkFits({ maxSamples, timeS, toS, sampleRateHz, starts }: SignalPlan, samples: number): void {
  if (samples <= maxSamples) return;
  const late = starts ? ` after startSample ${latestStart({ starts })}` : '';
  throw new InputError(
    'out-of-range',
    `The signal outlasts the link: from timeS ${timeS} to its end at ${toS} s there is room for ${maxSamples} samples${late} ` +
      `at ${sampleRateHz} Hz, and the signal has at least ${samples}. Shorten it, lower timeS, or lengthen the ` +
      "scenario's durationS and any track that ends sooner.",
  );
}

/** `valuesBefore` counts the signal's float32 values ahead of these, so that a fault names its sample. */
export function checkValues(plan: Pick<SignalPlan, 'tx'>, values: Float32Array, valuesBefore: number): void {
  const at = firstFaultyValue(new Int32Array(values.buffer, values.byteOffset, values.length));
  if (at < 0) return;
  const complex = Math.floor((valuesBefore + at) / 2);
  const element = plan.tx === 1 ? '' : ` of transmit element ${complex % plan.tx}`;
  throw new InputError(
    'invalid-signal',
    `Sample ${Math.floor(complex / plan.tx)}${element} holds ${values[at].toPrecision(3)}. Values must be finite and ` +
      `within ±${MAX_SAMPLE_VALUE.toExponential()}. Check that the signal is little-endian complex float32 (cf32_le).`,
  );
}

/** Without its sign, a float32 sorts as its bits do, with NaN last. Comparing those takes half the time. */
function firstFaultyValue(bits: Int32Array): number {
  const most = MAX_SAMPLE_BITS[0];
  let i = 0;
  // Four at a time with one branch, which the sign of any difference takes.
  for (; i + 3 < bits.length; i += 4) {
    const low = (most - (bits[i] & 0x7fffffff)) | (most - (bits[i + 1] & 0x7fffffff));
    if ((low | (most - (bits[i + 2] & 0x7fffffff)) | (most - (bits[i + 3] & 0x7fffffff))) < 0) break;
  }
  for (; i < bits.length; i++) if ((bits[i] & 0x7fffffff) > most) return i;
  return -1;
}
