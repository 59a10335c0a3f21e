import { damaged, sectionName } from '../format.js';
import type { SectionFile } from '../storage/section-file.js';
import { DEAD, EditAutomaton, NO_MATCH } from './automaton.js';
import { buildTrie, POINTER_BYTES, reversed } from './trie-builder.js';

/** A part's keys are sorted in memory, so these bound what a build needs. */
const KEYS_PER_PART = 1 << 20;
const CHARACTERS_PER_PART = 1 << 25;

/** Stores the keys in parts, each as a trie read forwards and one read backwards. Returns the number of parts. */
export async function writeFuzzyIndex(file: SectionFile, batches: AsyncIterable<readonly string[]>): Promise<number> {
  let parts = 0;
  let keys: string[] = [];
  let characters = 0;
  const writePart = (): void => {
    file.put(sectionName.fuzzy(parts, 'forward'), buildTrie(keys));
    file.put(sectionName.fuzzy(parts, 'backward'), buildTrie(keys.map(reversed)));
    [parts, keys, characters] = [parts + 1, [], 0];
  };
  for await (const batch of batches) {
    for (const key of batch) {
      keys.push(key);
      characters += key.length;
      if (keys.length >= KEYS_PER_PART || characters >= CHARACTERS_PER_PART) writePart();
    }
  }
  if (keys.length > 0) writePart();
  return parts;
}

/**
 * Finds the keys near a probe. Edits are costly near a trie's root, where it branches most. But either the first half
 * of the probe has fewer than all the edits, or the second half has none, so each half is searched from its own end
 * with its edits held back (the forward-backward method).
 */
export class FuzzyIndex {
  /** Just past the varint that was read last. */
  #position = 0;

  constructor(
    private readonly file: SectionFile,
    private readonly parts: number,
  ) {}

  /** Adds the keys within `limit` edits to `found`, each with its least distance. */
  collect(probe: string, limit: number, found: Map<string, number>): void {
    const points = Array.from(probe, (character) => character.codePointAt(0) ?? 0);
    const half = points.length >> 1;
    const rest = points.length - half;
    const never = Number.POSITIVE_INFINITY;
    const forward = limit === 1 ? new EditAutomaton(points, half + 1, never) : new EditAutomaton(points, 0, half + 1);
    const backward = new EditAutomaton(points.toReversed(), rest, limit === 1 ? never : rest);
    const record = (path: number[], distance: number): void => {
      const key = path.reduce((text, point) => text + String.fromCodePoint(point), '');
      if (distance < (found.get(key) ?? never)) found.set(key, distance);
    };
    for (let part = 0; part < this.parts; part++) {
      this.#walk(this.file.get(sectionName.fuzzy(part, 'forward')), forward, record);
      this.#walk(this.file.get(sectionName.fuzzy(part, 'backward')), backward, (path, edits) =>
        record(path.reverse(), edits),
      );
    }
  }

  #walk(trie: Buffer, automaton: EditAutomaton, onKey: (path: number[], distance: number) => void): void {
    const path: number[] = [];
    // Four numbers for each node still to visit: its offset, its depth, the code point that leads to it, the state there.
    const pending = [0, 0, 0, automaton.start];
    for (let top = pending.length; top > 0; ) {
      let state = pending[--top];
      const leading = pending[--top];
      let depth = pending[--top];
      this.#position = pending[--top];
      if (depth > 0) path[depth - 1] = leading;

      for (let left = this.#varint(trie); left > 0 && state !== DEAD; left--) {
        path[depth] = this.#varint(trie);
        state = automaton.next(state, path[depth], depth++);
      }
      if (state === DEAD) continue;

      const shape = this.#varint(trie);
      const distance = shape & 1 ? automaton.distance(state, depth) : NO_MATCH;
      if (distance !== NO_MATCH) onKey(path.slice(0, depth), distance);
      for (let left = shape >>> 1; left > 0; left--) {
        const point = this.#varint(trie);
        const next = automaton.next(state, point, depth);
        const at = this.#position;
        this.#position = at + POINTER_BYTES;
        if (next === DEAD) continue;
        pending[top++] = trie[at] | (trie[at + 1] << 8) | (trie[at + 2] << 16) | (trie[at + 3] << 24);
        pending[top++] = depth + 1;
        pending[top++] = point;
        pending[top++] = next;
      }
    }
  }

  #varint(trie: Buffer): number {
    let value = 0;
    for (let shift = 0; this.#position >>> 0 < trie.length; shift += 7) {
      const byte = trie[this.#position++];
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value;
    }
    throw damaged(this.file.name, 'its fuzzy index runs past its section');
  }
}
