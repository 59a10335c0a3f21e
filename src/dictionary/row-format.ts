import { Column } from '../records/column.js';
import { comparableText } from '../records/formats.js';
import type { ColumnDefinition } from '../records/types.js';
import { MatchingValueGenerator } from '../text/matching-value.js';
import type { Definition } from './definition.js';

const PART_SEPARATOR = '\x1f';
const PART_ESCAPE = '\x1e';

/** How a definition's columns become keys and stored fields. Builds and probes share it, so that they cannot disagree. */
export class RowFormat {
  readonly keyColumns: readonly ColumnDefinition[];
  /** Where the key's columns stand among all columns. */
  readonly keyIndexes: readonly number[];
  /** A row starts with its key and, under double metaphone, its alternate key. */
  readonly keyFields: number;
  readonly fieldCount: number;
  /** The field that holds each column. */
  readonly columnFields: readonly number[];
  readonly #generator: MatchingValueGenerator | undefined;
  /** The key is one column's canonical text, which is then stored only once. */
  readonly #isKeyAColumn: boolean;

  constructor(private readonly definition: Definition) {
    const { columns, key, matchingValue } = definition;
    this.keyIndexes = key.map((name) => columns.findIndex((column) => column.name === name));
    this.keyColumns = this.keyIndexes.map((index) => columns[index]);
    this.#generator = matchingValue ? new MatchingValueGenerator(matchingValue) : undefined;
    this.#isKeyAColumn = key.length === 1 && !matchingValue && this.keyColumns[0].type !== 'FLOAT';
    this.keyFields = matchingValue?.doubleMetaphone ? 2 : 1;
    let next = this.keyFields;
    this.columnFields = columns.map((_, index) => (this.#isKeyAColumn && index === this.keyIndexes[0] ? 0 : next++));
    this.fieldCount = next;
  }

  /** The stored fields of some rows, given their columns. */
  fieldsOf(columns: readonly Column[]): Column[] {
    const parts = this.keyIndexes.map((index) => columns[index]);
    const others = columns.filter((_, index) => this.columnFields[index] !== 0);
    if (this.keyFields === 1) return [this.#isKeyAColumn ? parts[0] : this.primaryKeys(parts), ...others];
    const keys = this.#keysByRow(parts);
    return [
      Column.ofTexts(keys.map((row) => row[0] ?? '')),
      Column.ofTexts(keys.map((row) => row[1] ?? '')),
      ...others,
    ];
  }

  /** The distinct keys of one row or probe, the primary one first. An empty key is no key. */
  keysOf(parts: readonly string[]): string[] {
    const spellings = parts.map((part, at) => {
      const { type } = this.keyColumns[at];
      const text = comparableText(type, part);
      // Matching settings are for text: they would make -1.5 and 15 one number.
      return (type === 'STRING' && this.#generator?.keys(text)) || [text, text];
    });
    const primary = joinParts(spellings.map((pair) => pair[0]));
    if (primary === '') return [];
    const alternate = this.keyFields === 1 ? primary : joinParts(spellings.map((pair) => pair[1]));
    return alternate === primary ? [primary] : [primary, alternate];
  }

  primaryKeys(parts: readonly Column[]): Column {
    if (this.#isKeyOneText()) return this.#generator?.column(parts[0]) ?? parts[0];
    return Column.ofTexts(this.#keysByRow(parts).map((keys) => keys[0] ?? ''));
  }

  /** The primary key of a single probe; empty if it has none. */
  primaryKey(parts: readonly string[]): string {
    return this.#isKeyOneText() && !this.#generator ? parts[0] : (this.keysOf(parts)[0] ?? '');
  }

  /** The form in which a cell is compared with a wanted value: like a key, but never by sound. */
  comparable(column: number, text: string): string {
    const { type } = this.definition.columns[column];
    return type === 'STRING' ? (this.#generator?.spelling(text) ?? text) : comparableText(type, text);
  }

  #isKeyOneText(): boolean {
    return this.keyColumns.length === 1 && this.keyColumns[0].type === 'STRING';
  }

  #keysByRow(parts: readonly Column[]): string[][] {
    return Array.from({ length: parts[0].length }, (_, row) => this.keysOf(parts.map((part) => part.text(row))));
  }
}

/** The escapes keep ("a", "b␟c") apart from ("a␟b", "c"). */
function joinParts(parts: readonly string[]): string {
  if (parts.length === 1) return parts[0];
  if (parts.every((part) => part === '')) return '';
  return parts
    .map((part) => part.replaceAll(PART_ESCAPE, `${PART_ESCAPE}0`).replaceAll(PART_SEPARATOR, `${PART_ESCAPE}1`))
    .join(PART_SEPARATOR);
}
