import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Sender } from 'ws';
import { WholeFrames } from '../../src/client/whole-frames.js';

const head = (status) => Buffer.from(`HTTP/1.1 ${status} Word\r\nUpgrade: websocket\r\n\r\n`);
const frame = (bytes, fill, mask = false) =>
  Buffer.concat(Sender.frame(Buffer.alloc(bytes, `${fill} fills`), { fin: true, opcode: 2, mask }));

/** What is passed on when the network delivers `sent` in reads of these sizes, by turns. */
function passed(sent, readSizes) {
  const pieces = [];
  const frames = new WholeFrames((bytes) => pieces.push(bytes));
  for (let at = 0, turn = 0; at < sent.length; turn++) {
    const count = sent.copy(frames.space(), 0, at, Math.min(sent.length, at + readSizes[turn % readSizes.length]));
    if (count === 0) throw new Error('There was no space to read into.');
    frames.filled(count);
    at += count;
  }
  return pieces;
}

test('every byte is passed on, and cut only between frames, however the reads fall', () => {
  const size = fc.oneof(fc.constantFrom(0, 125, 126, 65_535, 65_536, 262_130), fc.nat(200), fc.nat(400_000));
  const reads = fc.array(fc.oneof(fc.integer({ min: 1, max: 15 }), fc.integer({ min: 1, max: 600_000 })));
  fc.assert(
    fc.property(fc.array(fc.tuple(size, fc.boolean()), { maxLength: 12 }), reads, (sizes, readSizes) => {
      const units = [head(103), head(101), ...sizes.map(([bytes, mask], k) => frame(bytes, k, mask))];
      const ends = (list) => list.map((_, k) => list.slice(0, k + 1).reduce((sum, { length }) => sum + length, 0));
      const pieces = passed(Buffer.concat(units), [...readSizes, 5000]);
      expect(Buffer.concat(pieces).equals(Buffer.concat(units))).toBe(true);
      expect(ends(units)).toEqual(expect.arrayContaining(ends(pieces)));
    }),
    { seed: 1 },
  );
});

test('a frame beyond 64 MiB goes in pieces, and the next one whole', () => {
  const last = frame(100_000, 1);
  const sent = Buffer.concat([head(101), frame(65 * 2 ** 20, 0), last]);
  const pieces = passed(sent, [70_000]);
  expect(Buffer.concat(pieces).equals(sent)).toBe(true);
  expect(pieces.length).toBeLessThan(2000);
  expect(pieces.at(-1).equals(last)).toBe(true);
});

test('what is no HTTP is not held back', () => {
  expect(passed(Buffer.from('SSH-2.0-x\r\n'), [99]).join('')).toBe('SSH-2.0-x\r\n');
});
