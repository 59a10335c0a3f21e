// What the main thread and a worker say to each other. Buffers are shared or copied, never transferred: after one
// transfer V8 adds checks to all code on typed arrays, which costs more than the copies.
import type { StepTree } from '../plan/model.js';
import type { ColumnDefinition } from '../records/types.js';
import type { ChunkResult, Task } from './chunk-processor.js';

/** All that a worker needs to bind a flow exactly as the main thread has. */
export interface FlowJob {
  readonly folder: string;
  readonly tree: StepTree;
  readonly columns: readonly ColumnDefinition[];
  readonly setup: unknown;
  readonly versions: ReadonlyMap<string, string>;
}

export type Request = Task | 'close';

export type Notice = 'ready';

export type Reply = { readonly result: ChunkResult } | { readonly error: string; readonly isUsersFault: boolean };
