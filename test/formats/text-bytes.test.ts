import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pieceOf, TextBytes } from '../../src/formats/text-bytes.js';

test('text and numbers come out as JSON has them', () => {
  const thousandths = fc.oneof(fc.integer({ min: -2000, max: 2000 }), fc.integer(), fc.maxSafeInteger());
  const numbers = fc.oneof(
    thousandths.map((count) => count / 1000),
    fc.double(),
  );
  const agrees = (text, value) => {
    const piece = pieceOf(text);
    const out = new TextBytes(2 * piece.bytes + TextBytes.NUMBER_BYTES);
    out.add(piece);
    out.number(value);
    out.add(piece);
    expect(Buffer.from(out.written).toString()).toBe(text + JSON.stringify(value) + text);
  };
  fc.assert(fc.property(fc.string({ unit: 'grapheme' }), numbers, agrees), { seed: 1, numRuns: 2000 });
});
