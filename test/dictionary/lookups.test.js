import { describe, expect, test } from 'vitest';
import { workspace } from '../support/workspace.js';

const values = (result) => result.matches.map((row) => row.value);

test('codes are text', async () => {
  const dictionary = await workspace().build(['01001', '1001', 'NA', 'null', '__proto__'], { type: 'string' });
  expect(
    dictionary.hasMany(['01001', '1001', 'NA', 'null', '__proto__', '001001', 'na', ' 1001', 'constructor', null, '']),
  ).toEqual([...[true, true, true, true, true], ...[false, false, false, false, false, false]]);
});

test('half a surrogate pair is not the replacement character', async () => {
  const dictionary = await workspace().build(['\ufffd'], { type: 'matching' });
  expect([dictionary.has('\ud800'), ...dictionary.hasMany(['\ud800', '\ufffd'])]).toEqual([false, false, true]);
});

describe('typed rows', () => {
  const types = { n: 'INTEGER', big: 'LONG', price: 'FLOAT', ok: 'BOOLEAN', day: 'DAY', at: 'DATETIME' };

  test('come back exact', async () => {
    const rows = [
      {
        id: 'a',
        n: '007',
        big: '9007199254740993',
        price: '+01.10',
        ok: 'YES',
        day: '2024-02-29',
        at: '2024-02-29T08:05',
      },
      { id: 'b', n: -3, big: -(2n ** 63n), price: 1.5e-7, ok: false, day: new Date(0), at: new Date(1500) },
      { id: 'c', n: '', big: null },
    ];
    const dictionary = await workspace().build(rows, { type: 'table', key: 'id', types });
    expect([...dictionary.rows()]).toEqual([
      { id: 'a', n: 7, big: 9007199254740993n, price: '1.10', ok: true, day: '2024-02-29', at: '2024-02-29 08:05:00' },
      {
        id: 'b',
        n: -3,
        big: -(2n ** 63n),
        price: '0.00000015',
        ok: false,
        day: '1970-01-01',
        at: '1970-01-01 00:00:01.500',
      },
      { id: 'c', n: null, big: null, price: null, ok: null, day: null, at: null },
    ]);
  });

  test.each([
    ['n', '2147483648'],
    ['n', '1.0'],
    ['big', '9223372036854775808'],
    ['price', '12,50'],
    ['price', '.'],
    ['ok', 'maybe'],
    ['day', '2023-02-29'],
    ['at', '2024-01-01 24:00:00'],
  ])('refuse %s = %s', async (column, value) => {
    const build = workspace().build([{ id: 'a', [column]: value }], {
      type: 'table',
      key: 'id',
      types: { [column]: types[column] },
    });
    await expect(build).rejects.toThrow(`row 1: "${value}" in column "${column}" is not of type ${types[column]}`);
  });

  test('are found by any spelling of a typed key', async () => {
    const space = workspace();
    const whole = await space.build([{ id: 420 }], { type: 'table', key: 'id', types: { id: 'INTEGER' } });
    expect(whole.hasMany([420, 420n, '0420', ' +420', '420x', 42])).toEqual([true, true, true, true, false, false]);
    expect(whole.lookup('420777123456789', { prefix: true }).matches).toEqual([{ id: 420 }]);
    const decimal = await space.build([{ id: '1.50' }, { id: '100' }], {
      type: 'table',
      key: 'id',
      types: { id: 'FLOAT' },
    });
    expect([1.5, '100.0', '1'].map((key) => decimal.lookup(key).matches)).toEqual([
      [{ id: '1.50' }],
      [{ id: '100' }],
      [],
    ]);
  });
});

describe('a selective dictionary', () => {
  const rows = [
    { name: 'Alfa s.r.o.', town: 'Plzeň', street: 'Dlouhá', id: '1' },
    { name: 'ALFA s.r.o.', town: 'Plzeň', street: 'Krátká', id: '2' },
    { name: 'Alfa s.r.o.', town: '', street: 'Krátká', id: '3' },
  ];

  test.each([
    [{}, ['1', '2', '3'], true],
    [{ town: 'plzen' }, ['1', '2'], true],
    [{ town: 'plzen', street: 'KRATKA' }, ['2'], false],
    [{ town: 'Brno', street: 'dlouha' }, ['1'], false],
    [{ town: null }, ['1', '2', '3'], true],
  ])('given %o chooses %o', async (where, ids, tie) => {
    const dictionary = await workspace().build(rows, { type: 'selective', key: 'name' });
    const result = dictionary.lookup('Alfa s.r.o.', { where });
    expect([result.matches.map((row) => row.id), result.tie]).toEqual([ids, tie]);
  });
});

describe('double metaphone', () => {
  const build = (words, settings) =>
    workspace().build(words, { type: 'matching', matchingValue: { doubleMetaphone: true, ...settings } });

  test('comes after accents are dropped, and puts the same spelling first', async () => {
    const dictionary = await build(['Šimek', 'Smyth', 'Smith', 'Dvořák']);
    expect(['Simek', 'smith', 'Dvorrak'].map((probe) => values(dictionary.lookup(probe)))).toEqual([
      ['Šimek'],
      ['Smith', 'Smyth'],
      ['Dvořák'],
    ]);
  });

  test('matches either code with either code, and gives each row once', async () => {
    const dictionary = await build(['Smith', 'Schmidt']);
    expect(values(dictionary.lookup('Schmidt'))).toEqual(['Schmidt', 'Smith']);
    expect(values(dictionary.lookup('Smithe'))).toEqual(['Smith', 'Schmidt']);
    const one = await build(['Smith']);
    expect([one.has('Schmidt'), ...one.hasMany(['Schmidt', 'Jones'])]).toEqual([true, true, false]);
  });

  test('does not let words without a code match each other', async () => {
    const dictionary = await build(['Иван', '123', 'Praha 1']);
    expect(dictionary.hasMany(['Пётр', '456', 'Praha 2', '...', 'иван', 'Praaha 1'])).toEqual([
      false,
      false,
      false,
      false,
      true,
      true,
    ]);
  });

  test('cuts codes only when asked', async () => {
    expect((await build(['Schwarzenegger'])).has('Schwarzen')).toBe(false);
    expect((await build(['Schwarzenegger'], { metaphoneLength: 4 })).has('Schwarzen')).toBe(true);
  });
});

test('a swap counts once', async () => {
  const dictionary = await workspace().build(['Brno', 'Praha', 'Prag'], { type: 'matching', fuzzy: 2 });
  const result = dictionary.lookup('prhaa', { fuzzy: 2 });
  expect([values(result), result.distances]).toEqual([
    ['Praha', 'Prag'],
    [1, 2],
  ]);
});

test('a lookup that cannot be answered is refused, not answered in part', async () => {
  const space = workspace();
  const plain = await space.build([{ a: 'x', b: 'y' }], { type: 'table', key: ['a', 'b'] });
  expect(() => plain.lookup(['x', 'y'], { fuzzy: 1 })).toThrow(/has no fuzzy index. Build it with --fuzzy 1/);
  expect(() => plain.lookup('x')).toThrow(/one value for each of: a, b/);
  expect(() => plain.lookup(['x', 'y'], { where: { bb: 'y' } })).toThrow(/no column "bb". Did you mean "b"/);
  const near = await space.build(['x'], { type: 'string', fuzzy: 1 });
  expect(() => near.lookup('x', { fuzzy: 2 })).toThrow(/built for edit distance 1 only/);
  expect(() => near.lookup('x', { fuzzy: 1, prefix: true })).toThrow(/not both/);
  expect(() => near.has(2 ** 60)).toThrow(/no exact text/);
});

test('any column name is just a name', async () => {
  const row = JSON.parse('{"__proto__":"p","constructor":"c","a b":"k"}');
  const dictionary = await workspace().build([row, { 'a b': 'bare' }], { type: 'table', key: 'a b' });
  expect(JSON.stringify([...dictionary.rows()])).toBe(
    `[${JSON.stringify(row)},{"__proto__":null,"constructor":null,"a b":"bare"}]`,
  );
});

test('keys come in any iterable, and a wrong argument is an error rather than a miss', async () => {
  const dictionary = await workspace().build([{ id: '7', v: 'x' }], { type: 'table', key: 'id' });
  expect(dictionary.hasMany(new Set(['7', '8']))).toEqual([true, false]);
  expect(dictionary.lookupMany(['7'].values(), { where: { v: undefined } })[0].found).toBe(true);
  expect(() => dictionary.hasMany('77')).toThrow('must come in an array');
  expect(() => dictionary.lookup('7', { fuzy: 1 })).toThrow('Unknown option "fuzy". Did you mean "fuzzy"?');
});

test('matching settings neither merge different numbers nor drop different strings', async () => {
  const space = workspace();
  const matchingValue = { doRemoveSpecialChars: true, doRemoveRepeatedChars: true };
  const rows = [-1.5, 15, 10, 100].map((value) => ({ value }));
  const numbers = await space.build(rows, { type: 'table', types: { value: 'FLOAT' }, matchingValue });
  expect([numbers.info.keys, values(numbers.lookup('15.0'))]).toEqual([4, ['15']]);
  const strings = await space.build(['Smith', 'Smyth'], { type: 'string', matchingValue: { doubleMetaphone: true } });
  expect(values(strings.lookup('Smyth'))).toEqual(['Smyth', 'Smith']);
});
