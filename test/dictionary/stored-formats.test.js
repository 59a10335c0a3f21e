// The fixtures were written by the first build of each format version, and are never regenerated.
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { verifyDictionary } from 'dqc-dict';
import { expect, test } from 'vitest';
import { workspace } from '../support/workspace.js';

async function openFixture(name) {
  const version = '000001-000000000000.mdb';
  const space = workspace({
    'old.dict/CURRENT': `dqc-dict 1\n${version}\n`,
    [`old.dict/${version}`]: gunzipSync(readFileSync(new URL(`fixtures/${name}.mdb.gz`, import.meta.url))),
  });
  await verifyDictionary(space.path('old.dict'));
  return space.open('old.dict');
}

test('format 1: a table with a typed key of two columns', async () => {
  const dictionary = await openFixture('v1-table');
  expect(dictionary.lookup(['CZ', '011000']).matches).toEqual([
    { country: 'CZ', zip: 11000, town: 'Praha', area: '5.50' },
    { country: 'CZ', zip: 11000, town: 'Josefov', area: null },
  ]);
  expect([...dictionary.rows()].map((row) => row.town)).toEqual(['Praha', 'Łódź', 'Josefov']);
});

test('format 1: a set of strings, by prefix', async () => {
  const dictionary = await openFixture('v1-string');
  expect(dictionary.lookup('420777', { prefix: true }).matches).toEqual([{ value: '4207' }]);
  expect(dictionary.hasMany(['420', '4207', '42'])).toEqual([true, true, false]);
});

test('format 1: a selective dictionary with a fuzzy index', async () => {
  const dictionary = await openFixture('v1-selective');
  expect(dictionary.lookup(' lodz').matches).toHaveLength(1);
  expect(dictionary.lookup('jsoefof', { fuzzy: 2 })).toMatchObject({
    matches: [{ town: 'Josefov' }],
    distances: [2],
    tie: false,
  });
});

test('format 1: a phonetic matching dictionary', async () => {
  const dictionary = await openFixture('v1-phonetic');
  expect(dictionary.lookup('Schmidt').matches).toEqual([{ value: 'Smith' }]);
});
