import { availableParallelism } from 'node:os';
import { DqcError } from '../errors.js';
import type { Plan } from '../plan/model.js';
import { flatten, preparePlan } from '../plan/prepare.js';
import type { SinkWriter, Written } from '../steps/step.js';
import { Counters } from './counters.js';
import type { ExecutionOptions, RunSummary } from './run-types.js';
import { runFlow } from './scheduler.js';

/** One thread reads and writes for all, and cannot keep many more than this busy. */
const MOST_DEFAULT_THREADS = 8;
const MOST_THREADS = 256;

/** Checks and runs a plan. No output appears under its name until all of them are complete. */
export async function execute(plan: Plan, options: ExecutionOptions, recipe?: string): Promise<RunSummary> {
  const started = performance.now();
  const { threads = Math.min(availableParallelism(), MOST_DEFAULT_THREADS), onProgress } = options;
  if (!Number.isInteger(threads) || threads < 1 || threads > MOST_THREADS) {
    throw new DqcError(`The number of threads must be a whole number from 1 to ${MOST_THREADS}, not ${threads}.`);
  }
  const prepared = await preparePlan(plan);
  const counters = new Counters(prepared.flows.map((flow) => flow.tree));
  const writers = new Map<number, SinkWriter>();
  try {
    for (const { source, steps } of prepared.flows) {
      for (const { index, sink } of flatten(steps)) if (sink) writers.set(index, await sink.open(source, recipe));
    }
    let threadsUsed = 1;
    for (const flow of prepared.flows) {
      const { tree, source } = flow;
      const used = await runFlow(prepared, flow, threads, async (result) => {
        counters.add(tree, result);
        for (const { index, piece } of result.steps) await writers.get(index)?.write(piece);
        const fraction = source.bytes ? Math.min(1, source.bytesRead() / source.bytes) : undefined;
        onProgress?.({ rows: counters.rowsRead, fraction, isFinishing: false });
      });
      threadsUsed = Math.max(threadsUsed, used);
    }
    onProgress?.({ rows: counters.rowsRead, fraction: 1, isFinishing: true });
    for (const writer of writers.values()) await writer.finish();
    const written: Written[] = [];
    for (const writer of writers.values()) written.push(await writer.commit());
    return {
      rowsRead: counters.rowsRead,
      seconds: (performance.now() - started) / 1000,
      threads: threadsUsed,
      steps: counters.summaries(),
      files: written.flatMap((result) => ('file' in result ? [result.file] : [])),
      dictionaries: written.flatMap((result) => ('dictionary' in result ? [result.dictionary] : [])),
      warnings: prepared.warnings,
    };
  } catch (error) {
    for (const writer of writers.values()) await writer.abandon();
    throw error;
  } finally {
    prepared.close();
  }
}
