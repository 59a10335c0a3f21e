import { ByteBuilder } from '../../records/byte-builder.js';
import { Column, type Slices } from '../../records/column.js';
import { CR, LF, QUOTE } from './syntax.js';

/** Writes rows as UTF-8 delimited text, with quotes only where they are needed. */
export class DelimitedEncoder {
  readonly #needsQuotes = new Uint8Array(256);
  #bytesPerRow = 64;

  constructor(
    private readonly separator = 0x2c,
    private readonly isCrlf = false,
  ) {
    for (const byte of [separator, QUOTE, LF, CR]) this.#needsQuotes[byte] = 1;
  }

  header(names: readonly string[]): Buffer {
    return this.rows(names.map((name) => Column.ofTexts([name])));
  }

  rows(columns: readonly Column[]): Buffer {
    const { length } = columns[0];
    const cells = columns.map((column) => column.slices());
    const out = new ByteBuilder(Math.min(length * this.#bytesPerRow, 1 << 24) + 1024);
    for (let row = 0; row < length; row++) {
      const rowStart = out.length;
      for (let column = 0; column < cells.length; column++) this.#appendCell(out, cells[column], row);
      out.length--;
      // A lone null would be a blank line, which readers skip.
      if (out.length === rowStart) out.appendText('""');
      if (this.isCrlf) out.appendByte(CR);
      out.appendByte(LF);
    }
    if (length > 0) this.#bytesPerRow = Math.ceil((out.length / length) * 1.1);
    return out.contents();
  }

  /** Appends the cell and a separator. */
  #appendCell(out: ByteBuilder, { bytes, starts, ends }: Slices, row: number): void {
    const start = starts[row];
    const end = ends[row];
    const target = out.reserve(2 * (end - start) + 3);
    const needsQuotes = this.#needsQuotes;
    let length = out.length;
    let isQuoted = 0;
    for (let at = start; at < end; at++) {
      const byte = bytes[at];
      isQuoted |= needsQuotes[byte];
      target[length++] = byte;
    }
    if (isQuoted !== 0) {
      length = out.length;
      target[length++] = QUOTE;
      for (let at = start; at < end; at++) {
        if (bytes[at] === QUOTE) target[length++] = QUOTE;
        target[length++] = bytes[at];
      }
      target[length++] = QUOTE;
    }
    target[length++] = this.separator;
    out.length = length;
  }
}
