// A shard of the key index is 16-bit words: a header, the row lists of repeated keys, then the hash slots.

/** The number of home slots and the word at which the slots start, 32 bits each. */
export const HEADER_WORDS = 4;
/** A slot is a head word (9 bits of tag, the list flag, the top 6 bits of the address) and the address's low 32 bits. */
export const SLOT_WORDS = 3;
/** A list is its length in 32 bits, then one address a row, laid out like a slot. */
export const LIST_HEADER_WORDS = 2;
export const LIST_FLAG = 0x40;
export const TAG_SHIFT = 7;
const HIGH_ADDRESS_MASK = 0x3f;

export function shardOf(hash: number, shardBits: number): number {
  // Two shifts, because one by 32 would shift by nothing.
  return (hash >>> 1) >>> (31 - shardBits);
}

/** The slot at which the search for a hash starts. */
export function homeOf(hash: number, shardBits: number, homeSlots: number): number {
  return ((((hash << shardBits) >>> 0) * homeSlots) / 2 ** 32) | 0;
}

/** Never 0, which marks an empty slot. */
export function tagOf(hash: number): number {
  return hash & 0x1ff || 1;
}

export function readUint32(words: Uint16Array, at: number): number {
  return words[at] + words[at + 1] * 2 ** 16;
}

export function writeUint32(words: Uint16Array, at: number, value: number): void {
  words[at] = value;
  words[at + 1] = value >>> 16;
}

export function readAddress(words: Uint16Array, at: number): number {
  return (words[at] & HIGH_ADDRESS_MASK) * 2 ** 32 + readUint32(words, at + 1);
}

export function writeAddress(words: Uint16Array, at: number, head: number, address: number): void {
  words[at] = head | (address / 2 ** 32);
  writeUint32(words, at + 1, address);
}
