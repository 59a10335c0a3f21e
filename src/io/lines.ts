import { DqcError } from '../errors.js';
import { LONGEST_RECORD_BYTES } from './delimited/syntax.js';
import { Input } from './input.js';

/** The lines of a UTF-8 file that are not empty, in batches as they arrive, so that a pipe gets answers at once. */
export async function* readLines(path: string): AsyncGenerator<string[]> {
  const input = await Input.open(path, false);
  const decoder = new TextDecoder('utf-8', { fatal: true });
  const decode = (block?: Buffer): string => {
    try {
      return decoder.decode(block, { stream: block !== undefined });
    } catch {
      throw new DqcError(`${input.name} is not valid UTF-8. Convert it first, for instance with iconv.`);
    }
  };
  let unfinished = '';
  for await (const block of input.rawBlocks()) {
    const lines = decode(block).split(/[\r\n]/);
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? '';
    if (unfinished.length > LONGEST_RECORD_BYTES) {
      throw new DqcError(`${input.name} has a line longer than the limit of ${LONGEST_RECORD_BYTES >> 20} MiB.`);
    }
    yield lines.filter((line) => line !== '');
  }
  yield [unfinished + decode()].filter((line) => line !== '');
}
