import { z } from 'zod';
import { type BestRows, findBestRows, type WantedColumn } from '../../dictionary/best-rows.js';
import type { DictionaryReader } from '../../dictionary/reader.js';
import { checkMode, columnIndex } from '../../dictionary/search.js';
import { quoted } from '../../errors.js';
import { Column } from '../../records/column.js';
import { suggestion } from '../../text/suggest.js';
import { listOrMap, name, names, unbracketed, wholeNumber, yesOrNo } from '../properties.js';
import { flagBits, type PropertyPath, rowStep, type StepContext } from '../step.js';
import { bindCopy, bindKey, type Copy, copyFound } from './enrich.js';

const FLAGS = [
  { name: 'LKP_NULL_ID', score: 1000, description: 'The key is empty.' },
  { name: 'LKP_NOT_FOUND', score: 1000, description: 'No row has the key.' },
  { name: 'LKP_FOUND', score: 0, description: 'A row was found.' },
  { name: 'LKP_FOUND_DUPL', score: 10, description: 'Other rows are as good; the first is used.' },
  { name: 'LKP_APPROX_USED', score: 10, description: 'The row was found only within `maxDifference`.' },
  {
    name: 'LKP_TIE',
    score: 1000,
    description: 'Variants in a selective dictionary tie; only what they agree on is used.',
  },
  {
    name: 'LKP_WHERE_DIFFERS',
    score: 10,
    description: 'The best variant in a selective dictionary contradicts a `where` value.',
  },
] as const;
const FLAG = flagBits(FLAGS);

const QUALIFIER = 'lookup.';

export const lookup = rowStep({
  type: 'lookup',
  description: 'Finds each record in a dictionary of any kind, and copies columns from the best row.',
  properties: z.strictObject({
    dictionary: name.describe('The dictionary.'),
    key: names.describe("The record's column to look up, or a list where several form the key."),
    columns: listOrMap(z.strictObject({ name, expression: name }), 'name', 'expression')
      .default([])
      .describe('The columns to set on a hit, each to `lookup.COLUMN`, `lookup.key` or a column of the record.'),
    where: listOrMap(z.strictObject({ column: name, expression: name }), 'column', 'expression')
      .default([])
      .describe("Columns of the dictionary, each with the record's column that it should agree with."),
    prefix: yesOrNo.default(false).describe('Find the longest key that the value starts with.'),
    maxDifference: wholeNumber(0, 2).default(0).describe('The edit distance to search within.'),
  }),
  aliases: { fuzzy: 'maxDifference' },
  flags: FLAGS,
  example: 'dictionary: selective.dict\nkey: name\nwhere: { town: town }\ncolumns: { company_id: lookup.id }',

  bind(properties, context) {
    const dictionary = context.dictionary(properties.dictionary, ['dictionary']);
    const key = bindKey(context, dictionary, properties.key, 'key');
    const mode = { fuzzy: properties.maxDifference, prefix: properties.prefix };
    context.attempt(['maxDifference'], () => checkMode(dictionary, mode));
    const where = properties.where.map(({ column, expression }, index) => ({
      column: context.attempt(['where', index], () => columnIndex(dictionary, column)) ?? 0,
      input: context.input(expression, ['where', index]),
    }));

    const copies: Copy[] = [];
    const recordCopies: { target: number; source: number }[] = [];
    properties.columns.forEach(({ name: target, expression }, index) => {
      const at = ['columns', index];
      if (expression.startsWith(QUALIFIER))
        copies.push(bindDictionaryColumn(context, dictionary, target, expression, at));
      else recordCopies.push(bindRecordColumn(context, dictionary, target, expression, at));
    });

    return (batch, flags) => {
      const record = [...batch.columns];
      const wanted = where.map(({ column, input }) => ({ column, values: record[input] }));
      const best = findBestRows(
        dictionary,
        key.map((index) => record[index]),
        mode,
        wanted,
      );
      raiseFlags(best, flags);
      if (dictionary.definition.type === 'selective') flagContradictions(dictionary, best.rows, wanted, flags);
      copyFound(batch, dictionary, copies, best.rows, best.ties);
      for (const { target, source } of recordCopies) {
        batch.columns[target] = Column.merge(record[source], record[target], (row) => best.counts[row] > 0);
      }
    };
  },
});

function raiseFlags({ keys, counts, distances, ties }: BestRows, flags: Int32Array): void {
  for (let row = 0; row < flags.length; row++) {
    if (counts[row] === 0) flags[row] = keys.isNull(row) ? FLAG.LKP_NULL_ID : FLAG.LKP_NOT_FOUND;
    else
      flags[row] =
        FLAG.LKP_FOUND | (counts[row] > 1 ? FLAG.LKP_FOUND_DUPL : 0) | (distances[row] > 0 ? FLAG.LKP_APPROX_USED : 0);
  }
  for (const row of ties.keys()) flags[row] |= FLAG.LKP_TIE;
}

/** Optional values only choose, so the sole variant is found even if it is in another country. That must show. */
function flagContradictions(
  { store, format }: DictionaryReader,
  rows: Float64Array,
  wanted: readonly WantedColumn[],
  flags: Int32Array,
): void {
  for (const { column, values } of wanted) {
    const [found] = store.gather(rows, [format.columnFields[column]]);
    for (let row = 0; row < rows.length; row++) {
      if (found.isNull(row) || found.hasSameCell(values, row)) continue;
      const given = format.comparable(column, values.text(row));
      if (given !== '' && given !== format.comparable(column, found.text(row))) flags[row] |= FLAG.LKP_WHERE_DIFFERS;
    }
  }
}

function hasColumn({ definition }: DictionaryReader, column: string): boolean {
  return definition.columns.some((candidate) => candidate.name === column);
}

function bindDictionaryColumn(
  context: StepContext,
  dictionary: DictionaryReader,
  target: string,
  expression: string,
  at: PropertyPath,
): Copy {
  const written = expression.slice(QUALIFIER.length);
  const column = hasColumn(dictionary, written) ? written : unbracketed(written);
  if (column !== 'key' || hasColumn(dictionary, column)) return bindCopy(context, dictionary, target, column, at);
  const { key, matchingValue } = dictionary.definition;
  if (key.length > 1)
    context.problem(at, `The key of ${dictionary.name} has several columns. Name one of them: ${key.join(', ')}.`);
  return matchingValue
    ? { target: context.output(target, 'STRING', at), field: 0 }
    : bindCopy(context, dictionary, target, key[0], at);
}

function bindRecordColumn(
  context: StepContext,
  dictionary: DictionaryReader,
  target: string,
  expression: string,
  at: PropertyPath,
): { target: number; source: number } {
  const qualified = dictionary.definition.columns.map((column) => QUALIFIER + column.name);
  const hint = (recordColumns: readonly string[]): string =>
    hasColumn(dictionary, expression)
      ? `Did you mean ${quoted(QUALIFIER + expression)}?`
      : suggestion(expression, [...qualified, ...recordColumns]);
  const source = context.input(expression, at, hint);
  return { target: context.output(target, context.columns[source]?.type ?? 'STRING', at), source };
}
