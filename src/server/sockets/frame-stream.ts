import { resolveJointRange } from '../../engine/joint-options.js';
import type { FrameRange } from '../../engine/options.js';
import { encodeHeader, HEADER_BYTES } from '../../formats/wire.js';
import type { FrameSource } from '../../pool/frames/frame-source.js';
import type { Chunk } from '../../pool/frames/ordered-chunks.js';
import { frameCount } from '../../scenario/frames.js';
import { fieldError } from '../../scenario/validate.js';
import type { Metrics } from '../plugins/metrics.js';
import { type Connection, canBeSpaced, GAP_BYTES } from './connection.js';
import { parseClientMessage, type StartMessage, type StreamQuery } from './frame-messages.js';

/** Plays a frame source to one WebSocket: in order, within the client's credit, and on time if it is paced. */
export class FrameStream {
  readonly #connection: Connection;
  readonly #source: FrameSource;
  readonly #metrics: Metrics;
  readonly #batch: number;
  readonly #header: boolean;
  /** Before each message of a chunk, or 0. */
  readonly #gapBytes: number;
  readonly #paced: boolean;
  /** One past the last frame that may be sent. A seek does not move it. */
  readonly #endFrame: number;
  #nextFrame: number;
  #credit: number;
  /** Aborted by a seek, and by the end of the connection. */
  #pass = new AbortController();
  #wake = () => {};

  constructor(connection: Connection, source: FrameSource, query: StreamQuery, metrics: Metrics) {
    const { start, count, stride } = source.range;
    this.#connection = connection;
    this.#source = source;
    this.#metrics = metrics;
    this.#batch = source.fittingBatch(query.batch ?? 1);
    this.#header = query.header ?? true;
    const spaced = [1, this.#batch].every((frames) => canBeSpaced(HEADER_BYTES + frames * source.frameBytes));
    this.#gapBytes = this.#header && spaced ? GAP_BYTES : 0;
    this.#paced = query.pace === 'realtime';
    this.#endFrame = query.count === undefined ? frameCount(source.scenario) : start + (count - 1) * stride + 1;
    this.#nextFrame = start;
    this.#credit = query.credit ?? Infinity;

    connection.errorFields = () => ({ resumeFrame: this.#nextFrame });
    connection.signal.addEventListener('abort', () => this.#interrupt());
    connection.onText = (text) => {
      const message = parseClientMessage(text);
      if (message.type === 'seek') return this.#seek(message.frame);
      this.#credit += message.frames;
      this.#wake();
    };
  }

  async play(): Promise<undefined> {
    const { shape, range, scenario } = this.#source;
    this.#connection.sendJson({
      type: 'start',
      shape,
      ...range,
      batch: this.#batch,
      header: this.#header,
      pace: this.#paced ? 'realtime' : 'max',
      framePeriodS: scenario.radio.framePeriodS,
      symbolPeriodS: scenario.radio.symbolPeriodS,
      requestId: this.#connection.requestId,
    } satisfies StartMessage);

    do {
      this.#connection.signal.throwIfAborted();
      this.#pass = new AbortController();
      await this.#playToEnd(this.#pass.signal).catch((error) => {
        if (!this.#pass.signal.aborted) throw error;
      });
    } while (this.#pass.signal.aborted);
  }

  #seek(frame: number): void {
    if (frame >= this.#endFrame) {
      const message = `frame ${frame} is past the end of this stream; seek to ${this.#endFrame - 1} or before`;
      throw fieldError('out-of-range', '/frame', message);
    }
    resolveJointRange(this.#source.scenario, this.#source.options, this.#rangeFrom(frame));
    this.#nextFrame = frame;
    this.#interrupt();
    this.#connection.sendJson({ type: 'seeked', frame });
  }

  #rangeFrom(start: number): FrameRange {
    const { stride } = this.#source.range;
    return { start, count: Math.ceil((this.#endFrame - start) / stride), stride };
  }

  #interrupt(): void {
    this.#pass.abort();
    this.#wake();
  }

  async #playToEnd(signal: AbortSignal): Promise<void> {
    const range = this.#rangeFrom(this.#nextFrame);
    const layout = { batch: this.#batch, header: this.#header, gapBytes: this.#gapBytes, steady: this.#paced };
    const periodMs = this.#source.scenario.radio.framePeriodS * 1000;
    let originMs: number | undefined;
    for await (const chunk of this.#source.messages(range, layout, signal)) {
      originMs ??= performance.now();
      // Every frame's time counts from one origin, so the clock cannot drift.
      const zeroMs = originMs - range.start * periodMs;
      await this.#sendChunk(chunk, (frame) => zeroMs + frame * periodMs, signal);
    }
  }

  async #sendChunk(chunk: Chunk, dueMs: (frame: number) => number, signal: AbortSignal): Promise<void> {
    const { start, count, stride } = chunk.range;
    let sent = 0;
    while (sent < count) {
      signal.throwIfAborted();
      const nowMs = performance.now();
      const before = sent;
      let earlyMs = 0;
      while (sent < count && this.#credit > 0) {
        const frames = Math.min(this.#batch - (sent % this.#batch), count - sent, this.#credit);
        if (this.#paced) {
          earlyMs = dueMs(start + (sent + frames - 1) * stride) - nowMs;
          if (earlyMs > 0) break;
          this.#metrics.lateness(-earlyMs / 1000);
        }
        sent += frames;
        this.#credit -= frames;
      }
      this.#nextFrame = start + sent * stride;
      const paused = sent > before ? this.#send(chunk, before, sent) : this.#sleep(earlyMs);
      // At once, so that no error can come between and name a frame past the end to resume with.
      if (this.#nextFrame >= this.#endFrame) this.#connection.end();
      await paused;
    }
  }

  /** The frames of a chunk from `from` up to `to`, in messages that end where its batches do. */
  #send(chunk: Chunk, from: number, to: number): Promise<void> {
    const [batch, { frameBytes }] = [this.#batch, this.#source];
    if (this.#gapBytes > 0 && this.#isWhole(chunk, from, to)) {
      const first = this.#samplesAt(from) - HEADER_BYTES - this.#gapBytes;
      const bytes = chunk.bytes.subarray(first, this.#samplesAt(to - 1) + frameBytes);
      return this.#connection.sendSpaced(bytes, HEADER_BYTES + batch * frameBytes, to - from);
    }
    const messages: Uint8Array[] = [];
    for (let at = from; at < to; at += batch - (at % batch)) {
      messages.push(this.#message(chunk, at, Math.min(batch - (at % batch), to - at)));
    }
    return this.#connection.sendBinary(messages, to - from);
  }

  /** Whether these frames are whole batches, as the chunk holds them. */
  #isWhole({ range }: Chunk, from: number, to: number): boolean {
    return from % this.#batch === 0 && (to % this.#batch === 0 || to === range.count);
  }

  /** Where in a chunk the samples of its frame begin. */
  #samplesAt(frame: number): number {
    const headBytes = this.#header ? this.#gapBytes + HEADER_BYTES : 0;
    return (Math.floor(frame / this.#batch) + 1) * headBytes + frame * this.#source.frameBytes;
  }

  /** Frames `from` to `from + frames` of a chunk. Only a batch that the credit cuts short is copied. */
  #message(chunk: Chunk, from: number, frames: number): Uint8Array {
    const { range, bytes } = chunk;
    const at = this.#samplesAt(from);
    const end = at + frames * this.#source.frameBytes;
    if (!this.#header) return bytes.subarray(at, end);
    if (this.#isWhole(chunk, from, from + frames)) return bytes.subarray(at - HEADER_BYTES, end);
    const part = { start: range.start + from * range.stride, count: frames, stride: range.stride };
    return Buffer.concat([encodeHeader(this.#source.header(part)), bytes.subarray(at, end)]);
  }

  /** Until the time has passed, if one is given, or until credit or a seek arrives. */
  #sleep(forMs: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = forMs > 0 ? setTimeout(resolve, Math.ceil(forMs)) : undefined;
      this.#wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}
