import { DqcError, quoted } from '../../errors.js';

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
  if (separator.length !== 1 || byte >= 0x80 || byte === QUOTE || byte === LF || byte === CR) {
    throw new DqcError(`The separator ${quoted(text)} is not supported. Give one ASCII character, or "tab".`);
  }
  return byte;
}

export function lineError(file: string, line: number, cause: string): DqcError {
  return new DqcError(`${file}, line ${line}: ${cause}`);
}

/** LF, CRLF and CR each end one line. */
export function countLineEnds(bytes: Buffer, start: number, end: number): number {
  let count = 0;
  for (let at = start; at < end; at++) {
    if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) count++;
  }
  return count;
}
