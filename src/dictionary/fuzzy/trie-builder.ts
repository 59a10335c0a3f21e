import { ByteBuilder } from '../../records/byte-builder.js';

/** Sorted keys from `low` up to `high` that agree on their first `depth` code units. */
interface Range {
  readonly low: number;
  readonly high: number;
  readonly depth: number;
  /** Where the parent keeps this node's offset. */
  readonly pointer: number;
}

const ROOT = -1;
export const POINTER_BYTES = 4;

/**
 * A path-compressed trie of code points. A node is its label's length, the label, twice the number of children plus one
 * if a key ends here, and for each child its first code point and its 32-bit offset. All but the offsets are varints.
 */
export function buildTrie(unsortedKeys: string[]): Buffer {
  const keys = unsortedKeys.sort().filter((key, at) => at === 0 || key !== unsortedKeys[at - 1]);
  const out = new ByteBuilder(keys.length * 16);
  const pending: Range[] = [{ low: 0, high: keys.length, depth: 0, pointer: ROOT }];
  for (let range = pending.pop(); range; range = pending.pop()) {
    const { low, high, pointer } = range;
    if (pointer !== ROOT) out.bytes.writeUInt32LE(out.length, pointer);

    const label = sharedCodePoints(keys[low], keys[high - 1], range.depth);
    out.appendVarint(label.length);
    let { depth } = range;
    for (const point of label) {
      out.appendVarint(point);
      depth += codeUnits(point);
    }

    const isKey = keys[low].length === depth;
    const firsts: number[] = [];
    for (let at = isKey ? low + 1 : low; at < high; at++) {
      if (firsts.length === 0 || pointAt(keys[at], depth) !== pointAt(keys[at - 1], depth)) firsts.push(at);
    }
    out.appendVarint(firsts.length * 2 + Number(isKey));
    firsts.forEach((first, child) => {
      const point = pointAt(keys[first], depth);
      out.appendVarint(point);
      pending.push({
        low: first,
        high: firsts[child + 1] ?? high,
        depth: depth + codeUnits(point),
        pointer: out.length,
      });
      out.reserve(POINTER_BYTES);
      out.length += POINTER_BYTES;
    });
  }
  return out.contents();
}

export function reversed(text: string): string {
  return [...text].reverse().join('');
}

function sharedCodePoints(first: string, last: string, from: number): number[] {
  const points: number[] = [];
  for (let at = from; at < first.length; ) {
    const point = pointAt(first, at);
    if (point !== pointAt(last, at)) break;
    points.push(point);
    at += codeUnits(point);
  }
  return points;
}

function pointAt(text: string, at: number): number {
  return text.codePointAt(at) ?? -1;
}

function codeUnits(point: number): number {
  return point > 0xffff ? 2 : 1;
}
