import { DqcError } from '../errors.js';
import { LONGEST_RECORD_BYTES } from './delimited/syntax.js';
import { type Decoder, unicodeDecoder } from './encoding.js';
import { Input } from './input.js';

/** The lines of a file that are not blank, in batches as they arrive, so that a pipe gets answers at once. */
export async function* readLines(path: string): AsyncGenerator<string[]> {
  const input = await Input.open(path, false);
  let decoder: Decoder | undefined;
  let unfinished = '';
  for await (const block of input.rawBlocks()) {
    decoder ??= unicodeDecoder(block, input.name);
    const lines = decoder.write(block).split(/[\r\n]/);
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? '';
    if (unfinished.length > LONGEST_RECORD_BYTES) {
      throw new DqcError(`${input.name} has a line longer than the limit of ${LONGEST_RECORD_BYTES >> 20} MiB.`);
    }
    yield lines.filter(isFilled);
  }
  yield [unfinished + (decoder?.end() ?? '')].filter(isFilled);
}

function isFilled(line: string): boolean {
  return line.trim() !== '';
}
