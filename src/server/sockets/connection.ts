import type { FastifyRequest } from 'fastify';
import type { WebSocket } from 'ws';
import { parseJson } from '../../formats/json.js';
import { InputError } from '../../scenario/errors.js';
import { closeCode, ERRORS, ServiceError } from '../errors.js';
import { recordProblem } from '../plugins/problems.js';
import type { Services } from '../services.js';

const MAX_TEXT_BYTES = 4096;
/** A ping waits behind the data before it. Pings among the data let a slow reader show that it is still reading. */
const PING_EVERY_BYTES = 2 * 2 ** 20;

/** What `sendSpaced` needs before each message: a WebSocket frame's header with a length of 16 bits (RFC 6455, 5.2). */
export const GAP_BYTES = 4;
const FINAL_BINARY_WITH_LENGTH = 0x827e;

/** Whether a message of this length has such a header. Longer ones are too few for their cost to matter. */
export function canBeSpaced(messageBytes: number): boolean {
  return messageBytes >= 126 && messageBytes < 2 ** 16;
}

/** One WebSocket, with the heartbeat, the message limits, and the way that every stream ends. */
export class Connection {
  /** Gets each text message, parsed. What it throws ends the stream with an error. */
  onText: (message: unknown) => void = () => {};
  /** In place of that: gets the text as it came, of any length and at any rate. Its reader keeps the pace with `pause`. */
  onRawText: ((data: Buffer) => void) | undefined;
  onBinary: (bytes: Buffer) => void = () => {
    throw new ServiceError('invalid-message', 'This stream takes no binary messages. Send JSON as a text message.');
  };
  /** More fields for the error message, such as where to resume. */
  errorFields: () => object = () => ({});

  readonly #socket: WebSocket;
  readonly #request: FastifyRequest;
  readonly #services: Services;
  readonly #ended = new AbortController();
  #silentBeats = 0;
  #bytesSincePing = 0;
  /** A token bucket that holds one second's messages. */
  #allowance: number;
  #allowanceAtMs = performance.now();
  #earned = 0;

  constructor(socket: WebSocket, request: FastifyRequest, services: Services) {
    this.#socket = socket;
    this.#request = request;
    this.#services = services;
    this.#allowance = services.settings.maxMessagesPerS;

    const heartbeat = setInterval(() => this.#beat(), services.settings.heartbeatS * 1000);
    socket.on('pong', () => {
      this.#silentBeats = 0;
    });
    socket.on('ping', () => this.#receive(() => this.#countMessage()));
    socket.on('message', (data: Buffer, isBinary) =>
      this.#receive(() => (isBinary ? this.onBinary(data) : this.#receiveText(data))),
    );
    socket.on('close', (code) => {
      clearInterval(heartbeat);
      this.#ended.abort();
      request.log.info({ closeCode: code }, 'stream closed');
    });
  }

  /** Aborts when the stream is over, for whatever reason. */
  get signal(): AbortSignal {
    return this.#ended.signal;
  }

  get requestId(): string {
    return this.#request.id;
  }

  sendJson(message: object): void {
    if (!this.signal.aborted) this.#socket.send(JSON.stringify(message));
  }

  /**
   * Sends the messages in one write, and settles once the socket has no more use for their bytes. `frames` is how
   * many they hold; the client may answer each with a message of its own, beyond the rate limit.
   */
  sendBinary(messages: Uint8Array | Uint8Array[], frames = 0): Promise<void> {
    return this.#send(Array.isArray(messages) ? messages : [messages], true, frames);
  }

  /** The same for one message of JSON, as UTF-8. */
  sendText(message: Uint8Array): Promise<void> {
    return this.#send([message], false, 0);
  }

  /**
   * `sendBinary` for messages that lie end to end, each behind a gap, of which the last may be shorter. It fills the
   * gaps and writes all as one piece: a call to `ws` for each took as long as the system does to send them.
   */
  sendSpaced(bytes: Uint8Array, messageBytes: number, frames: number): Promise<void> {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    let payloadBytes = bytes.byteLength;
    for (let at = 0; at < bytes.byteLength; at += GAP_BYTES + messageBytes) {
      view.setUint16(at, FINAL_BINARY_WITH_LENGTH);
      view.setUint16(at + 2, Math.min(messageBytes, bytes.byteLength - at - GAP_BYTES));
      payloadBytes -= GAP_BYTES;
    }
    return this.#write(payloadBytes, frames, (written) => {
      // Without compression `ws` queues nothing of its own, so the order holds.
      if (this.#socket.readyState === this.#socket.OPEN) this.#request.raw.socket.write(bytes, written);
      else written(new Error('The WebSocket is closing.'));
    });
  }

  #send(list: Uint8Array[], binary: boolean, frames: number): Promise<void> {
    const bytes = list.reduce((sum, { byteLength }) => sum + byteLength, 0);
    return this.#write(bytes, frames, (written) => {
      list.forEach((message, index) => {
        this.#socket.send(message, { binary }, index === list.length - 1 ? written : undefined);
      });
    });
  }

  #write(bytes: number, frames: number, write: (written: (error?: Error | null) => void) => void): Promise<void> {
    return new Promise((resolve, reject) => {
      this.signal.throwIfAborted();
      const written = (error?: Error | null) => {
        if (!error) return resolve();
        this.#ended.abort();
        reject(error);
      };
      const connection = this.#request.raw.socket;
      connection.cork();
      write(written);
      this.#bytesSincePing += bytes;
      if (this.#bytesSincePing >= PING_EVERY_BYTES) this.#ping();
      connection.uncork();
      this.#earned += frames;
      this.#services.metrics.sent('websocket', frames, bytes);
    });
  }

  /** Stops reading, which slows the client down. */
  pause(): void {
    if (!this.signal.aborted) this.#socket.pause();
  }

  resume(): void {
    this.#socket.resume();
  }

  end(fields: object = {}): void {
    this.#close({ type: 'end', ...fields }, 1000, '');
  }

  fail(error: unknown): void {
    if (this.signal.aborted) return;
    const message = this.#errorMessage(error);
    this.#close(message, closeCode(message.code), message.code);
  }

  /** Refuses one message and goes on, unless such messages come faster than the limit. */
  refuse(error: InputError): Promise<void> {
    this.#countMessage();
    return this.sendText(Buffer.from(JSON.stringify({ ...this.#errorMessage(error), goesOn: true })));
  }

  #errorMessage(error: unknown) {
    const { code, detail, requestId, errors } = recordProblem(error, this.#request, this.#services.metrics);
    const { retryAfterS } = ERRORS[code];
    return { type: 'error', code, detail, requestId, errors, retryAfterS, ...this.errorFields() };
  }

  #close(message: object, code: number, reason: string): void {
    if (this.signal.aborted) return;
    this.sendJson(message);
    this.#ended.abort();
    // The client's answer to the close has to be read.
    this.resume();
    this.#socket.close(code, reason);
  }

  #ping(): void {
    this.#bytesSincePing = 0;
    this.#socket.ping();
  }

  #beat(): void {
    // While we are the ones who do not read, the client's silence says nothing.
    if (this.#socket.isPaused && this.#socket.bufferedAmount === 0) this.#silentBeats = 0;
    this.#ping();
    if (++this.#silentBeats <= 2) return;
    this.#request.log.info('dropping a stream that answers no ping');
    this.#socket.terminate();
  }

  #receive(handle: () => void): void {
    if (this.signal.aborted) return;
    this.#silentBeats = 0;
    try {
      handle();
    } catch (error) {
      this.fail(error);
    }
  }

  #receiveText(data: Buffer): void {
    if (this.onRawText) return void this.onRawText(data);
    this.#countMessage();
    if (data.length > MAX_TEXT_BYTES) {
      throw new ServiceError('invalid-message', `A text message may have ${MAX_TEXT_BYTES} bytes. Shorten it.`);
    }
    try {
      this.onText(parseJson(data));
    } catch (error) {
      const isMalformed = error instanceof InputError && ['invalid-json', 'invalid-parameter'].includes(error.code);
      throw isMalformed ? new ServiceError('invalid-message', error.message) : error;
    }
  }

  #countMessage(): void {
    if (this.#earned > 0) return void this.#earned--;
    const { maxMessagesPerS } = this.#services.settings;
    const nowMs = performance.now();
    const refilled = this.#allowance + ((nowMs - this.#allowanceAtMs) / 1000) * maxMessagesPerS;
    this.#allowance = Math.min(refilled, maxMessagesPerS) - 1;
    this.#allowanceAtMs = nowMs;
    if (this.#allowance >= 0) return;
    throw new ServiceError(
      'rate-limited',
      `The limit is ${maxMessagesPerS} messages a second. Send fewer, or raise PROLATE_MAX_MESSAGES_PER_S.`,
    );
  }
}
