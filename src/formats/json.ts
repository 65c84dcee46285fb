import { type JSONVisitor, type ParseErrorCode, printParseErrorCode, visit } from 'jsonc-parser';
import { isInteger, parse as parseLossless } from 'lossless-json';
import { InputError } from '../scenario/errors.js';
import { quoted } from '../scenario/printable.js';
import { decodeText } from './text.js';

/**
 * Parses JSON as people save it: UTF-8 or UTF-16, with or without a byte-order mark.
 * A fault is reported with its line and column. So is a repeated key, which `JSON.parse` would drop silently.
 */
export function parseJson(bytes: Uint8Array): unknown {
  const text = decodeText(bytes, { code: 'invalid-json' });
  // The walk that finds a fault takes three times as long as parsing, so it is made only if there is one.
  try {
    const value: unknown = JSON.parse(text);
    const written = keysWritten(text);
    if (written !== undefined && written === keysIn(value)) return value;
  } catch {}
  checkSyntax(text);
  return JSON.parse(text);
}

/** The keys of its objects, but for those in lists that begin with numbers. Too few only cost the slow walk. */
function keysIn(value: unknown): number {
  if (typeof value !== 'object' || value === null) return 0;
  if (Array.isArray(value) && typeof (Array.isArray(value[0]) ? value[0][0] : value[0]) === 'number') return 0;
  const items: unknown[] = Array.isArray(value) ? value : Object.values(value);
  return items.reduce<number>((keys, item) => keys + keysIn(item), Array.isArray(value) ? 0 : items.length);
}

const [QUOTE, BACKSLASH, COLON, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = new TextEncoder().encode(
  '"\\:[]{}',
);

/** The colons outside the strings of valid JSON, or `undefined` if it is nested too deep. */
function keysWritten(text: string): number | undefined {
  let keys = 0;
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) {
      for (at++; text.charCodeAt(at) !== QUOTE; at++) if (text.charCodeAt(at) === BACKSLASH) at++;
    } else if (code < COLON) continue;
    else if (code === COLON) keys++;
    else if (code === CLOSE_LIST || code === CLOSE_OBJECT) depth--;
    else if ((code === OPEN_LIST || code === OPEN_OBJECT) && ++depth > MAX_DEPTH) return undefined;
  }
  return keys;
}

/** For text that `parseJson` accepts, and that will be written out again: an integer past 2⁵³ becomes a bigint. */
export function parseExactJson(bytes: Uint8Array): unknown {
  const exact = (digits: string) =>
    isInteger(digits) && !Number.isSafeInteger(Number(digits)) ? BigInt(digits) : Number(digits);
  return parseLossless(decodeText(bytes), null, exact);
}

/** Far deeper than any scenario, and shallow enough for code that walks a value by recursion. */
const MAX_DEPTH = 100;
const STRING_FAULTS = /String|Unicode|Character/;
// biome-ignore lint/suspicious/noControlCharactersInRegex: JSON forbids exactly these in a string.
const BREAK_IN_STRING = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})|(?<fault>[\\\u0000-\u001f]|$)/g;

/** Walks the text without building values. The runtime's own messages often lack the position. */
function checkSyntax(text: string): void {
  /** For each open object its keys so far, and nothing for an array. */
  const open: (Set<string> | undefined)[] = [];
  /** What came last: a bracket that opens, a `key`, a `value`, a comma or a colon. */
  let last = 'bracket';

  function enter(at: number, keys?: Set<string>): void {
    if (open.push(keys) > MAX_DEPTH) fail(text, at, `values are nested more than ${MAX_DEPTH} deep`);
    last = 'bracket';
  }
  function passValue(): void {
    last = 'value';
  }
  function leave(at: number): void {
    // The parser reports the end of what is still open before it reports that the text has ended.
    if (at >= text.length) return;
    open.pop();
    passValue();
  }

  function onError(code: ParseErrorCode, at: number): never {
    const close = open.at(-1) ? '}' : ']';
    if (last === ',' && text[at] === close) fail(text, at, `remove the comma before ${close}`);
    if (last === 'value') expected(text, at, open.length > 0 ? `a comma or ${close}` : 'the end of the text');
    if (STRING_FAULTS.test(printParseErrorCode(code))) failInString(text, at);
    const wantsKey = close === '}' && (last === 'bracket' || last === ',');
    return expected(text, at, wantsKey ? 'a key in double quotes' : last === 'key' ? 'a colon' : 'a value');
  }

  const visitor: JSONVisitor = {
    onObjectBegin: (at) => enter(at, new Set()),
    onArrayBegin: (at) => enter(at),
    onObjectEnd: leave,
    onArrayEnd: leave,
    onLiteralValue: passValue,
    onObjectProperty(key, at) {
      if (open.at(-1)?.has(key)) fail(text, at, `the key ${quoted(key)} is repeated, so remove one of the two`);
      open.at(-1)?.add(key);
      last = 'key';
    },
    onSeparator(character) {
      last = character;
    },
    onError,
  };
  visit(text, visitor, { disallowComments: true });
}

/** The parser points at the start of the string. */
function failInString(text: string, start: number): never {
  let at = start;
  for (const match of text.slice(start).matchAll(BREAK_IN_STRING)) {
    at = start + match.index;
    if (match.groups?.fault !== undefined) break;
  }
  return expected(text, at, text[at] === '\\' ? 'an escape such as \\\\ or \\n' : 'a closing double quote');
}

function expected(text: string, at: number, what: string): never {
  if (at >= text.length) fail(text, at, `expected ${what}, but the text ends`);
  if (/^(\/[/*]|#)/.test(text.slice(at, at + 2))) fail(text, at, 'JSON has no comments, so remove this one');
  return fail(text, at, `expected ${what}, but found ${quoted(text.slice(at, at + 20).split(/\r?\n/)[0])}`);
}

function fail(text: string, at: number, problem: string): never {
  let line = 1;
  let lineStart = 0;
  for (let end = text.indexOf('\n'); end >= 0 && end < at; end = text.indexOf('\n', end + 1)) {
    line++;
    lineStart = end + 1;
  }
  throw new InputError('invalid-json', `Invalid JSON at line ${line}, column ${at - lineStart + 1}: ${problem}.`);
}
