/** A stream of bytes in pieces of any size. Each may be overwritten once the next is asked for. */
export type Blocks = AsyncIterableIterator<Buffer>;

/** Looks at the first `size` bytes or more (fewer only at the end), and returns them with a stream that still has them. */
export async function peek(blocks: Blocks, size: number): Promise<[Buffer, Blocks]> {
  const taken: Buffer[] = [];
  for (let length = 0; length < size; ) {
    const { done, value } = await blocks.next();
    if (done) break;
    taken.push(Buffer.from(value));
    length += value.length;
  }
  const head = Buffer.concat(taken);
  return [head, prepend(head, blocks)];
}

/** Leaves out the first `count` bytes. */
export async function skip(blocks: Blocks, count: number): Promise<Blocks> {
  const [, all] = await peek(blocks, count);
  const { value } = await all.next();
  return prepend(value.subarray(count), all);
}

async function* prepend(head: Buffer, rest: Blocks): Blocks {
  yield head;
  yield* rest;
}

export function startsWith(bytes: Buffer, prefix: readonly number[]): boolean {
  return prefix.every((byte, at) => bytes[at] === byte);
}
