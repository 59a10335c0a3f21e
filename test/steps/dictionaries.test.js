import { runPlan } from 'dqc-dict';
import { expect, test } from 'vitest';
import { lines, workspace } from '../support/workspace.js';

const TOWNS = lines('name,zip', 'Plzeň,30100', 'Aš,35201', 'Plzeň,30200');

test.each([
  ['string-lookup', {}, lines('name', 'Plzeň', 'Aš')],
  ['indexed-table', {}, TOWNS],
  ['indexed-table', { columns: ['zip'] }, lines('zip', '30100', '35201', '30200')],
  [
    'matching-lookup',
    { matchingValueColumnName: 'm', realValueColumnName: 'r' },
    lines('m,r', 'PLZEN,Plzeň', 'AS,Aš', 'PLZEN,Plzeň'),
  ],
  [
    'selective-matching-lookup',
    {},
    lines('matching_value,name,zip', 'PLZEN,Plzeň,30100', 'AS,Aš,35201', 'PLZEN,Plzeň,30200'),
  ],
  [
    'selective-matching-lookup',
    { columns: [{ name: 'zip', type: 'LONG' }] },
    lines('matching_value,name,zip', 'PLZEN,Plzeň,30100', 'AS,Aš,35201', 'PLZEN,Plzeň,30200'),
  ],
])('what the %s builder stores, its reader gives back with %j', async (kind, properties, expected) => {
  const space = workspace();
  const builder = { type: `${kind}-builder`, fileName: 'made/test.dict', key: 'name' };
  const { output, summary } = await space.pipe(TOWNS, [builder], { types: { zip: 'INTEGER' } });
  expect(output).toBe(TOWNS);
  expect(summary.dictionaries[0].rows).toMatchObject({ read: 3, duplicate: 1, rejected: 0 });

  const steps = [
    { type: `${kind}-reader`, fileName: 'made/test.dict', ...properties },
    { type: 'write', file: 'back.csv' },
  ];
  space.write('back.yaml', JSON.stringify({ steps }));
  await runPlan(space.path('back.yaml'));
  expect(space.read('back.csv')).toBe(expected);
});

test('a matching dictionary can take its real values from another column than its key', async () => {
  const space = workspace();
  const builder = { type: 'matching-lookup-builder', dictionary: 'wmi.dict', key: 'wmi', realValue: 'pattern' };
  await space.pipe(lines('wmi,pattern', 'TMB,TMB***6Y_SKODA'), [builder]);
  const { output } = await space.pipe(lines('code', 'tmb'), [
    { type: 'string-lookup', dictionary: 'wmi.dict', in: 'code', out: 'code' },
  ]);
  expect(output).toBe(lines('code', 'TMB***6Y_SKODA'));
});

test('a plan can rebuild the dictionary that it reads, but not look up in one that it has yet to publish', async () => {
  const space = workspace();
  await space.build([{ name: 'Plzeň' }], { type: 'table', key: 'name' });
  const builder = { type: 'matching-lookup-builder', fileName: 'test.dict', key: 'name' };
  space.write(
    'again.yaml',
    JSON.stringify({ steps: [{ type: 'indexed-table-reader', fileName: 'test.dict' }, builder] }),
  );
  await runPlan(space.path('again.yaml'));
  expect(space.open('test.dict').has('plzen')).toBe(true);

  const lookup = { type: 'lookup', dictionary: 'test.dict', key: 'name' };
  await expect(space.pipe(TOWNS, [builder, lookup])).rejects.toThrow('This plan also builds');
});
