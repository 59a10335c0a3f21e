// What the main thread and a worker say to each other.
import type { StepTree } from '../plan/model.js';
import type { ColumnDefinition } from '../records/types.js';
import type { ChunkResult } from './chunk-processor.js';

/** All that a worker needs to bind a flow exactly as the main thread has. */
export interface FlowJob {
  readonly folder: string;
  readonly tree: StepTree;
  readonly columns: readonly ColumnDefinition[];
  readonly setup: unknown;
  readonly versions: ReadonlyMap<string, string>;
}

export type Request = { readonly chunk: unknown } | 'close';

export type Reply = { readonly result: ChunkResult } | { readonly error: string; readonly isUsersFault: boolean };

/** The buffers of a chunk's or a piece's typed arrays, which are moved between threads rather than copied. */
export function buffersOf(value: unknown): ArrayBuffer[] {
  const views = Object.values(value ?? {}).filter((field) => ArrayBuffer.isView(field));
  return [...new Set(views.map((view) => view.buffer as ArrayBuffer))];
}
