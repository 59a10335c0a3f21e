import { createHash, type Hash } from 'node:crypto';
import { open } from 'node:fs/promises';
import { pipeline, type Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { cannot, DqcError, errorCode, messageOf } from '../errors.js';
import { type Blocks, peek, startsWith } from './blocks.js';
import { missingPath, STANDARD_STREAM, shownPath } from './paths.js';

const BLOCK_BYTES = 1 << 20;
const GZIP_MARK = [0x1f, 0x8b];

/** A file or stdin, read once from start to end. */
export class Input {
  /** The name for messages. */
  readonly name: string;
  bytesRead = 0;
  readonly #hash: Hash | undefined;

  private constructor(
    readonly path: string,
    /** Unknown for a pipe. */
    readonly size: number | undefined,
    private readonly stream: Readable,
    withDigest: boolean,
  ) {
    this.name = shownPath(path);
    this.#hash = withDigest ? createHash('sha256') : undefined;
  }

  static async open(path: string, withDigest: boolean): Promise<Input> {
    if (path === STANDARD_STREAM) return new Input('stdin', undefined, process.stdin, withDigest);
    try {
      const handle = await open(path, 'r');
      const stats = await handle.stat();
      const stream = handle.createReadStream({ highWaterMark: BLOCK_BYTES });
      return new Input(path, stats.isFile() ? stats.size : undefined, stream, withDigest);
    } catch (error) {
      throw errorCode(error) === 'ENOENT' ? missingPath('file', path) : cannot(`read ${shownPath(path)}`, error);
    }
  }

  /** The bytes as stored. */
  async *rawBlocks(): Blocks {
    try {
      for await (const block of this.stream as AsyncIterable<Buffer>) {
        this.bytesRead += block.length;
        this.#hash?.update(block);
        yield block;
      }
    } catch (error) {
      throw cannot(`read ${this.name}`, error);
    }
  }

  /** The content, unpacked if it is gzipped. */
  async blocks(): Promise<Blocks> {
    const [head, raw] = await peek(this.rawBlocks(), GZIP_MARK.length);
    return startsWith(head, GZIP_MARK) ? this.#unzipped(raw) : raw;
  }

  /** Of the bytes read so far. */
  sha256(): string | undefined {
    return this.#hash?.copy().digest('hex');
  }

  close(): void {
    this.stream.destroy();
  }

  async *#unzipped(raw: Blocks): Blocks {
    try {
      yield* pipeline(raw, createGunzip({ chunkSize: BLOCK_BYTES }), () => {});
    } catch (error) {
      if (error instanceof DqcError) throw error;
      throw new DqcError(`${this.name} is a damaged or incomplete gzip file (${messageOf(error)}). Fetch it again.`);
    }
  }
}

export async function sha256OfFile(path: string): Promise<string | undefined> {
  const input = await Input.open(path, true);
  for await (const _ of input.rawBlocks());
  return input.sha256();
}
