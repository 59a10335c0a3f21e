import { DqcError, quoted } from '../../errors.js';
import { equalBytes, repeated, viewOf, WORD_BYTES } from '../../records/words.js';

export const QUOTE = 0x22;
export const LF = 0x0a;
export const CR = 0x0d;

/** A record longer than this is far more likely to be an unclosed quote than data. */
export const LONGEST_RECORD_BYTES = 32 << 20;
export const MOST_COLUMNS = 16_384;

const SEPARATOR_NAMES = new Map([
  ['tab', '\t'],
  ['\\t', '\t'],
  ['comma', ','],
  ['semicolon', ';'],
  ['pipe', '|'],
  ['space', ' '],
]);

/** The byte of a separator given as itself or by name. */
export function separatorByte(text: string): number {
  const separator = SEPARATOR_NAMES.get(text.toLowerCase()) ?? text;
  const byte = separator.charCodeAt(0);
  if (separator.length !== 1 || byte === 0 || byte >= 0x80 || byte === QUOTE || byte === LF || byte === CR) {
    throw new DqcError(`The separator ${quoted(text)} is not supported. Give one ASCII character, or "tab".`);
  }
  return byte;
}

export function lineError(file: string, line: number, cause: string): DqcError {
  return new DqcError(`${file}, line ${line}: ${cause}`);
}

/** LF, CRLF and CR each end one line. */
export function endsLine(bytes: Buffer, at: number): boolean {
  return bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF);
}

/** How many of the first `end` bytes end a line. */
export function countLineEnds(bytes: Buffer, end: number): number {
  const whole = Math.max(0, end - 1) & -WORD_BYTES;
  let count = countInWords(viewOf(bytes), whole);
  for (let at = whole; at < end; at++) count += Number(endsLine(bytes, at));
  return count;
}

function countInWords(view: DataView, end: number): number {
  let count = 0;
  for (let at = 0; at < end; at += WORD_BYTES) {
    const word = view.getInt32(at, true);
    const loneCrs = equalBytes(word, repeated(CR)) & ~equalBytes(view.getInt32(at + 1, true), repeated(LF));
    // The multiplication adds the four marks up in the top byte.
    count += Math.imul((equalBytes(word, repeated(LF)) | loneCrs) >>> 7, repeated(1)) >>> 24;
  }
  return count;
}
