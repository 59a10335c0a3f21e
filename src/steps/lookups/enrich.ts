// What the lookup steps share: binding a probe's columns, and copying found rows into the record.
import { NO_ROW } from '../../dictionary/format.js';
import type { DictionaryReader } from '../../dictionary/reader.js';
import { columnIndex } from '../../dictionary/search.js';
import { type Batch, Column } from '../../records/column.js';
import type { PropertyPath, StepContext } from '../step.js';

/** A column of the record that receives a field of the dictionary. */
export interface Copy {
  readonly target: number;
  readonly field: number;
}

const NO_TIES: ReadonlyMap<number, readonly number[]> = new Map();

/** The indexes of the record's columns that form the probe. */
export function bindKey(
  context: StepContext,
  dictionary: DictionaryReader,
  columns: readonly string[],
  property: string,
): number[] {
  const { key } = dictionary.definition;
  if (columns.length !== key.length) {
    const expected = `The key of ${dictionary.name} has ${key.length === 1 ? 'one column' : `${key.length} columns`}`;
    context.problem([property], `${expected} (${key.join(', ')}), but ${property} names ${columns.length}.`);
  }
  return columns.map((column, index) => context.input(column, [property, index]));
}

export function bindCopy(
  context: StepContext,
  dictionary: DictionaryReader,
  target: string,
  source: string,
  at: PropertyPath,
): Copy {
  const column = context.attempt(at, () => columnIndex(dictionary, source)) ?? 0;
  const { type } = dictionary.definition.columns[column];
  return { target: context.output(target, type, at), field: dictionary.format.columnFields[column] };
}

/** Fills the targets from `rows`. A miss leaves a target as it was, and so does a tie between rows that differ in it. */
export function copyFound(
  batch: Batch,
  { store }: DictionaryReader,
  copies: readonly Copy[],
  rows: Float64Array,
  ties = NO_TIES,
): void {
  const found = store.gather(
    rows,
    copies.map((copy) => copy.field),
  );
  copies.forEach(({ target, field }, index) => {
    const isSplit = (tied: readonly number[]): boolean =>
      !tied.every((row) => store.haveSameField(row, tied[0], field));
    const disputed = new Set<readonly number[] | undefined>([...new Set(ties.values())].filter(isSplit));
    const before: Column | undefined = batch.columns[target];
    batch.columns[target] =
      before || disputed.size > 0
        ? Column.merge(found[index], before, (row) => rows[row] !== NO_ROW && !disputed.has(ties.get(row)))
        : found[index];
  });
}
