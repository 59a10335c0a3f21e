import { resolve } from 'node:path';
import { DictionaryReader } from '../dictionary/reader.js';
import { cannot, DqcError, errorCode, quoted } from '../errors.js';
import { STANDARD_STREAM, shownPath } from '../io/paths.js';
import { type ColumnDefinition, type ColumnType, fitsInto } from '../records/types.js';
import { unbracketed } from '../steps/properties.js';
import { STEPS } from '../steps/registry.js';
import { bindScorer } from '../steps/scorer.js';
import type { PropertyPath, Sink, StepContext, Transform } from '../steps/step.js';
import { suggestion } from '../text/suggest.js';
import type { StepReport } from './graph.js';
import type { StepTree } from './model.js';

/** A step that is ready for batches, with those that follow it. */
export interface BoundStep {
  readonly index: number;
  /** The step's own, then its scorer's. */
  readonly transforms: readonly Transform[];
  readonly flagCount: number;
  readonly sink: Sink | undefined;
  readonly next: readonly BoundStep[];
}

/** Undefined after a step that could not be bound: nothing can then be said about column names. */
type Columns = readonly ColumnDefinition[] | undefined;

/** Thrown once a problem has been reported that leaves a step with nothing to go on. */
class GaveUp extends Error {}

/** Ties steps to columns, dictionaries and files. The checker and every thread of a run each use one. */
export class Binder {
  readonly #dictionaries = new Map<string, DictionaryReader>();
  readonly #writtenPaths = new Set<string>();
  #isStdinTaken = false;

  constructor(
    private readonly folder: string,
    readonly problem: StepReport,
    readonly warn: StepReport,
    /** The version file of each dictionary that the run has opened already. */
    private readonly pinned: ReadonlyMap<string, string> = new Map(),
  ) {}

  /** Binds the steps that follow a source. */
  bindAll(trees: readonly StepTree[], columns: Columns): BoundStep[] {
    return trees.map((tree) => this.#bind(tree, columns));
  }

  context(index: number, columns: Columns): Context {
    return new Context(this, index, columns);
  }

  /** Reports what a step threw as a problem at `at`. */
  blame(index: number, at: PropertyPath, error: unknown): void {
    if (error instanceof GaveUp) return;
    if (!(error instanceof DqcError) && errorCode(error) === undefined) throw error;
    this.problem(
      index,
      at,
      cannot(`use ${shownPath((error as NodeJS.ErrnoException).path ?? 'this path')}`, error).message,
    );
  }

  dictionary(path: string): DictionaryReader {
    const absolute = resolve(this.folder, path);
    const isOpen = this.#dictionaries.has(absolute) || this.pinned.has(absolute);
    if (!isOpen && this.#writtenPaths.has(absolute)) {
      throw new DqcError(
        `This plan also builds ${shownPath(absolute)}, which appears only when the run ends. Use two plans.`,
      );
    }
    const reader = this.#dictionaries.get(absolute) ?? DictionaryReader.open(absolute, this.pinned.get(absolute));
    this.#dictionaries.set(absolute, reader);
    return reader;
  }

  readPath(path: string): string {
    if (path !== STANDARD_STREAM) return resolve(this.folder, path);
    if (this.#isStdinTaken) throw new DqcError('Another step reads stdin already.');
    this.#isStdinTaken = true;
    return path;
  }

  writePath(path: string): string {
    const absolute = path === STANDARD_STREAM ? path : resolve(this.folder, path);
    if (this.#writtenPaths.has(absolute)) {
      throw new DqcError(`Another step writes ${path === STANDARD_STREAM ? 'stdout' : shownPath(absolute)} already.`);
    }
    this.#writtenPaths.add(absolute);
    return absolute;
  }

  versions(): Map<string, string> {
    return new Map([...this.#dictionaries].map(([path, reader]) => [path, reader.info.file]));
  }

  /** The most that lookups can add to one row. */
  longestRows(): number {
    return [...this.#dictionaries.values()].reduce((sum, reader) => sum + reader.longestRow, 0);
  }

  close(): void {
    for (const reader of this.#dictionaries.values()) reader.close();
  }

  #bind({ index, step, next }: StepTree, columns: Columns): BoundStep {
    const declaration = STEPS.get(step?.type ?? '');
    const context = this.context(index, columns);
    const transforms: Transform[] = [];
    let sink: Sink | undefined;
    let after: Columns;
    try {
      if (step && declaration?.role === 'row') {
        transforms.push(declaration.bind(step.properties, context));
        if (step.scorer) transforms.push(bindScorer(step.scorer, declaration.flags, context));
        after = context.columnsAfter();
      } else if (step && declaration?.role === 'sink') {
        // Rows go on past a sink unchanged.
        after = columns;
        sink = declaration.bind(step.properties, context);
      }
    } catch (error) {
      this.blame(index, [], error);
    }
    const flagCount = declaration?.role === 'row' ? declaration.flags.length : 0;
    return { index, transforms, flagCount, sink, next: this.bindAll(next, after) };
  }
}

class Context implements StepContext {
  readonly columns: readonly ColumnDefinition[];
  readonly #isKnown: boolean;
  readonly #indexes: ReadonlyMap<string, number>;
  readonly #added: ColumnDefinition[] = [];
  readonly #set = new Set<string>();

  constructor(
    private readonly binder: Binder,
    private readonly index: number,
    columns: Columns,
  ) {
    this.columns = columns ?? [];
    this.#isKnown = columns !== undefined;
    this.#indexes = new Map(this.columns.map(({ name }, at) => [name, at]));
  }

  input(name: string, at: PropertyPath, hint = (names: readonly string[]) => suggestion(name, names)): number {
    const index = this.#indexes.get(name) ?? this.#indexes.get(unbracketed(name));
    if (index === undefined && this.#isKnown) {
      this.problem(at, `There is no column ${quoted(name)}. ${hint([...this.#indexes.keys()])}`);
    }
    return index ?? -1;
  }

  output(name: string, type: ColumnType, at: PropertyPath): number {
    if (this.#set.has(name)) this.problem(at, `The step sets the column ${quoted(name)} twice.`);
    this.#set.add(name);
    const index = this.#indexes.get(name);
    if (index === undefined) return this.columns.length + this.#added.push({ name, type }) - 1;
    const existing = this.columns[index].type;
    if (!fitsInto(type, existing)) {
      this.problem(
        at,
        `The column ${quoted(name)} is of type ${existing} and cannot take values of type ${type}. Write to a new column.`,
      );
    }
    return index;
  }

  columnsAfter(): Columns {
    return this.#isKnown ? [...this.columns, ...this.#added] : undefined;
  }

  dictionary(path: string, at: PropertyPath): DictionaryReader {
    return this.#require(at, () => this.binder.dictionary(path));
  }

  readPath(path: string, at: PropertyPath): string {
    return this.#require(at, () => this.binder.readPath(path));
  }

  writePath(path: string, at: PropertyPath): string {
    return this.#require(at, () => this.binder.writePath(path));
  }

  attempt<Result>(at: PropertyPath, action: () => Result): Result | undefined {
    try {
      return action();
    } catch (error) {
      this.binder.blame(this.index, at, error);
      return undefined;
    }
  }

  problem(at: PropertyPath, message: string): void {
    this.binder.problem(this.index, at, message);
  }

  warn(at: PropertyPath, message: string): void {
    this.binder.warn(this.index, at, message);
  }

  #require<Result>(at: PropertyPath, action: () => Result): Result {
    const result = this.attempt(at, action);
    if (result === undefined) throw new GaveUp();
    return result;
  }
}
