import { ByteBuilder } from '../../records/byte-builder.js';
import { WORD_BYTES } from '../../records/words.js';
import type { Blocks } from '../blocks.js';
import { CR, countLineEnds, endsLine, LF, LONGEST_RECORD_BYTES, lineError, QUOTE } from './syntax.js';

/** Whole records, which any thread can scan without seeing the rest of the file. */
export interface TextChunk {
  /** In their buffer, two words of line feeds follow them. */
  readonly bytes: Uint8Array;
  readonly firstLine: number;
  /** Blank lines count too. */
  readonly records: number;
}

/** Sizes the first try at a chunk of few records, so that counting them does not take longer than using them. */
const SHORT_RECORD_BYTES = 16;

/** Cuts delimited text at record ends, following quotes just far enough to know where those are. */
export class RecordSplitter {
  readonly #pending = new ByteBuilder(2 << 20);
  /** Where the next chunk starts in `#pending`. */
  #start = 0;
  #isAtEnd = false;

  // The progress of the scan for the next chunk. Offsets count from `#start`.
  #scanned = 0;
  #isQuoted = false;
  #closingQuote = 0;
  #lineEnds = 0;
  #records = 0;
  #recordStart = 0;
  #recordLine = 0;

  constructor(
    private readonly blocks: Blocks,
    private readonly file: string,
    private readonly separator: number,
    private firstLine: number,
  ) {}

  /** The next records: as many as reach `size` bytes, and `mostRecords` at most. */
  async next(size: number, mostRecords: number): Promise<TextChunk | undefined> {
    this.#scanned = this.#lineEnds = this.#records = this.#recordStart = this.#recordLine = 0;
    this.#closingQuote = -1;
    while (!this.#isAtEnd && this.#pending.length - this.#start < size) await this.#readMore();
    const plain = this.#cutPlain(Math.min(size, mostRecords * SHORT_RECORD_BYTES), mostRecords);
    if (plain) return plain;
    while (!this.#scan(size, mostRecords)) {
      this.#refuseLongRecord(this.#scanned - this.#recordStart, this.#recordLine);
      if (this.#isAtEnd) return this.#scanned === 0 ? undefined : this.#cut(this.#scanned, this.#records + 1);
      await this.#readMore();
    }
    return this.#cut(this.#recordStart, this.#records);
  }

  /** Where there are no quotes, every line end ends a record and nothing needs following. */
  #cutPlain(size: number, mostRecords: number): TextChunk | undefined {
    const window = this.#pending.contents().subarray(this.#start, this.#start + size);
    const length = window.includes(QUOTE) ? 0 : window.lastIndexOf(LF) + 1;
    const records = countLineEnds(window, length);
    if (records === 0 || records > mostRecords) return undefined;
    this.#lineEnds = records;
    return this.#cut(length, records);
  }

  /** Returns whether the chunk is full. */
  #scan(size: number, mostRecords: number): boolean {
    const bytes = this.#pending.contents().subarray(this.#start);
    // A final CR may be half of a CRLF, so it waits for the next block.
    const end = !this.#isAtEnd && bytes.at(-1) === CR ? bytes.length - 1 : bytes.length;
    for (let at = this.#scanned; at < end; at++) {
      const byte = bytes[at];
      if (byte > QUOTE) continue;
      if (byte === QUOTE) {
        this.#passQuote(bytes, at);
      } else if (endsLine(bytes, at)) {
        this.#lineEnds++;
        if (this.#isQuoted) continue;
        this.#refuseLongRecord(at - this.#recordStart, this.#recordLine);
        this.#recordStart = at + 1;
        this.#recordLine = this.#lineEnds;
        if (++this.#records >= mostRecords || at >= size) return true;
      }
    }
    this.#scanned = end;
    return false;
  }

  #passQuote(bytes: Buffer, at: number): void {
    if (this.#isQuoted) {
      this.#isQuoted = false;
      this.#closingQuote = at;
    } else {
      // Anywhere but at a field's start (15" tyre) a quote is text. After a closing quote it is a doubled one.
      this.#isQuoted = at === this.#recordStart || bytes[at - 1] === this.separator || at - 1 === this.#closingQuote;
    }
  }

  #refuseLongRecord(length: number, line: number): void {
    if (length <= LONGEST_RECORD_BYTES) return;
    const limit = `the record is longer than the limit of ${LONGEST_RECORD_BYTES >> 20} MiB.`;
    const hint = this.#isQuoted ? ' A quote that opens in it is probably never closed.' : '';
    throw lineError(this.file, this.firstLine + line, limit + hint);
  }

  async #readMore(): Promise<void> {
    const pending = this.#pending;
    if (this.#start > 0) {
      pending.bytes.copyWithin(0, this.#start, pending.length);
      pending.length -= this.#start;
      this.#start = 0;
    }
    const { done, value } = await this.blocks.next();
    if (done) this.#isAtEnd = true;
    else pending.appendBytes(value);
  }

  #cut(length: number, records: number): TextChunk {
    const bytes = Buffer.allocUnsafeSlow(length + 2 * WORD_BYTES)
      .fill(LF, length)
      .subarray(0, length);
    this.#pending.bytes.copy(bytes, 0, this.#start, this.#start + length);
    const chunk = { bytes, firstLine: this.firstLine, records };
    this.#start += length;
    this.firstLine += this.#lineEnds;
    return chunk;
  }
}
