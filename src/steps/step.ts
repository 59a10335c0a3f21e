// What a step declares. Everything that checks, documents or runs steps works from these declarations.
import type { z } from 'zod';
import type { BuildSummary, Provenance } from '../dictionary/definition.js';
import type { DictionaryReader } from '../dictionary/reader.js';
import type { Batch } from '../records/column.js';
import type { ColumnDefinition, ColumnType } from '../records/types.js';

/** The way from a step to one of its properties, such as `['columns', 'company']`. */
export type PropertyPath = readonly (string | number)[];

/** What a step may ask while it is bound to its place in a plan. Each `at` tells the checker which line to blame. */
export interface StepContext {
  /** The columns that reach the step. */
  readonly columns: readonly ColumnDefinition[];
  /** The index of a column that the step reads. `hint` words the advice for when there is none of that name. */
  input(name: string, at: PropertyPath, hint?: (columns: readonly string[]) => string): number;
  /** The index of a column that the step writes, which is added if it is new. */
  output(name: string, type: ColumnType, at: PropertyPath): number;
  /** Opens a dictionary. Every step and thread of a run gets the same version of it. */
  dictionary(path: string, at: PropertyPath): DictionaryReader;
  /** The absolute path of something that the step reads. */
  readPath(path: string, at: PropertyPath): string;
  /** The absolute path of something that the step writes, and that no other step may. */
  writePath(path: string, at: PropertyPath): string;
  /** Runs `action`, and reports its error as a `problem`. */
  attempt<Result>(at: PropertyPath, action: () => Result): Result | undefined;
  /** Reports a problem and lets the binding go on to find more. The plan will not run. */
  problem(at: PropertyPath, message: string): void;
  warn(at: PropertyPath, message: string): void;
}

interface Declared<Role, Properties> {
  readonly role: Role;
  readonly type: string;
  readonly description: string;
  readonly properties: z.ZodType<Properties> & { readonly shape: object };
  /** Other names that properties go by. */
  readonly aliases?: Readonly<Record<string, string>>;
  /** The step's properties in YAML. */
  readonly example: string;
}

export interface Source<Chunk = unknown, Setup = unknown> {
  readonly columns: readonly ColumnDefinition[];
  /** Plain data, for `decoder` on each thread. */
  readonly setup: Setup;
  /** Roughly how much there is to read, if that is known. */
  readonly bytes: number | undefined;
  bytesRead(): number;
  /** The input in pieces that can be sent to other threads. */
  chunks(mostRows: number): AsyncIterable<Chunk> | Iterable<Chunk>;
  describeLine(line: number): string;
  /** Complete once all chunks are read. */
  provenance(): Provenance;
  close(): void;
}

export interface SourceStep<Properties = unknown, Chunk = unknown, Setup = unknown>
  extends Declared<'source', Properties> {
  /** Runs once, on the main thread. `withDigest` asks for the source's checksum in its provenance. */
  open(properties: Properties, context: StepContext, withDigest: boolean): Promise<Source<Chunk, Setup>>;
  decoder(setup: Setup, context: StepContext): (chunk: Chunk) => Batch;
}

export interface Flag {
  readonly name: string;
  /** What a scorer without entries adds: 0, 10 (repaired or doubtful) or 1000 (wrong). */
  readonly score: 0 | 10 | 1000;
  readonly description: string;
}

/** Sets columns of the batch, and in `flags` the bit of each flag that a row raises. */
export type Transform = (batch: Batch, flags: Int32Array) => void;

export interface RowStep<Properties = unknown> extends Declared<'row', Properties> {
  /** The first has bit 0, and so on. */
  readonly flags: readonly Flag[];
  /** Runs on each thread. The transform may keep nothing from one batch to the next that changes its results. */
  bind(properties: Properties, context: StepContext): Transform;
}

export interface FileSummary {
  readonly path: string;
  readonly rows: number;
  readonly bytes: number;
}

export type Written = { readonly file: FileSummary } | { readonly dictionary: BuildSummary };

/** Takes a sink's pieces on the main thread, in input order. */
export interface SinkWriter<Piece = unknown> {
  /** The piece's memory is reused once this has settled. */
  write(piece: Piece): Promise<void> | void;
  /** Does all the remaining work except making the result visible. */
  finish(): Promise<void>;
  commit(): Promise<Written>;
  abandon(): Promise<void> | void;
}

export interface Sink<Piece = unknown> {
  /** Runs on any thread. The batch's memory is reused afterwards, so the piece must not refer to it. */
  encode(batch: Batch): Piece;
  open(source: Source, recipe: string | undefined): Promise<SinkWriter<Piece>>;
}

export interface SinkStep<Properties = unknown, Piece = unknown> extends Declared<'sink', Properties> {
  /** Whether the source's checksum is stored with the result. */
  readonly needsDigest: boolean;
  bind(properties: Properties, context: StepContext): Sink<Piece>;
}

export type Step = SourceStep | RowStep | SinkStep;

export function sourceStep<Properties, Chunk, Setup>(
  step: Omit<SourceStep<Properties, Chunk, Setup>, 'role'>,
): SourceStep {
  // The engine hands a decoder only the chunks of its own source.
  return { role: 'source', ...step } as SourceStep;
}

export function rowStep<Properties>(step: Omit<RowStep<Properties>, 'role'>): RowStep {
  return { role: 'row', ...step };
}

export function sinkStep<Properties, Piece>(step: Omit<SinkStep<Properties, Piece>, 'role'>): SinkStep {
  return { role: 'sink', ...step };
}

/** The bit of each flag, by name. */
export function flagBits<const Flags extends readonly Flag[]>(flags: Flags): Record<Flags[number]['name'], number> {
  const bits = flags.map(({ name }, bit) => [name, 1 << bit]);
  return Object.fromEntries(bits);
}
