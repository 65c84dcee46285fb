import { connectionLost, type Problem, ProlateError } from './error.js';
import { IN_NODE } from './platform.js';
import { connectWithWholeFrames } from './whole-frames.js';

/** Silence after which TCP checks that the server's machine is still there. */
const KEEP_ALIVE_MS = 10_000;
const HANDSHAKE_TIMEOUT_MS = 60_000;

/** A WebSocket that is read by asking for its next message. */
export class Socket {
  readonly #socket: WebSocket;
  readonly #signal?: AbortSignal;
  readonly #inbox: (Uint8Array | string)[] = [];
  #closed = false;
  #wake = () => {};

  /** Undefined if the connection could not be made. */
  static async open(url: URL, protocols: string[], signal?: AbortSignal): Promise<Socket | undefined> {
    const create = await webSocketFactory();
    signal?.throwIfAborted();
    const socket = new Socket(create(url, protocols), signal);
    await socket.#change();
    signal?.throwIfAborted();
    return socket.#closed && socket.#inbox.length === 0 ? undefined : socket;
  }

  private constructor(socket: WebSocket, signal?: AbortSignal) {
    this.#socket = socket;
    this.#signal = signal;
    socket.onopen = () => this.#wake();
    socket.onmessage = ({ data }: MessageEvent<string | Uint8Array | ArrayBuffer>) => {
      if (this.#closed) return;
      this.#inbox.push(data instanceof ArrayBuffer ? new Uint8Array(data) : data);
      this.#wake();
    };
    socket.onerror = this.close;
    socket.onclose = this.close;
    signal?.addEventListener('abort', this.close);
  }

  /** Bytes, or a parsed text message. Throws the server's `error` message, and after the last message of all. */
  async receive<Message extends { type: string }>(): Promise<Uint8Array | Message> {
    while (this.#inbox.length === 0 && !this.#closed) await this.#change();
    this.#signal?.throwIfAborted();
    const data = this.#inbox.shift();
    if (data === undefined) throw connectionLost();
    if (typeof data !== 'string') return data;
    const message: Message & Problem = JSON.parse(data);
    if (message.type === 'error') throw new ProlateError(message);
    return message;
  }

  /** The next message, if it is binary and has already come. */
  takeBytes(): Uint8Array | undefined {
    if (this.#signal?.aborted || typeof this.#inbox[0] !== 'object') return undefined;
    return this.#inbox.shift() as Uint8Array;
  }

  /** Sends bytes, text, or an object as JSON. On a closed socket it does nothing, and `receive` reports the loss. */
  send(message: Uint8Array | string | { type: string; [field: string]: unknown }): void {
    if (this.#closed) return;
    // `ws` may hold on to the bytes, which the caller is free to overwrite.
    if (message instanceof Uint8Array) this.#socket.send(new Uint8Array(message));
    else this.#socket.send(typeof message === 'string' ? message : JSON.stringify(message));
  }

  readonly close = (): void => {
    if (this.#closed) return;
    this.#closed = true;
    this.#signal?.removeEventListener('abort', this.close);
    this.#socket.close(1000);
    this.#wake();
  };

  #change(): Promise<void> {
    return new Promise((resolve) => {
      this.#wake = resolve;
    });
  }
}

async function webSocketFactory(): Promise<(url: URL, protocols: string[]) => WebSocket> {
  if (!IN_NODE) {
    return (url, protocols) => Object.assign(new WebSocket(url, protocols), { binaryType: 'arraybuffer' as const });
  }
  // Node 20 has no WebSocket. `ws` hands over its own Buffers, where asking for ArrayBuffers could cost a copy.
  const { default: NodeWebSocket } = await import('ws');
  return (url, protocols) => {
    const options = { perMessageDeflate: false, maxPayload: 0, handshakeTimeout: HANDSHAKE_TIMEOUT_MS };
    const isPlain = url.protocol === 'ws:' && 'getBuiltinModule' in process;
    const reading: object = isPlain ? { createConnection: connectWithWholeFrames } : {};
    const socket = new NodeWebSocket(url, protocols, { ...options, ...reading });
    socket.on('upgrade', (response) => response.socket.setKeepAlive(true, KEEP_ALIVE_MS));
    return socket as unknown as WebSocket;
  };
}
