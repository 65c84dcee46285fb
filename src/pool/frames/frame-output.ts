import { writeFileSync } from 'node:fs';
import { type FrameShape, floatsPerFrame } from '../../engine/shape.js';
import { type FrameFormat, frameEncoder } from '../../formats/frame-formats.js';
import { checkLimit } from '../../scenario/limits.js';
import type { FrameSource } from './frame-source.js';
import type { Chunk } from './ordered-chunks.js';

/** A frame's text is one string of some 34 characters a sample. */
const MAX_JSON_SAMPLES = 2 ** 21;
/** Copying this much behind the prefix costs less than a second write, for which the reader wakes again. */
const JOINED_BYTES = 128 * 2 ** 10;

/** An answer of any length, which is computed as it is written. */
export interface ByteOutput {
  contentType: string;
  /** Where it is known beforehand. */
  byteLength?: number;
  /** The bytes are recycled once `write` resolves, so it must be done with them by then. */
  writeTo(write: (bytes: Uint8Array) => Promise<void>, onFrames?: (frames: number) => void): Promise<void>;
}

export interface FrameOutput extends ByteOutput {
  /** Faster than `writeTo`, for an empty file that can be written at any position. The binary formats have it. */
  writeToFile?(fd: number, onFrames?: (frames: number) => void): Promise<void>;
}

export function checkFormat(shape: FrameShape, format: FrameFormat): void {
  if (format !== 'json') return;
  const samples = floatsPerFrame(shape) / 2;
  checkLimit(samples, MAX_JSON_SAMPLES, '/format', 'samples in a frame of JSON', 'use a binary format, such as npy');
}

export function encodeFrames(source: FrameSource, format: FrameFormat): FrameOutput {
  checkFormat(source.shape, format);
  const { contentType, byteLength, prefix, suffix } = frameEncoder(format, source.header(source.range));
  if (format === 'json') return { contentType, writeTo: chunkWriter(prefix, () => source.json(), suffix) };
  // After their prefix, the other formats are the bare samples.
  return {
    contentType,
    byteLength,
    writeTo: chunkWriter(prefix, () => source.samples(), suffix),
    async writeToFile(fd, onFrames) {
      writeFileSync(fd, prefix);
      await source.writeSamples(fd, prefix.byteLength, onFrames);
    },
  };
}

/** Writes nothing until the first chunk is there, so that an early failure can still be answered as one. */
export function chunkWriter(
  prefix: Uint8Array,
  chunks: () => AsyncIterable<Chunk>,
  suffix: Uint8Array,
): ByteOutput['writeTo'] {
  return async (write, onFrames) => {
    let begun = prefix.byteLength === 0;
    for await (const { range, bytes } of chunks()) {
      const joins = !begun && bytes.byteLength <= JOINED_BYTES;
      if (!begun && !joins) await write(prefix);
      begun = true;
      await write(joins ? Buffer.concat([prefix, bytes]) : bytes);
      onFrames?.(range.count);
    }
    if (suffix.byteLength > 0) await write(suffix);
  };
}
