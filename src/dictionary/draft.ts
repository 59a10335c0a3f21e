import { randomUUID } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import { DqcError } from '../errors.js';
import { ByteBuilder } from '../records/byte-builder.js';
import { WORD_BYTES } from '../records/words.js';
import { type Layout, MOST_ROW_SECTIONS, ROW_SECTION_BYTES, sectionName } from './format.js';
import { writeFuzzyIndex } from './fuzzy/fuzzy-index.js';
import { IndexEntries } from './index/entries.js';
import { KeyIndex } from './index/key-index.js';
import { buildShard, shardBitsFor } from './index/shard-builder.js';
import type { EncodedRows } from './row-encoder.js';
import type { RowFormat } from './row-format.js';
import { RowStore } from './row-store.js';
import { SectionFile } from './storage/section-file.js';

/** A draft whose rows are all in and can be read back. */
export interface IndexedDraft {
  readonly store: RowStore;
  readonly index: KeyIndex;
  readonly keys: number;
}

/** The sections of a version while they are written: first the rows, then the indexes. */
export class Draft {
  rows = 0;
  readonly #file: SectionFile;
  readonly #entries: IndexEntries[];
  readonly #keyLengths = new Set<number>();
  readonly #section = new ByteBuilder(1 << 16);
  readonly #shardBits: number[] = [];
  #rowSections = 0;
  #longestRow = 0;
  #indexed: IndexedDraft | undefined;

  constructor(
    readonly path: string,
    private readonly format: RowFormat,
  ) {
    this.#file = new SectionFile(path, path, 'write');
    this.#entries = Array.from({ length: format.keyFields }, (_, field) => new IndexEntries(`${path}.spill${field}`));
  }

  add({ bytes, ends, hashes, keyLengths }: EncodedRows): void {
    const keyFields = this.#entries.length;
    const section = this.#section;
    // The bytes from `copied` on go into the section in one piece, once it is full or the rows end.
    let copied = 0;
    let lastKeyLength = 0;
    for (let row = 0, start = 0; row < ends.length; start = ends[row++]) {
      if (ends[row] === start) continue;
      if (section.length + start - copied >= ROW_SECTION_BYTES) {
        section.appendBytes(bytes.subarray(copied, start));
        copied = start;
        this.#writeSection();
      }
      const address = this.#rowSections * ROW_SECTION_BYTES + section.length + start - copied;
      for (let field = 0; field < keyFields; field++) {
        const keyLength = keyLengths[row * keyFields + field];
        if (keyLength === 0) continue;
        this.#entries[field].add(hashes[row * keyFields + field], address);
        if (keyLength !== lastKeyLength) this.#keyLengths.add(keyLength);
        lastKeyLength = keyLength;
      }
      this.#longestRow = Math.max(this.#longestRow, ends[row] - start);
      this.rows++;
    }
    section.appendBytes(bytes.subarray(copied));
  }

  /** Ends the rows and writes the hash indexes. */
  async index(): Promise<IndexedDraft> {
    if (this.#indexed) return this.#indexed;
    if (this.#section.length > 0) this.#writeSection();
    const store = new RowStore(this.#file, this.#rowSections, this.format.fieldCount);
    const keys = await this.#writeIndex(store, 0);
    if (this.format.keyFields > 1) await this.#writeIndex(store, 1);
    this.#indexed = { store, index: new KeyIndex(this.#file, store, 0, this.#shardBits[0]), keys };
    return this.#indexed;
  }

  /** Writes the remaining sections and closes the file. */
  async finish(withFuzzyIndex: boolean): Promise<{ id: string; layout: Layout; keys: number }> {
    const { store, keys } = await this.index();
    const fuzzyParts = withFuzzyIndex ? await writeFuzzyIndex(this.#file, this.#allKeys(store)) : 0;
    const id = randomUUID();
    // The leading 0 keeps the section from being empty.
    this.#file.put(sectionName.keyLengths, Uint32Array.from([0, ...this.#keyLengths]).sort());
    // Last and alone, so that both of LMDB's meta pages reach all the data, whichever one a stale lock file picks.
    this.#file.put(sectionName.id, Buffer.from(id));
    this.close();
    const layout = {
      rowSections: this.#rowSections,
      longestRow: this.#longestRow,
      shardBits: this.#shardBits,
      fuzzyParts,
    };
    return { id, layout, keys };
  }

  close(): void {
    this.#indexed?.store.release();
    this.#indexed?.index.release();
    for (const entries of this.#entries) entries.close();
    this.#file.close();
  }

  #writeSection(): void {
    if (this.#rowSections === MOST_ROW_SECTIONS) {
      throw new DqcError(
        `A dictionary holds ${(MOST_ROW_SECTIONS * ROW_SECTION_BYTES) / 2 ** 30} GiB of rows at most.`,
      );
    }
    this.#section.appendBytes(new Uint8Array(WORD_BYTES));
    this.#file.put(sectionName.rows(this.#rowSections++), this.#section.contents());
    this.#section.length = 0;
  }

  /** Returns the number of distinct keys. */
  async #writeIndex(store: RowStore, field: number): Promise<number> {
    const entries = this.#entries[field];
    const shardBits = shardBitsFor(entries.count);
    const sameKey = (first: number, second: number): boolean => store.haveSameField(first, second, field);
    const unwritten = new Map<string, Uint16Array>();
    let unwrittenBytes = 0;
    let keys = 0;
    for (let number = 0; number < 2 ** shardBits; number++) {
      const shard = buildShard(entries.shard(number, shardBits), shardBits, sameKey);
      unwritten.set(sectionName.index(field, number), shard.words);
      unwrittenBytes += shard.words.byteLength;
      // Linux can cache a large write in huge pages, which spares the probes that follow a build many TLB misses.
      if (unwrittenBytes >= ROW_SECTION_BYTES || number === 2 ** shardBits - 1) {
        this.#file.putAll(unwritten);
        unwritten.clear();
        unwrittenBytes = 0;
      }
      keys += shard.keys;
      // Lets signals and the progress bar through.
      await setImmediate();
    }
    entries.close();
    this.#shardBits.push(shardBits);
    return keys;
  }

  async *#allKeys(store: RowStore): AsyncGenerator<string[]> {
    for (const rows of store.addresses()) {
      for (let field = 0; field < this.format.keyFields; field++) {
        yield Array.from(rows, (row) => store.text(row, field)).filter((key) => key !== '');
      }
      await setImmediate();
    }
  }
}
