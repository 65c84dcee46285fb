import type { FrameShape } from '../engine/shape.js';
import { decodeMessage, type FrameBatch, sampleBytes } from '../formats/wire.js';
import { Backoff } from './backoff.js';
import { ProlateError } from './error.js';
import type { Socket } from './socket.js';
import type { Transport } from './transport.js';
import type { Joint, StreamOptions } from './types.js';

interface StartMessage {
  type: 'start';
  shape: FrameShape;
  start: number;
  count: number;
  stride: number;
  batch: number;
}

type Message = StartMessage | { type: 'seeked' | 'end' };

/** One connection, and what it has been told so far. */
interface Connection {
  socket: Socket;
  /** The last frame of its range. */
  lastFrame: number;
  /** Credit goes back in steps of this many frames. */
  creditStep: number;
  /** Frames received for which no credit has gone back. */
  owedFrames: number;
  /** While a seek is unanswered, what arrives is from before it. */
  unansweredSeeks: number;
}

/** How far the server may run ahead of the reader by default. */
const WINDOW_BYTES = 32 << 20;
const WINDOW_MESSAGES = 2048;

/**
 * Frames in order, for one `for await` loop. It connects when the loop starts and closes when the loop is left.
 * After a lost connection or a server's restart it goes on from the next frame, with no gap and no repeat.
 */
export class FrameStream implements AsyncIterable<FrameBatch> {
  readonly #transport: Transport;
  readonly #path: string;
  readonly #options: Joint<StreamOptions>;
  readonly #stride: number;
  /** Where the caller gave a count: the frame after the range, which a seek does not move. */
  readonly #endFrame?: number;
  readonly #closer = new AbortController();
  readonly #batches = this.#read();
  #connection?: Connection;
  #nextFrame?: number;
  #everConnected = false;

  /** Use `ProlateClient.stream`. */
  constructor(transport: Transport, path: string, options: Joint<StreamOptions>) {
    this.#transport = transport;
    this.#path = path;
    this.#options = options;
    this.#stride = options.stride ?? 1;
    this.#nextFrame = options.start;
    if (options.count !== undefined) this.#endFrame = (options.start ?? 0) + (options.count - 1) * this.#stride + 1;
  }

  [Symbol.asyncIterator](): AsyncIterator<FrameBatch, void> {
    return this.#batches;
  }

  /** The next batch will begin at this frame, which may lie behind. The end of the range stays where it is. */
  seek(frame: number): void {
    if (!Number.isSafeInteger(frame) || frame < 0 || frame >= (this.#endFrame ?? Infinity)) {
      const detail = `Cannot seek to frame ${frame}. Give a whole number from 0 to the end of the stream's range.`;
      throw new ProlateError({ code: 'out-of-range', detail });
    }
    this.#nextFrame = frame;
    if (this.#connection) this.#sendSeek(this.#connection, frame);
  }

  /** Ends the loop quietly, even while it waits for a frame. */
  close(): void {
    this.#closer.abort();
  }

  async *#read(): AsyncGenerator<FrameBatch, void> {
    const { signal } = this.#options;
    const abort = () => this.close();
    signal?.throwIfAborted();
    signal?.addEventListener('abort', abort);
    try {
      for (;;) {
        const batch = this.#waiting() ?? (await this.#nextResuming());
        if (!batch) return;
        yield batch;
      }
    } catch (error) {
      signal?.throwIfAborted();
      if (!this.#closer.signal.aborted) throw error;
    } finally {
      signal?.removeEventListener('abort', abort);
      this.close();
    }
  }

  /** The usual case of a fast stream, without the promises that would cost more than a small message does. */
  #waiting(): FrameBatch | undefined {
    const connection = this.#connection;
    if (!connection || connection.unansweredSeeks > 0 || (this.#nextFrame ?? 0) > connection.lastFrame)
      return undefined;
    const message = connection.socket.takeBytes();
    return message && this.#accept(received(connection, message));
  }

  async #nextResuming(): Promise<FrameBatch | undefined> {
    const backoff = new Backoff(this.#options.resumeS);
    for (;;) {
      try {
        return await this.#next();
      } catch (error) {
        this.#disconnect();
        // A stream that never opened has more likely a wrong address than a passing fault.
        if (!this.#everConnected) throw error;
        await backoff.wait(error, this.#closer.signal);
      }
    }
  }

  async #next(): Promise<FrameBatch | undefined> {
    for (;;) {
      const connection = this.#connection ?? (await this.#connect());
      if (connection !== this.#connection) continue;
      if ((this.#nextFrame ?? 0) > connection.lastFrame) return undefined;
      const message = await connection.socket.receive<Message>().catch((error) => {
        if (connection === this.#connection) throw error;
      });
      if (!message || connection !== this.#connection) continue;

      if (message instanceof Uint8Array) {
        const batch = received(connection, message);
        if (connection.unansweredSeeks === 0) return this.#accept(batch);
      } else if (message.type === 'seeked') {
        connection.unansweredSeeks--;
      } else if (message.type === 'end') {
        if (connection.unansweredSeeks === 0) throw this.#outOfOrder('the end');
        // The server had finished before the seek reached it.
        this.#disconnect();
      }
    }
  }

  #accept(batch: FrameBatch): FrameBatch {
    if (batch.firstFrame !== this.#nextFrame) throw this.#outOfOrder(`frame ${batch.firstFrame}`);
    this.#nextFrame += batch.frames * batch.stride;
    return batch;
  }

  #outOfOrder(received: string): ProlateError {
    const detail = `The server sent ${received} where frame ${this.#nextFrame} was due.`;
    return new ProlateError({ code: 'unexpected-answer', detail });
  }

  async #connect(): Promise<Connection> {
    const { resumeS: _, credit, ...query } = this.#options;
    if (credit !== undefined && !(Number.isSafeInteger(credit) && credit > 0)) {
      throw new ProlateError({ code: 'invalid-parameter', detail: 'credit must be a whole number of frames, from 1.' });
    }
    const start = this.#nextFrame;
    const moved = this.#endFrame !== undefined && start !== undefined && start !== query.start;
    const count = moved ? Math.ceil((this.#endFrame - start) / this.#stride) : query.count;
    // The default window depends on the frames' size, which only the server's first message tells.
    const request = { ...query, start, count, credit: credit ?? 0, signal: this.#closer.signal };
    const socket = await this.#transport.connect(this.#path, request);
    this.#everConnected = true;
    const info = (await socket.receive()) as StartMessage;

    const window = credit ?? defaultWindow(info);
    if (credit === undefined) socket.send({ type: 'credit', frames: window });
    const connection: Connection = {
      socket,
      lastFrame: info.start + (info.count - 1) * info.stride,
      // Whole messages, so that the server is never left with credit for a part of one.
      creditStep: Math.min(window, info.batch * Math.ceil(window / info.batch / 4)),
      owedFrames: 0,
      unansweredSeeks: 0,
    };
    this.#connection = connection;
    this.#nextFrame ??= info.start;
    if (this.#nextFrame !== info.start) this.#sendSeek(connection, this.#nextFrame);
    return connection;
  }

  #sendSeek(connection: Connection, frame: number): void {
    if (frame <= connection.lastFrame && (connection.lastFrame - frame) % this.#stride === 0) {
      connection.unansweredSeeks++;
      connection.socket.send({ type: 'seek', frame });
    } else {
      // Off the stride's grid the last frame is another one, which a new connection will tell.
      this.#disconnect();
    }
  }

  #disconnect(): void {
    this.#connection?.socket.close();
    this.#connection = undefined;
  }
}

function defaultWindow({ batch, shape }: StartMessage): number {
  const messages = Math.floor(WINDOW_BYTES / sampleBytes({ frames: batch, shape }));
  return batch * Math.max(2, Math.min(messages, WINDOW_MESSAGES));
}

/** Decodes a message, and returns the credit that is due. */
function received(connection: Connection, message: Uint8Array): FrameBatch {
  const batch = decodeMessage(message);
  connection.owedFrames += batch.frames;
  if (connection.owedFrames >= connection.creditStep) {
    connection.socket.send({ type: 'credit', frames: connection.owedFrames });
    connection.owedFrames = 0;
  }
  return batch;
}
