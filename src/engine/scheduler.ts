import { setImmediate } from 'node:timers/promises';
import type { Flow, PreparedPlan } from '../plan/prepare.js';
import { newPieceMemory } from '../records/scratch.js';
import { type ChunkResult, chunkProcessor } from './chunk-processor.js';
import { type Outcome, WorkerPool } from './worker-pool.js';

/** A smaller input is done before a thread has started. */
const THREADED_BYTES = 8 << 20;
/** The same for an input whose size is unknown or packed. */
const THREADED_CHUNKS = 64;
/** How far the fastest thread may run ahead of the oldest unfinished chunk. This bounds memory. */
const CHUNKS_AHEAD_PER_THREAD = 24;
/** Chunks get fewer rows where long dictionary rows could make them grow by more than this. */
const GROWTH_BYTES = 32 << 20;

type Item = { readonly chunk: unknown } | { readonly error: unknown };

interface InFlight {
  readonly outcome: Promise<Outcome> | Outcome;
  readonly pieceMemory: SharedArrayBuffer;
  isSettled: boolean;
}

/**
 * Runs a flow's chunks on up to `threads` threads, this one included, and delivers the results in input order. Failures
 * wait their turn too, so the error is the same at any thread count. Returns the number of threads used.
 */
export async function runFlow(
  plan: PreparedPlan,
  { tree, source, steps }: Flow,
  threads: number,
  deliver: (result: ChunkResult) => Promise<void>,
): Promise<number> {
  const processChunk = chunkProcessor(tree, source.setup, steps, plan.binder);
  const job = {
    folder: plan.folder,
    tree,
    columns: source.columns,
    setup: source.setup,
    versions: plan.binder.versions(),
  };
  const mostRows = Math.max(1, Math.floor(GROWTH_BYTES / (plan.binder.longestRows() + 1)));
  const inFlight: InFlight[] = [];
  const freeMemory: SharedArrayBuffer[] = [];
  let pool: WorkerPool | undefined;

  const start = (item: Item): InFlight => {
    const pieceMemory = freeMemory.pop() ?? newPieceMemory();
    if ('error' in item) return { outcome: item, pieceMemory, isSettled: true };
    const task = { chunk: item.chunk, pieceMemory };
    const sent = pool?.offer(task);
    const entry = { outcome: sent ?? attempt(() => processChunk(task)), pieceMemory, isSettled: !sent };
    void sent?.then(() => {
      entry.isSettled = true;
    });
    return entry;
  };

  const deliverWhile = async (isDue: (oldest: InFlight) => boolean): Promise<void> => {
    while (inFlight.length > 0 && isDue(inFlight[0])) {
      const outcome = await inFlight[0].outcome;
      if ('error' in outcome) throw outcome.error;
      await deliver(outcome.result);
      freeMemory.push(inFlight[0].pieceMemory);
      inFlight.shift();
    }
  };

  try {
    let count = 0;
    for await (const item of guarded(source.chunks(mostRows))) {
      if (!pool && threads > 1 && ((source.bytes ?? 0) > THREADED_BYTES || ++count > THREADED_CHUNKS)) {
        pool = new WorkerPool(job, threads - 1);
      }
      inFlight.push(start(item));
      // Lets the workers' replies and signals in.
      await setImmediate();
      await deliverWhile((oldest) => oldest.isSettled || inFlight.length >= threads * CHUNKS_AHEAD_PER_THREAD);
    }
    await deliverWhile(() => true);
    return 1 + (pool?.usedWorkers() ?? 0);
  } finally {
    await pool?.close();
  }
}

/** Ends with the source's error, if it has one, as an item. */
async function* guarded(chunks: AsyncIterable<unknown> | Iterable<unknown>): AsyncGenerator<Item> {
  try {
    for await (const chunk of chunks) yield { chunk };
  } catch (error) {
    yield { error };
  }
}

function attempt(work: () => ChunkResult): Outcome {
  try {
    return { result: work() };
  } catch (error) {
    return { error };
  }
}
