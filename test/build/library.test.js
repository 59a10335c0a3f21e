import { Readable } from 'node:stream';
import { buildDictionary, DqcError } from 'dqc-dict';
import { expect, test } from 'vitest';
import { workspace } from '../support/workspace.js';

test.each([
  ['a set', () => new Set(['a', 'b'])],
  ['a stream', () => Readable.from(['a', 'b'])],
  ['objects with more columns', () => ['a', 'b'].map((value) => ({ value, other: {} }))],
])('a set of strings builds from %s', async (_, rows) => {
  const dictionary = await workspace().build(rows(), { type: 'string' });
  expect([...dictionary.rows()]).toEqual([{ value: 'a' }, { value: 'b' }]);
});

test('the summary accounts for every row', async () => {
  const out = workspace().path('test.dict');
  const summary = await buildDictionary(['a', '', 'A', ' ', 'b'], { out, type: 'matching', duplicates: 'omit' });
  expect(summary).toMatchObject({
    path: out,
    rows: { read: 5, kept: 1, duplicate: 1, rejected: 2 },
    rejectedLines: [2, 4],
  });
});

test('no rows make a dictionary that finds nothing', async () => {
  const dictionary = await workspace().build([], { type: 'table', key: 'id', fuzzy: 1 });
  const results = [{}, { prefix: true }, { fuzzy: 1 }].map((options) => dictionary.lookup('a', options).found);
  expect([results, dictionary.hasMany(['a']), [...dictionary.rows()]]).toEqual([[false, false, false], [false], []]);
});

test.each([
  [[{ id: 1 }], { key: 'di' }, 'No row has the column "di". Did you mean "id"?'],
  [[{ id: 1 }, { id: 2, name: 'x' }], {}, 'row 2: it has "name", which the first row lacks.'],
  [[{ id: 2 ** 60 }], {}, 'row 1: the value of "id" has no exact text.'],
  [[{ id: 1, tags: ['a'] }], {}, 'row 1: the value of "tags" has no exact text.'],
  [[{ id: '\ud800' }], {}, 'half a surrogate pair'],
  [[{ id: 1 }, null], {}, 'row 2: a row must be an object or a string.'],
  [[{ id: 1 }], { duplicate: 'first' }, 'Unknown property "duplicate". Did you mean "duplicates"?'],
  [[{ id: 1 }], { types: { idd: 'LONG' } }, 'A type is given for "idd"'],
  [[{ id: 1 }], { matchingValue: { supportedCharacters: '[:leter:]' } }, 'Did you mean "letter"?'],
  [[{ id: 1, a: 2 }], { type: 'string', columns: ['a'] }, 'A string dictionary holds one column only.'],
  ['towns.csv', {}, 'takes rows, not a file name'],
])('%j with %j is refused', async (rows, options, message) => {
  const space = workspace();
  const error = await space.build(rows, { type: 'table', key: 'id', ...options }).catch((reason) => reason);
  expect(error).toBeInstanceOf(DqcError);
  expect(error.message).toContain(message);
  expect(space.list()).toEqual([]);
});
