import { ByteBuilder } from './byte-builder.js';
import { scratchBytes, scratchInt32 } from './scratch.js';
import { haveSameBytes, viewOf } from './words.js';

/** Cell `row` is the UTF-8 text in `bytes` from `starts[row]` up to `ends[row]`. */
export interface Slices {
  readonly bytes: Buffer;
  /** Of the same bytes. */
  readonly view: DataView;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  /** Set where `bytes` is delimited text without quotes, and the cells are this field of its records. */
  readonly verbatim: { readonly separator: number; readonly field: number } | undefined;
}

/**
 * One column of a batch, as canonical text; the empty text is null. It never changes, and it converts between bytes and
 * strings only when asked, so a column that merely passes through a plan is never decoded.
 */
export class Column {
  #slices: Slices | undefined;
  #texts: readonly string[] | undefined;

  private constructor(
    readonly length: number,
    slices: Slices | undefined,
    texts: readonly string[] | undefined,
  ) {
    this.#slices = slices;
    this.#texts = texts;
  }

  static ofSlices(bytes: Buffer, starts: Int32Array, ends: Int32Array, verbatim?: Slices['verbatim']): Column {
    return new Column(starts.length, { bytes, view: viewOf(bytes), starts, ends, verbatim }, undefined);
  }

  static ofTexts(texts: readonly string[]): Column {
    return new Column(texts.length, undefined, texts);
  }

  /** Builds a column from the bytes that `appendCell` adds for each row in turn. */
  static build(length: number, capacity: number, appendCell: (out: ByteBuilder, row: number) => void): Column {
    const out = new ByteBuilder(capacity, scratchBytes);
    const offsets = scratchInt32(length + 1);
    for (let row = 0; row < length; row++) {
      appendCell(out, row);
      offsets[row + 1] = out.length;
    }
    return Column.ofSlices(out.contents(), offsets.subarray(0, length), offsets.subarray(1));
  }

  /** Takes each cell from `chosen` where `isChosen` holds, and from `others` elsewhere. */
  static merge(chosen: Column, others: Column | undefined, isChosen: (row: number) => boolean): Column {
    const first = chosen.slices();
    const second = others?.slices();
    return Column.build(chosen.length, chosen.length * 16, (out, row) => {
      const from = isChosen(row) ? first : second;
      if (from) out.append(from.view, from.starts[row], from.ends[row]);
    });
  }

  slices(): Slices {
    this.#slices ??= Column.build(this.length, this.length * 16, (out, row) => out.appendText(this.text(row))).slices();
    return this.#slices;
  }

  text(row: number): string {
    if (this.#texts) return this.#texts[row];
    const { bytes, starts, ends } = this.slices();
    return bytes.toString('utf8', starts[row], ends[row]);
  }

  texts(): readonly string[] {
    this.#texts ??= Array.from({ length: this.length }, (_, row) => this.text(row));
    return this.#texts;
  }

  hasSameCell(other: Column, row: number): boolean {
    const { view, starts, ends } = this.slices();
    const theirs = other.slices();
    if (ends[row] - starts[row] !== theirs.ends[row] - theirs.starts[row]) return false;
    return haveSameBytes(view, starts[row], ends[row], theirs.view, theirs.starts[row]);
  }

  isNull(row: number): boolean {
    return this.#slices ? this.#slices.starts[row] === this.#slices.ends[row] : this.text(row) === '';
  }
}

/** Some consecutive rows, a column at a time. */
export interface Batch {
  readonly length: number;
  readonly columns: Column[];
  /** Each row's line in its file, or its number where the source has no lines. */
  readonly lines: Float64Array;
}

export function consecutiveLines(first: number, count: number): Float64Array {
  return new Float64Array(count).map((_, row) => first + row);
}
