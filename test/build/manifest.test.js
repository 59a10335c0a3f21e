import { statSync, truncateSync, utimesSync } from 'node:fs';
import { expect, test } from 'vitest';
import { lines, workspace } from '../support/workspace.js';

const MANIFEST = lines(
  'dictionaries:',
  '  companies:',
  '    type: table',
  '    source: data/companies.csv',
  '    key: ICO',
  '    columns: [FIRMA]',
  '  names:',
  '    type: matching',
  '    source: { file: data/names.txt, header: false, names: [name, count] }',
  '    key: name',
  '    types: { count: INTEGER }',
);
const FILES = {
  'ref/dictionaries.yaml': MANIFEST,
  'ref/data/companies.csv': 'PSC,FIRMA,ICO\n11000,Alfa,001\n',
  'ref/data/names.txt': 'Zoë,12\r\n',
};

function built(space, options = '') {
  const { status, stderr } = space.cli(`build ref/dictionaries.yaml ${options}`);
  expect(status).toBe(0);
  return [...stderr.matchAll(/Built ref.(\w+)/g)].map((match) => match[1]);
}

test('entries are built beside the manifest', () => {
  const space = workspace(FILES);
  expect(built(space)).toEqual(['companies', 'names']);
  expect(space.cli('dump ref/companies.dict').stdout).toBe('ICO,FIRMA\n001,Alfa\n');
  expect(space.open('ref/names.dict').lookup('zoe').matches).toEqual([{ name: 'Zoë', count: 12 }]);
});

test('only what has changed is built again, judged by content and not by file times', () => {
  const space = workspace(FILES);
  built(space);
  const source = space.path('ref/data/companies.csv');
  const { atime, mtime } = statSync(source);
  utimesSync(source, 1, 1);
  expect(built(space)).toEqual([]);

  space.write('ref/data/companies.csv', FILES['ref/data/companies.csv'].replace('Alfa', 'Beta'));
  utimesSync(source, atime, mtime);
  expect(built(space)).toEqual(['companies']);

  space.write('ref/dictionaries.yaml', `${MANIFEST}    fuzzy: 1\n`);
  expect(built(space)).toEqual(['names']);

  truncateSync(
    space.cli('verify ref/companies.dict').stdout.replace(/^OK (.*)[\s\S]*/, (_, file) => space.path(file)),
    9000,
  );
  expect(built(space)).toEqual(['companies']);
  expect(built(space, '--force --only names')).toEqual(['names']);
});

test("one entry's failure is placed in the manifest and does not stop the others", () => {
  const space = workspace({ ...FILES, 'ref/dictionaries.yaml': MANIFEST.replace('[FIRMA]', '[FRIMA]') });
  const { status, stderr } = space.cli('build ref/dictionaries.yaml');
  expect(status).toBe(2);
  expect(stderr).toContain('ref/dictionaries.yaml, line 6: There is no column "FRIMA". Did you mean "FIRMA"?');
  expect(space.list('ref')).toEqual(['data', 'dictionaries.yaml', 'names.dict']);
});

test.each([
  ['type: table', 'type: tabel', 'line 3: The property "type" cannot be "tabel". Did you mean "table"?'],
  [
    'data/companies.csv',
    'dat/companies.csv',
    'line 4: The file ref/dat/companies.csv does not exist. Did you mean "ref/data/companies.csv"?',
  ],
  ['header: false', 'haeder: false', 'line 9: Unknown property "haeder". Did you mean "header"?'],
  ['count: INTEGER', 'cuont: INTEGER', 'line 11: ref/data/names.txt has no column "cuont". Did you mean "count"?'],
])('%j written as %j is reported', (right, wrong, message) => {
  const space = workspace({ ...FILES, 'ref/dictionaries.yaml': MANIFEST.replace(right, wrong) });
  expect(space.cli('build ref/dictionaries.yaml')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});

test('the manifest defaults to dictionaries.yaml', () => {
  const space = workspace({
    'dictionaries.yaml': 'dictionaries: { a: { type: string, source: a.csv, key: a } }',
    'a.csv': 'a\n1\n',
  });
  expect(space.cli('build --only b').stderr).toContain('has no entry "b"');
  expect(space.cli('build').stderr).toContain('Built a.dict');
  expect(space.cli('build').stderr).toBe('a.dict is up to date\n');
});
