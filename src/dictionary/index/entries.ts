import { closeSync, openSync, readSync, writeFileSync } from 'node:fs';
import { shardOf } from './slots.js';

export const PARTITION_BITS = 8;
/** An entry is a hash and the two halves of a row's address. */
export const ENTRY_WORDS = 3;
const FIRST_CAPACITY = 64 * ENTRY_WORDS;
/** With every partition at this size, the entries in memory take 96 MiB. */
const SPILL_WORDS = 32_768 * ENTRY_WORDS;
const SPILL_BYTES = SPILL_WORDS * Uint32Array.BYTES_PER_ELEMENT;

interface Partition {
  words: Uint32Array;
  length: number;
  /** The file positions of the full blocks that were spilled. */
  readonly spilled: number[];
}

/** The keys' hashes and rows, grouped by the top bits of the hash. What does not fit in memory waits in a file. */
export class IndexEntries {
  count = 0;
  readonly #partitions: Partition[] = Array.from({ length: 2 ** PARTITION_BITS }, () => ({
    words: new Uint32Array(FIRST_CAPACITY),
    length: 0,
    spilled: [],
  }));
  #descriptor: number | undefined;
  #spilledBytes = 0;

  constructor(private readonly spillFile: string) {}

  add(hash: number, address: number): void {
    const partition = this.#partitions[shardOf(hash, PARTITION_BITS)];
    if (partition.length === partition.words.length) this.#makeRoom(partition);
    const { words, length } = partition;
    words[length] = hash;
    words[length + 1] = address;
    words[length + 2] = address / 2 ** 32;
    partition.length = length + ENTRY_WORDS;
    this.count++;
  }

  /** The entries of one shard. Those of one key are in the order in which they were added. */
  shard(number: number, shardBits: number): Uint32Array {
    const width = 2 ** (PARTITION_BITS - shardBits);
    const partitions = this.#partitions.slice(number * width, (number + 1) * width);
    const all = new Uint32Array(
      partitions.reduce((sum, part) => sum + part.spilled.length * SPILL_WORDS + part.length, 0),
    );
    let filled = 0;
    for (const { words, length, spilled } of partitions) {
      for (const position of spilled) {
        const read = readSync(this.#file(), all.subarray(filled), 0, SPILL_BYTES, position);
        if (read !== SPILL_BYTES) throw new Error(`the temporary file ${this.spillFile} was cut short`);
        filled += SPILL_WORDS;
      }
      all.set(words.subarray(0, length), filled);
      filled += length;
    }
    return all;
  }

  close(): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#descriptor = undefined;
    this.#partitions.length = 0;
  }

  #makeRoom(partition: Partition): void {
    if (partition.length < SPILL_WORDS) {
      const larger = new Uint32Array(partition.length * 8);
      larger.set(partition.words);
      partition.words = larger;
      return;
    }
    writeFileSync(this.#file(), partition.words);
    partition.spilled.push(this.#spilledBytes);
    partition.length = 0;
    this.#spilledBytes += SPILL_BYTES;
  }

  #file(): number {
    this.#descriptor ??= openSync(this.spillFile, 'a+');
    return this.#descriptor;
  }
}

export function entryAddress(entries: Uint32Array, entry: number): number {
  return entries[entry * ENTRY_WORDS + 1] + entries[entry * ENTRY_WORDS + 2] * 2 ** 32;
}
