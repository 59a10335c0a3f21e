import { DqcError, quoted } from '../errors.js';
import { suggestion } from '../text/suggest.js';
import type { DictionaryReader } from './reader.js';

export interface SearchMode {
  /** The largest edit distance; 0 for none. */
  readonly fuzzy: number;
  readonly prefix: boolean;
}

/** A value that one of the dictionary's columns should have. */
export interface Wanted {
  readonly column: number;
  readonly text: string;
}

export interface Hit {
  readonly row: number;
  readonly distance: number;
  /** Orders hits of one distance, highest first: wanted values that agree, then the probe's own spelling. */
  readonly merit: number;
}

export function checkMode({ name, definition }: DictionaryReader, { fuzzy, prefix }: SearchMode): void {
  if (![0, 1, 2].includes(fuzzy)) throw new DqcError(`The edit distance must be 0, 1 or 2, not ${fuzzy}.`);
  if (fuzzy > 0 && prefix) throw new DqcError('A lookup can be fuzzy or by prefix, but not both.');
  if (fuzzy > definition.fuzzy) {
    const has = definition.fuzzy === 0 ? 'has no fuzzy index' : `was built for edit distance ${definition.fuzzy} only`;
    throw new DqcError(`The dictionary ${name} ${has}. Build it with --fuzzy ${fuzzy}, or fuzzy: ${fuzzy} in YAML.`);
  }
}

export function columnIndex({ name, definition }: DictionaryReader, column: string): number {
  const names = definition.columns.map((candidate) => candidate.name);
  const index = names.indexOf(column);
  if (index < 0)
    throw new DqcError(`The dictionary ${name} has no column ${quoted(column)}. ${suggestion(column, names)}`);
  return index;
}

/** The rows that a probe finds: best first, and equally good ones in source order. */
export function search(
  reader: DictionaryReader,
  parts: readonly string[],
  mode: SearchMode,
  where: readonly Wanted[],
): Hit[] {
  const keys = reader.format.keysOf(parts);
  const wanted = where.map(({ column, text }) => ({ column, text: reader.format.comparable(column, text) }));
  const spelling =
    reader.format.keyFields === 1
      ? []
      : reader.format.keyIndexes.map((column, at) => ({ column, text: reader.format.comparable(column, parts[at]) }));
  const choose: Chooser = (rows, distance) => chooseRows(reader, rows, distance, wanted, spelling);

  let hits: Hit[];
  if (mode.prefix) hits = longestPrefix(reader, keys, choose);
  else if (mode.fuzzy === 0)
    hits = choose(
      keys.flatMap((key) => reader.rowsWithKey(key)),
      0,
    );
  else {
    hits = [];
    for (const [key, distance] of reader.keysNear(keys, mode.fuzzy)) {
      for (const hit of choose(reader.rowsWithKey(key), distance)) hits.push(hit);
    }
  }
  hits.sort((a, b) => a.distance - b.distance || b.merit - a.merit || a.row - b.row);
  if (reader.format.keyFields === 1) return hits;
  // A row can be reached through both of its phonetic keys.
  const seen = new Set<number>();
  return hits.filter(({ row }) => !seen.has(row) && seen.add(row));
}

/** How many of the hits are as good as the first. */
export function countBest(hits: readonly Hit[]): number {
  const worse = hits.findIndex((hit) => hit.distance !== hits[0].distance || hit.merit !== hits[0].merit);
  return worse < 0 ? hits.length : worse;
}

type Chooser = (rows: readonly number[], distance: number) => Hit[];

/** Among the rows of one key, a selective dictionary keeps those that agree most; the others keep those that agree fully. */
function chooseRows(
  reader: DictionaryReader,
  rows: readonly number[],
  distance: number,
  wanted: readonly Wanted[],
  spelling: readonly Wanted[],
): Hit[] {
  if (wanted.length + spelling.length === 0) return rows.map((row) => ({ row, distance, merit: 0 }));
  const agrees = (row: number, { column, text }: Wanted): boolean =>
    reader.format.comparable(column, reader.cell(row, column)) === text;
  const isSelective = reader.definition.type === 'selective';
  // An optional value that is missing says nothing about any variant.
  const known = isSelective ? wanted.filter(({ text }) => text !== '') : wanted;
  const agreements = rows.map((row) => known.filter((value) => agrees(row, value)).length);
  const needed = isSelective ? agreements.reduce((most, count) => Math.max(most, count), 0) : known.length;
  return rows
    .filter((_, at) => agreements[at] === needed)
    .map((row) => ({ row, distance, merit: needed * 2 + Number(spelling.every((part) => agrees(row, part))) }));
}

function longestPrefix(reader: DictionaryReader, keys: readonly string[], choose: Chooser): Hit[] {
  const rowsByLength = new Map<number, number[]>();
  for (const key of keys) {
    for (const { length, rows } of reader.rowsWithPrefixOf(key)) {
      rowsByLength.set(length, rows.concat(rowsByLength.get(length) ?? []));
      if (choose(rows, 0).length > 0) break;
    }
  }
  for (const [, rows] of [...rowsByLength].sort(([a], [b]) => b - a)) {
    const hits = choose(rows, 0);
    if (hits.length > 0) return hits;
  }
  return [];
}
