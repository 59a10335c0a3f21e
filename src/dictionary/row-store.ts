import { ByteBuilder } from '../records/byte-builder.js';
import { Column } from '../records/column.js';
import { damaged, NO_ROW, ROW_SECTION_BYTES, sectionName } from './format.js';
import type { SectionFile } from './storage/section-file.js';

const OFFSET_MASK = ROW_SECTION_BYTES - 1;
const TOUCH_BLOCK = 256;

/** The packed rows. A row is its fields one after another, each a varint length and that many bytes. */
export class RowStore {
  readonly #sections: (Buffer | undefined)[];
  /** Receives loads whose only purpose is to fetch a cache line, so that the compiler keeps them. */
  readonly #touched = new Int32Array(1);
  /** Where the field that `#enter` last entered ends. */
  #fieldEnd = 0;

  constructor(
    private readonly file: SectionFile,
    sectionCount: number,
    private readonly fieldCount: number,
  ) {
    this.#sections = new Array(sectionCount).fill(undefined);
  }

  fieldEquals(row: number, field: number, bytes: Buffer, start: number, end: number): boolean {
    const section = this.#sectionOf(row);
    let at = this.#enterField(section, row, field);
    if (this.#fieldEnd - at !== end - start) return false;
    for (let other = start; other < end; other++) {
      if (section[at++] !== bytes[other]) return false;
    }
    return true;
  }

  haveSameField(first: number, second: number, field: number): boolean {
    const section = this.#sectionOf(second);
    const start = this.#enterField(section, second, field);
    return this.fieldEquals(first, field, section, start, this.#fieldEnd);
  }

  text(row: number, field: number): string {
    const section = this.#sectionOf(row);
    const start = this.#enterField(section, row, field);
    return section.toString('utf8', start, this.#fieldEnd);
  }

  /** Every field of a row. */
  texts(row: number): string[] {
    const section = this.#sectionOf(row);
    const texts: string[] = [];
    for (let at = row & OFFSET_MASK; texts.length < this.fieldCount; at = this.#fieldEnd) {
      texts.push(section.toString('utf8', this.#enter(section, at), this.#fieldEnd));
    }
    return texts;
  }

  /** Copies some fields of many rows out of the map. `NO_ROW` gives nulls. */
  gather(rows: Float64Array, fields: readonly number[]): Column[] {
    const { length } = rows;
    const distinct = [...new Set(fields)];
    const positions = Int32Array.from({ length: Math.max(-1, ...fields) + 1 }, (_, field) => distinct.indexOf(field));
    const out = new ByteBuilder(Math.min(length * distinct.length * 16, 1 << 24));
    const starts = new Int32Array(length * distinct.length);
    const ends = new Int32Array(length * distinct.length);
    for (let index = 0; index < length; index++) {
      if (index % TOUCH_BLOCK === 0) this.touch(rows, index, Math.min(length, index + TOUCH_BLOCK));
      const row = rows[index];
      if (row === NO_ROW) continue;
      const section = this.#sectionOf(row);
      for (let field = 0, at = row & OFFSET_MASK; field < positions.length; field++, at = this.#fieldEnd) {
        const start = this.#enter(section, at);
        if (positions[field] < 0) continue;
        const cell = positions[field] * length + index;
        starts[cell] = out.length;
        out.append(section, start, this.#fieldEnd);
        ends[cell] = out.length;
      }
    }
    return fields.map((field) => {
      const first = positions[field] * length;
      return Column.ofSlices(
        out.contents(),
        starts.subarray(first, first + length),
        ends.subarray(first, first + length),
      );
    });
  }

  /** Fetches the start of some rows into the cache, all at once. */
  touch(rows: Float64Array, from: number, to: number): void {
    let sum = 0;
    for (let index = from; index < to; index++) {
      const row = rows[index];
      if (row !== NO_ROW) sum += this.#sectionOf(row)[row & OFFSET_MASK];
    }
    this.#touched[0] = sum;
  }

  /** The addresses of all rows in source order, some at a time. */
  *addresses(mostRows = 4096): Generator<Float64Array> {
    for (let number = 0; number < this.#sections.length; number++) {
      const base = number * ROW_SECTION_BYTES;
      // The section is looked up afresh after each pause, in which the file may have been closed.
      for (let at = 0; at < this.#sectionOf(base).length; ) {
        const section = this.#sectionOf(base);
        const rows = new Float64Array(mostRows);
        let count = 0;
        for (; count < mostRows && at < section.length; at = this.#fieldEnd) {
          rows[count++] = base + at;
          this.#enterField(section, at, this.fieldCount - 1);
        }
        yield rows.subarray(0, count);
      }
    }
  }

  /** Forgets the views, which must not outlive the file. */
  release(): void {
    this.#sections.fill(undefined);
  }

  #sectionOf(row: number): Buffer {
    const number = (row / ROW_SECTION_BYTES) | 0;
    this.#sections[number] ??= this.file.get(sectionName.rows(number));
    return this.#sections[number];
  }

  #enterField(section: Buffer, row: number, field: number): number {
    let start = this.#enter(section, row & OFFSET_MASK);
    for (let skipped = 0; skipped < field; skipped++) start = this.#enter(section, this.#fieldEnd);
    return start;
  }

  /** Reads the length of the field at an offset, and returns where its bytes start. */
  #enter(section: Buffer, offset: number): number {
    let at = offset;
    let byte = section[at++];
    let length = byte & 0x7f;
    for (let shift = 7; byte > 0x7f; shift += 7) {
      byte = section[at++];
      length |= (byte & 0x7f) << shift;
    }
    this.#fieldEnd = at + length;
    if (length < 0 || this.#fieldEnd > section.length) throw damaged(this.file.name, 'a row runs past its section');
    return at;
  }
}
