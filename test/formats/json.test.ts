import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseJson } from '../../src/formats/json.js';

const parse = (text: string) => parseJson(Buffer.from(text));

describe('parseJson', () => {
  const text = '{\r\n  "id": "Straße"\r\n}\r\n';

  it.each([
    ['a UTF-8 mark', Buffer.from(`\ufeff${text}`)],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['big-endian UTF-16 without a mark', Buffer.from(text, 'utf16le').swap16()],
  ])('reads %s', (_, bytes) => {
    expect(parseJson(bytes)).toEqual({ id: 'Straße' });
  });

  it('reads objects in a list that begins with a number', () => {
    expect(parse('[1, {"a": [[2, {"b": 3}]]}]')).toEqual([1, { a: [[2, { b: 3 }]] }]);
  });

  it.each([
    ['', 'line 1, column 1: expected a value, but the text ends'],
    ['{\n  "seed": 1,\n}', 'line 3, column 1: remove the comma before }'],
    ['{"a": [1', 'column 9: expected a comma or ], but the text ends'],
    ['{\n  // mine\n}', 'line 2, column 3: JSON has no comments'],
    ["{'seed': 1}", 'column 2: expected a key in double quotes'],
    ['{"seed": NaN}', 'column 10: expected a value, but found "NaN}"'],
    ['{"a": "C:\\data"}', 'column 10: expected an escape'],
    ['{"seed": 1,\n "s\\u0065ed": 2}', 'line 2, column 2: the key "seed" is repeated'],
    ['[1] \u001b[2J', 'expected the end of the text, but found "\\u001b[2J"'],
    ['['.repeat(101) + ']'.repeat(101), 'nested more than 100 deep'],
    ['{"a\\\\": ":\\":", "b": [{"c": 1, "c": 2}]}', 'the key "c" is repeated'],
    ['[[1], [2, {"c": 1, "c": 2}]]', 'the key "c" is repeated'],
    [`[1, ${'['.repeat(100)}${']'.repeat(100)}]`, 'nested more than 100 deep'],
    ['['.repeat(100_000), 'nested more than 100 deep'],
  ])('locates fault %#', (faulty, message) => {
    expect(() => parse(faulty)).toThrow(
      expect.objectContaining({ code: 'invalid-json', message: expect.stringContaining(message) }),
    );
  });

  it('refuses a code page, which it would have to guess', () => {
    expect(() => parseJson(Buffer.from(text, 'latin1'))).toThrow('Save it as UTF-8');
  });

  it('accepts what JSON.parse accepts, and gives an InputError for the rest', () => {
    const edit = fc.constantFrom('', ...'{}[]",:\\-+.eE0 \n');
    const property = fc.property(fc.json({ maxDepth: 3 }), fc.nat(), fc.nat(1), edit, (json, place, cut, insert) => {
      expect(parse(json)).toEqual(JSON.parse(json));
      const at = place % json.length;
      const edited = json.slice(0, at) + insert + json.slice(at + cut);
      try {
        parse(edited);
      } catch (error) {
        expect(error.code).toBe('invalid-json');
        if (!error.message.includes('repeated')) expect(() => JSON.parse(edited)).toThrow();
      }
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });
});
