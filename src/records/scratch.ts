// Memory that lasts for one chunk. Fresh arrays are cold in the cache and cost a collection; these are the same warm
// bytes every time. Outside `withScratch`, or when it is used up, the functions give ordinary arrays.

const SCRATCH_BYTES = 8 << 20;
const ALIGNMENT = 8;

let memory: ArrayBuffer | undefined;
let used = SCRATCH_BYTES;

/** Runs synchronous `work`, whose result must not refer to scratch memory. */
export function withScratch<Result>(work: () => Result): Result {
  memory ??= new ArrayBuffer(SCRATCH_BYTES);
  used = 0;
  try {
    return work();
  } finally {
    used = SCRATCH_BYTES;
  }
}

/** Filled with zeros. */
export function scratchInt32(length: number): Int32Array {
  const offset = take(length * Int32Array.BYTES_PER_ELEMENT);
  return memory && offset >= 0 ? new Int32Array(memory, offset, length).fill(0) : new Int32Array(length);
}

/** With arbitrary content. */
export function scratchFloat64(length: number): Float64Array {
  const offset = take(length * Float64Array.BYTES_PER_ELEMENT);
  return memory && offset >= 0 ? new Float64Array(memory, offset, length) : new Float64Array(length);
}

/** With arbitrary content. */
export function scratchBytes(length: number): Buffer {
  const offset = take(length);
  return memory && offset >= 0 ? Buffer.from(memory, offset, length) : Buffer.allocUnsafeSlow(length);
}

function take(bytes: number): number {
  if (used + bytes >= SCRATCH_BYTES) return -1;
  const offset = used;
  used += Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;
  return offset;
}
