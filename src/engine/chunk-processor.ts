import type { Binder, BoundStep } from '../plan/binder.js';
import type { StepTree } from '../plan/model.js';
import type { Batch } from '../records/column.js';
import { scratchInt32, withScratch } from '../records/scratch.js';
import { STEPS } from '../steps/registry.js';

/** What one step made of a chunk. */
export interface StepResult {
  readonly index: number;
  /** How many rows raised each of the step's flags. */
  readonly flags: readonly number[];
  /** For a sink, what its writer is to take. */
  readonly piece: unknown;
}

export interface ChunkResult {
  readonly rows: number;
  readonly steps: readonly StepResult[];
}

export interface Task {
  readonly chunk: unknown;
  readonly pieceMemory: SharedArrayBuffer;
}

export type ChunkProcessor = (task: Task) => ChunkResult;

/** The row-local work of a flow, from a source's chunk to the sinks' pieces. It is the same on every thread. */
export function chunkProcessor(
  source: StepTree,
  setup: unknown,
  steps: readonly BoundStep[],
  binder: Binder,
): ChunkProcessor {
  const declaration = STEPS.get(source.step?.type ?? '');
  if (declaration?.role !== 'source') throw new Error('A flow does not start at a source.');
  const decode = declaration.decoder(setup, binder.context(source.index, []));
  return ({ chunk, pieceMemory }) =>
    withScratch(pieceMemory, () => {
      const batch = decode(chunk);
      const results: StepResult[] = [];
      for (const step of steps) pass(batch, step, results);
      return { rows: batch.length, steps: results };
    });
}

function pass(incoming: Batch, { index, transforms, flagCount, sink, next }: BoundStep, results: StepResult[]): void {
  // Other branches still need the incoming columns.
  const batch = { ...incoming, columns: [...incoming.columns] };
  const flags = scratchInt32(flagCount > 0 ? batch.length : 0);
  for (const transform of transforms) transform(batch, flags);
  results.push({ index, flags: countFlags(flags, flagCount), piece: sink?.encode(batch) });
  for (const step of next) pass(batch, step, results);
}

function countFlags(flags: Int32Array, flagCount: number): number[] {
  const counts = new Array<number>(flagCount).fill(0);
  for (let row = 0; row < flags.length; row++) {
    for (let bits = flags[row]; bits !== 0; bits &= bits - 1) counts[31 - Math.clz32(bits & -bits)]++;
  }
  return counts;
}
