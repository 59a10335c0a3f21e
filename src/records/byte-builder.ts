import { DqcError } from '../errors.js';
import { copyWords, viewOf, WORD_BYTES } from './words.js';

/** Offsets into a batch's bytes are 32-bit. */
const LARGEST_SIZE = 2 ** 31 - 1;
/** Up to this many bytes, a loop is faster than a call into native code. */
const SHORT_COPY = 256;

/** A growing run of bytes. */
export class ByteBuilder {
  bytes: Buffer;
  view: DataView;
  length = 0;

  constructor(capacity = 256, allocate: (length: number) => Buffer = Buffer.allocUnsafeSlow) {
    this.bytes = allocate(capacity + WORD_BYTES);
    this.view = viewOf(this.bytes);
  }

  /** Makes room for `count` more bytes and returns the buffer, which may be a new one. */
  reserve(count: number): Buffer {
    const needed = this.length + count + WORD_BYTES;
    if (needed > this.bytes.length) this.#grow(needed);
    return this.bytes;
  }

  appendByte(byte: number): void {
    this.reserve(1)[this.length++] = byte;
  }

  append(source: DataView, start: number, end: number): void {
    this.reserve(end - start);
    if (end - start <= SHORT_COPY) copyWords(source, start, end, this.view, this.length);
    else this.bytes.set(new Uint8Array(source.buffer, source.byteOffset + start, end - start), this.length);
    this.length += end - start;
  }

  appendBytes(source: Uint8Array): void {
    this.reserve(source.length).set(source, this.length);
    this.length += source.length;
  }

  /** Seven bits a byte, lowest first; the top bit says that more follow. */
  appendVarint(value: number): void {
    const bytes = this.reserve(5);
    let rest = value;
    for (; rest > 0x7f; rest >>>= 7) bytes[this.length++] = (rest & 0x7f) | 0x80;
    bytes[this.length++] = rest;
  }

  /** UTF-8, except that half a surrogate pair keeps its own code and so never passes for U+FFFD. */
  appendText(text: string): void {
    const bytes = this.reserve(text.length * 3);
    let length = this.length;
    for (let at = 0; at < text.length; at++) {
      const unit = text.charCodeAt(at);
      if (unit < 0x80) {
        bytes[length++] = unit;
        continue;
      }
      const point = text.codePointAt(at) ?? unit;
      if (point < 0x800) {
        bytes[length++] = 0xc0 | (point >> 6);
      } else if (point < 0x10000) {
        bytes[length++] = 0xe0 | (point >> 12);
        bytes[length++] = 0x80 | ((point >> 6) & 0x3f);
      } else {
        bytes[length++] = 0xf0 | (point >> 18);
        bytes[length++] = 0x80 | ((point >> 12) & 0x3f);
        bytes[length++] = 0x80 | ((point >> 6) & 0x3f);
        at++;
      }
      bytes[length++] = 0x80 | (point & 0x3f);
    }
    this.length = length;
  }

  /** The bytes so far, not copied. */
  contents(): Buffer {
    return this.bytes.subarray(0, this.length);
  }

  #grow(needed: number): void {
    if (needed > LARGEST_SIZE) throw new DqcError('One batch of rows grew past the limit of 2 GiB.');
    const larger = Buffer.allocUnsafeSlow(Math.min(Math.max(needed, this.bytes.length * 2), LARGEST_SIZE));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
    this.view = viewOf(larger);
  }
}

/** A Buffer sent to another thread arrives as a plain Uint8Array. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}
