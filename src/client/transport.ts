import { connectionLost, errorFromResponse, ProlateError } from './error.js';
import { askLoopback, isLoopback } from './loopback.js';
import { Socket } from './socket.js';
import { fetchWithBody, SourceError } from './upload.js';

export interface ClientOptions {
  /** The server's address, with any path that a proxy puts it under. The default is `http://127.0.0.1:8080`. */
  url?: string | URL;
  apiKey?: string;
}

export interface Cancellable {
  signal?: AbortSignal;
}

interface Upload {
  method: string;
  body?: BodyInit;
  contentType?: string;
}

/** Reaches one server with one key, and turns whatever goes wrong into a ProlateError. */
export class Transport {
  readonly #base: URL;
  readonly #apiKey?: string;

  constructor({ url = 'http://127.0.0.1:8080', apiKey }: ClientOptions) {
    if (!/^https?:\/\//i.test(String(url))) throw new TypeError(`The URL must begin with http:// or https://: ${url}`);
    this.#base = new URL(url);
    this.#base.pathname = this.#base.pathname.replace(/\/*$/, '/');
    // A key that is read from a file often ends in a line break.
    this.#apiKey = apiKey?.trim();
  }

  /** A successful answer, whose body is still to be read. All options but `signal` form the query. */
  async request(
    path: string,
    { signal, ...query }: Cancellable,
    upload: Upload = { method: 'GET' },
  ): Promise<Response> {
    const init = { method: upload.method, body: upload.body, headers: new Headers(this.#headers(upload)), signal };
    const response = await fetchWithBody(this.#url(path, query), init).catch((cause) => {
      signal?.throwIfAborted();
      if (cause instanceof SourceError) throw cause.cause;
      if (cause instanceof ProlateError) throw cause;
      const detail = `No answer from ${this.#base}. Check that the server is running and that the URL is right.`;
      throw new ProlateError({ code: 'unreachable', detail }, { cause });
    });
    if (!response.ok) throw await errorFromResponse(response);
    return response;
  }

  async bytes(path: string, options: Cancellable, upload: Upload = { method: 'GET' }): Promise<Uint8Array> {
    const quickly = await this.#bytesFromLoopback(path, options, upload);
    if (quickly) return quickly;
    const response = await this.request(path, options, upload);
    const body = await response.arrayBuffer().catch((cause) => {
      options.signal?.throwIfAborted();
      throw connectionLost(cause);
    });
    return new Uint8Array(body);
  }

  async json<T>(path: string, options: Cancellable, upload?: Upload): Promise<T> {
    const text = new TextDecoder().decode(await this.bytes(path, options, upload));
    try {
      return JSON.parse(text);
    } catch (cause) {
      const detail = `${this.#base} did not answer with JSON. Check that it is a Prolate server.`;
      throw new ProlateError({ code: 'unexpected-answer', detail }, { cause });
    }
  }

  /** An open WebSocket, which `signal` closes. */
  async connect(path: string, { signal, ...query }: Cancellable): Promise<Socket> {
    const url = this.#url(path, query);
    url.protocol = url.protocol.replace('http', 'ws');
    // Browsers cannot set a header on a WebSocket, and a key in the URL would reach logs.
    const protocols = this.#apiKey ? ['prolate', `prolate.key.${base64Url(this.#apiKey)}`] : [];
    const socket = await Socket.open(url, protocols, signal);
    if (socket) return socket;

    // Nor do they tell why an upgrade failed. A plain request meets the same checks, and gets 426 if it passes them.
    try {
      await (await this.request(path, { ...query, signal })).body?.cancel();
    } catch (error) {
      if (!(error instanceof ProlateError && error.status === 426)) throw error;
    }
    const detail = `${this.#base} answers, but no WebSocket could be opened. Check that any proxy passes upgrades on.`;
    throw new ProlateError({ code: 'unreachable', detail });
  }

  /** Only for requests that do no harm if they are sent again. */
  async #bytesFromLoopback(path: string, { signal, ...query }: Cancellable, upload: Upload) {
    const { method, body } = upload;
    if (!isLoopback(this.#base) || (method !== 'GET' && typeof body !== 'string')) return undefined;
    const url = this.#url(path, query);
    const answer = await askLoopback(url, { method, headers: this.#headers(upload), body: body as string, signal });
    if (!answer || answer.status < 300) return answer?.bytes;
    const headers = { 'retry-after': answer.retryAfter ?? '' };
    throw await errorFromResponse(new Response(answer.bytes, { status: answer.status, headers }), url.href);
  }

  #headers({ contentType }: Upload): Record<string, string> {
    return {
      ...(this.#apiKey && { authorization: `Bearer ${this.#apiKey}` }),
      ...(contentType && { 'content-type': contentType }),
    };
  }

  #url(path: string, query: object): URL {
    const url = new URL(path, this.#base);
    for (const [name, value] of Object.entries(query)) {
      if (value === undefined) continue;
      // Ids may hold commas, so they are repeated. String() joins any other array with commas, as the routes expect.
      const items = name === 'tx' || name === 'rx' ? [value].flat() : [value];
      if (items.length === 0) throw new TypeError(`Name at least one node in \`${name}\`, or leave it out.`);
      for (const item of items) url.searchParams.append(name, String(item));
    }
    return url;
  }
}

function base64Url(text: string): string {
  const base64 = btoa(String.fromCharCode(...new TextEncoder().encode(text)));
  return base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}
