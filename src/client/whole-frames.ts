/**
 * In Node, reads a WebSocket's bytes so that each of its frames lies in one piece. Left alone, Node allocates a buffer
 * for every 64 KiB and `ws` copies those into messages, which took twice as long as receiving them.
 */
import type { Socket, TcpNetConnectOpts } from 'node:net';

/** Short frames share a buffer of this size, so a caller who keeps one of them keeps that much. */
const SHARED_BYTES = 256 * 2 ** 10;
/** A frame beyond this is passed on in pieces, since its length is only the other side's word. */
const MOST_BYTES = 64 * 2 ** 20;
const LONGEST_HEADER_BYTES = 14;

/** Where the payload of the frame at `at` begins, and how long the whole is (RFC 6455, 5.2), once its header is there. */
function frameAt(bytes: Buffer, at: number, end: number): { headerBytes: number; length: number } | undefined {
  if (end - at < 2) return undefined;
  const short = bytes[at + 1] & 0x7f;
  const headerBytes = (short === 127 ? 10 : short === 126 ? 4 : 2) + (bytes[at + 1] & 0x80 ? 4 : 0);
  if (end - at < headerBytes) return undefined;
  if (short < 127) return { headerBytes, length: headerBytes + (short < 126 ? short : bytes.readUInt16BE(at + 2)) };
  return { headerBytes, length: headerBytes + bytes.readUInt32BE(at + 2) * 2 ** 32 + bytes.readUInt32BE(at + 6) };
}

/** Passes on all that it is given, in order. It only chooses where to cut, so `ws` still checks every byte. */
export class WholeFrames {
  #buffer = Buffer.allocUnsafeSlow(SHARED_BYTES);
  /** The bytes from `#start` to `#end` are held back. */
  #start = 0;
  #end = 0;
  /** What is still to come of a frame that goes in pieces. */
  #owedBytes = 0;
  #upgraded = false;

  constructor(private readonly pass: (bytes: Buffer) => void) {}

  /** Where the next read goes. */
  space(): Buffer {
    const next = this.#upgraded ? frameAt(this.#buffer, this.#start, this.#end) : undefined;
    // With room for the next header, which then tells how much to allocate.
    const wanted = (next?.length ?? this.#end - this.#start) + LONGEST_HEADER_BYTES;
    const room = this.#buffer.length - this.#start;
    if (next ? next.length > room : wanted > room) {
      // Samples that begin on a four-byte boundary need not be moved.
      const start = -(next?.headerBytes ?? 0) & 3;
      // Nothing is read ahead of a header or behind a long frame, as it could be the start of one that must be copied.
      const isTight = next ? next.length > SHARED_BYTES / 4 : this.#upgraded && this.#owedBytes === 0;
      const buffer = Buffer.allocUnsafeSlow(start + wanted + (isTight ? 0 : SHARED_BYTES));
      this.#end = start + this.#buffer.copy(buffer, start, this.#start, this.#end);
      [this.#buffer, this.#start] = [buffer, start];
    }
    return this.#buffer.subarray(this.#end);
  }

  /** So many bytes were read into the last `space`. */
  filled(count: number): void {
    this.#end += count;
    const from = this.#start;
    for (let length = this.#nextPiece(); length > 0; length = this.#nextPiece()) this.#start += length;
    if (this.#start > from) this.pass(this.#buffer.subarray(from, this.#start));
  }

  /** How many of the held bytes can go. */
  #nextPiece(): number {
    const heldBytes = this.#end - this.#start;
    if (!this.#upgraded) return this.#answerHead(this.#buffer.subarray(this.#start, this.#end));
    if (this.#owedBytes === 0) {
      const length = frameAt(this.#buffer, this.#start, this.#end)?.length ?? 0;
      if (length <= MOST_BYTES) return length <= heldBytes ? length : 0;
      this.#owedBytes = length;
    }
    const piece = Math.min(this.#owedBytes, heldBytes);
    this.#owedBytes -= piece;
    return piece;
  }

  /** Frames follow the head of an answer with status 101. What is no such head is for Node's parser to refuse. */
  #answerHead(held: Buffer): number {
    const opening = held.toString('latin1', 0, 12);
    if (!'HTTP/1.'.startsWith(opening.slice(0, 7)) || held.length > SHARED_BYTES) return held.length;
    const blankLine = held.indexOf('\r\n\r\n');
    if (blankLine < 0) return 0;
    this.#upgraded = opening.endsWith(' 101');
    return blankLine + 4;
  }
}

/** For the `createConnection` of a WebSocket without TLS. */
export function connectWithWholeFrames({ host, port }: TcpNetConnectOpts): Socket {
  const frames = new WholeFrames((bytes) => socket.push(bytes));
  const callback = (count: number) => {
    frames.filled(count);
    return true;
  };
  // Not an import, which a bundler for browsers would try to follow.
  const { connect } = process.getBuiltinModule('node:net');
  const socket = connect({ host, port, onread: { buffer: () => frames.space(), callback } });
  return socket;
}
