import { Worker } from 'node:worker_threads';
import { DqcError } from '../errors.js';
import type { ChunkResult } from './chunk-processor.js';
import { buffersOf, type FlowJob, type Reply, type Request } from './messages.js';

/** A result or a failure, kept until it is that chunk's turn. */
export type Outcome = { readonly result: ChunkResult } | { readonly error: unknown };

/** Enough to keep a worker busy while the main thread works on a chunk of its own or waits for the disk. */
const CHUNKS_PER_WORKER = 6;

class PooledWorker {
  /** One for each chunk sent and not answered, oldest first. */
  readonly waiting: ((outcome: Outcome) => void)[] = [];
  readonly #worker: Worker;
  readonly #exited: Promise<void>;
  #failure: unknown;

  constructor(job: FlowJob) {
    // The parent's options, such as --eval, may not suit a worker.
    this.#worker = new Worker(new URL('./worker.js', import.meta.url), { workerData: job, execArgv: [] });
    this.#worker.on('message', (reply: Reply) => this.waiting.shift()?.(outcomeOf(reply)));
    this.#worker.on('error', (error) => {
      this.#failure = error;
    });
    this.#exited = new Promise((resolve) => {
      this.#worker.on('exit', () => {
        this.#failure ??= new Error('A worker thread stopped early.');
        for (const settle of this.waiting.splice(0)) settle({ error: this.#failure });
        resolve();
      });
    });
  }

  submit(chunk: unknown): Promise<Outcome> {
    if (this.#failure) return Promise.resolve({ error: this.#failure });
    this.#worker.postMessage({ chunk } satisfies Request, buffersOf(chunk));
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  /** Workers are asked to stop, not terminated, so that they close their dictionaries first. */
  close(): Promise<void> {
    this.#worker.postMessage('close' satisfies Request);
    return this.#exited;
  }
}

export class WorkerPool {
  readonly #workers: readonly PooledWorker[];

  constructor(job: FlowJob, size: number) {
    this.#workers = Array.from({ length: size }, () => new PooledWorker(job));
  }

  /** Hands a chunk to the least busy worker. Returns undefined if all have enough to do. */
  offer(chunk: unknown): Promise<Outcome> | undefined {
    const idlest = this.#workers.reduce((best, worker) =>
      worker.waiting.length < best.waiting.length ? worker : best,
    );
    return idlest.waiting.length < CHUNKS_PER_WORKER ? idlest.submit(chunk) : undefined;
  }

  async close(): Promise<void> {
    await Promise.all(this.#workers.map((worker) => worker.close()));
  }
}

function outcomeOf(reply: Reply): Outcome {
  if ('result' in reply) return reply;
  return { error: reply.isUsersFault ? new DqcError(reply.error) : new Error(reply.error) };
}
