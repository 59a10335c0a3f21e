export const COLUMN_TYPES = ['STRING', 'INTEGER', 'LONG', 'FLOAT', 'BOOLEAN', 'DAY', 'DATETIME'] as const;

export type ColumnType = (typeof COLUMN_TYPES)[number];

export interface ColumnDefinition {
  readonly name: string;
  readonly type: ColumnType;
}

/** INTEGER is a number, LONG a bigint and BOOLEAN a boolean. FLOAT, DAY and DATETIME are strings, which are exact. */
export type Value = string | number | bigint | boolean | null;

export type Row = Record<string, Value>;

const WIDER_TYPES: Partial<Record<ColumnType, readonly ColumnType[]>> = {
  INTEGER: ['LONG', 'FLOAT'],
  LONG: ['FLOAT'],
};

/** Whether the canonical text of every `source` value is also the canonical text of a `target` value. */
export function fitsInto(source: ColumnType, target: ColumnType): boolean {
  return source === target || target === 'STRING' || (WIDER_TYPES[source]?.includes(target) ?? false);
}

/** The JavaScript value of a cell's canonical text. The empty text is null. */
export function cellValue(type: ColumnType, text: string): Value {
  if (text === '') return null;
  if (type === 'INTEGER') return Number(text);
  if (type === 'LONG') return BigInt(text);
  if (type === 'BOOLEAN') return text === 'true';
  return text;
}

/** Columns of the given names, which are text unless `typed` has them. */
export function columnsNamed(names: readonly string[], typed: readonly ColumnDefinition[]): ColumnDefinition[] {
  const types = new Map(typed.map(({ name, type }) => [name, type]));
  return names.map((name) => ({ name, type: types.get(name) ?? 'STRING' }));
}
