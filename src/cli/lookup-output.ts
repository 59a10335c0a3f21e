import type { DictionaryInfo } from '../dictionary/definition.js';
import type { LookupResult } from '../dictionary/dictionary.js';
import { DelimitedEncoder } from '../io/delimited/writer.js';
import { Column } from '../records/column.js';
import type { ColumnType, Value } from '../records/types.js';

export interface Answer extends LookupResult {
  readonly key: string;
}

/** Turns each batch of answers into what is printed. */
export type AnswerPrinter = (answers: readonly Answer[]) => string | Buffer;

/** A line a key. Written by hand to keep the columns' order and every digit of a LONG or a FLOAT. */
export function jsonPrinter({ columns }: DictionaryInfo): AnswerPrinter {
  const distanceName = JSON.stringify(unusedName('distance', columns));
  const line = ({ key, found, matches, distances, tie }: Answer): string => {
    const objects = matches.map((row, at) => {
      const members = columns.map(({ name, type }) => `${JSON.stringify(name)}:${json(type, row[name])}`);
      return `{${members.join(',')}${distances ? `,${distanceName}:${distances[at]}` : ''}}`;
    });
    return `{"key":${JSON.stringify(key)},"found":${found},"matches":[${objects.join(',')}]${tie === undefined ? '' : `,"tie":${tie}`}}\n`;
  };
  return (answers) => answers.map(line).join('');
}

/** CSV with a row a match. The header comes with the first match. */
export function csvPrinter({ columns }: DictionaryInfo, isFuzzy: boolean): AnswerPrinter {
  const encoder = new DelimitedEncoder();
  const names = [unusedName('key', columns), ...columns.map(({ name }) => name)];
  let header: string[][] = [isFuzzy ? [...names, unusedName('distance', columns)] : names];
  return (answers) => {
    const rows = answers.flatMap(({ key, matches, distances }) =>
      matches.map((row, at) =>
        [key, ...columns.map(({ name }) => row[name] ?? ''), ...(distances ? [distances[at]] : [])].map(String),
      ),
    );
    if (rows.length === 0) return '';
    const lines = header.concat(rows);
    header = [];
    return encoder.rows(lines[0].map((_, column) => Column.ofTexts(lines.map((line) => line[column]))));
  };
}

function json(type: ColumnType, value: Value): string {
  return typeof value === 'string' && type !== 'FLOAT' ? JSON.stringify(value) : String(value);
}

function unusedName(name: string, columns: DictionaryInfo['columns']): string {
  return columns.some((column) => column.name === name) ? unusedName(`_${name}`, columns) : name;
}
