import { describe, expect, test } from 'vitest';
import { lines, workspace } from '../support/workspace.js';

const COMPANIES = [
  { id: '1', name: 'Alfa, a.s.', town: 'Plzeň' },
  { id: '2', name: 'Beta', town: 'Brno' },
  { id: '2', name: 'Beta', town: 'Cheb' },
  { id: '000', name: 'unknown', town: '' },
  { id: 'none', name: 'not given', town: '' },
];
const scorer = { explanationColumn: 'why' };

async function withCompanies(options = { type: 'table', key: 'id' }) {
  const space = workspace();
  await space.build(COMPANIES, options);
  return space;
}

describe('lookup', () => {
  const step = { type: 'lookup', dictionary: 'test.dict', key: 'id' };

  test('fills new columns, leaves old ones alone on a miss, and flags every row', async () => {
    const space = await withCompanies();
    const columns = { company: 'lookup.name', town: 'lookup.[town]', was: 'town' };
    const { output, summary } = await space.pipe(lines('id,town', '1,a', '2,b', '3,c', ',d'), [
      { ...step, columns, scorer },
    ]);
    expect(output).toBe(
      lines(
        'id,town,company,was,why',
        '1,Plzeň,"Alfa, a.s.",a,LKP_FOUND',
        '2,Brno,Beta,b,LKP_FOUND LKP_FOUND_DUPL',
        '3,c,,,LKP_NOT_FOUND',
        ',d,,,LKP_NULL_ID',
      ),
    );
    expect(summary.steps[1]).toMatchObject({
      id: 'lookup',
      rows: 4,
      flags: { LKP_FOUND: 2, LKP_NOT_FOUND: 1, LKP_NULL_ID: 1 },
    });
  });

  test('takes a key of several columns', async () => {
    const space = await withCompanies({ type: 'table', key: ['id', 'town'] });
    const { output } = await space.pipe(lines('a,b', '2,Cheb', '1,Cheb'), [
      { ...step, key: ['a', 'b'], columns: { name: 'lookup.name' } },
    ]);
    expect(output).toBe(lines('a,b,name', '2,Cheb,Beta', '1,Cheb,'));
  });

  test('gives the matching value as lookup.key, and says when it forgave an error', async () => {
    const space = await withCompanies({ type: 'matching', key: 'town', fuzzy: 1 });
    const columns = { key: 'lookup.key', town: 'lookup.town' };
    const { output } = await space.pipe(lines('id', 'plzen', 'Plezn', '" "'), [
      { ...step, maxDifference: 1, columns, scorer },
    ]);
    expect(output).toBe(
      lines(
        'id,key,town,why',
        'plzen,PLZEN,Plzeň,LKP_FOUND',
        'Plezn,PLZEN,Plzeň,LKP_FOUND LKP_APPROX_USED',
        ' ,,,LKP_NULL_ID',
      ),
    );
  });

  test('does not pick a side in a tie, and flags a variant that contradicts the record', async () => {
    const space = await withCompanies({ type: 'selective', key: 'name' });
    const selective = {
      ...step,
      key: 'name',
      where: { town: 'city' },
      columns: { id: 'lookup.id', town: 'lookup.town' },
      scorer,
    };
    const { output } = await space.pipe(lines('name,city', 'beta,CHEB', 'beta,', '"alfa, a.s.",Brno'), [selective]);
    expect(output).toBe(
      lines(
        'name,city,id,town,why',
        'beta,CHEB,2,Cheb,LKP_FOUND',
        'beta,,2,,LKP_FOUND LKP_FOUND_DUPL LKP_TIE',
        '"alfa, a.s.",Brno,1,Plzeň,LKP_FOUND LKP_WHERE_DIFFERS',
      ),
    );
  });

  test('adds columns in the order written, whatever their names', async () => {
    const space = await withCompanies();
    space.write('in.csv', 'id\n2\n');
    space.write(
      'plan.yaml',
      'steps: [{type: read, file: in.csv}, {type: lookup, dictionary: test.dict, key: id, columns: {b: lookup.name, 2024: lookup.town}}, {type: write, file: "-"}]',
    );
    expect(space.cli('run plan.yaml').stdout).toBe('id,b,2024\n2,Beta,Brno\n');
  });
});

test.each([
  [false, 'Aš'],
  [true, ''],
])('string-lookup with omitIfNotFound %s', async (omitIfNotFound, miss) => {
  const space = await withCompanies({ type: 'string', key: 'town' });
  const step = { type: 'string-lookup', lookupFileName: 'test.dict', in: 'town', out: 'known', omitIfNotFound, scorer };
  const { output } = await space.pipe(lines('town', 'Brno', 'Aš', '""'), [step]);
  expect(output).toBe(lines('town,known,why', 'Brno,Brno,MCL_FOUND', `Aš,${miss},MCL_NOT_FOUND`, ',,MCL_NULL'));
});

test.each([
  [{}, ',TBL_NOT_FOUND', ',TBL_NO_ID'],
  [{ notFoundName: '000' }, 'unknown,TBL_SAFE_FOUND', 'unknown,TBL_NO_ID TBL_SAFE_FOUND'],
  [{ nullFallbackName: 'none' }, ',TBL_NOT_FOUND', 'not given,TBL_NO_ID TBL_SAFE_FOUND'],
  [{ nullFallbackName: 'absent', notFoundName: '000' }, 'unknown,TBL_SAFE_FOUND', 'unknown,TBL_NO_ID TBL_SAFE_FOUND'],
])('table-matching with %j', async (fallbacks, miss, empty) => {
  const space = await withCompanies();
  const columns = [{ name: 'company', tableColumn: 'name' }];
  const step = {
    type: 'table-matching',
    indexTableFileName: 'test.dict',
    foreignKeyColumn: 'id',
    columns,
    scorer,
    ...fallbacks,
  };
  const { output } = await space.pipe(lines('id', '2', '9', '""'), [step]);
  expect(output).toBe(lines('id,company,why', '2,Beta,TBL_FOUND', `9,${miss}`, `,${empty}`));
});

test('create-matching-value converts several columns, each with its own settings', async () => {
  const columns = [
    { name: 'a', expression: 'a' },
    { name: 'plain', expression: 'a', generator: { doUpperCase: false } },
  ];
  const { output } = await workspace().pipe(lines('a', 'Žáček', 'X'), [
    { type: 'create-matching-value', columns, scorer },
  ]);
  expect(output).toBe(lines('a,plain,why', 'ZACEK,Zacek,MV_CHANGED', 'X,X,'));
});

test('scorers add up their points and explanations', async () => {
  const space = await withCompanies();
  const step = { type: 'lookup', dictionary: 'test.dict', key: 'id' };
  const columns = { scoreColumn: 'score', explanationColumn: 'why' };
  const scoringEntries = [
    { key: 'LKP_NOT_FOUND', score: 5, explainAs: 'UNKNOWN' },
    { key: 'LKP_FOUND', score: 1, explain: false },
  ];
  const steps = [
    { ...step, scorer: columns },
    { ...step, scorer: { ...columns, scoringEntries } },
  ];
  const { output } = await space.pipe(lines('id,score', '1,', '9,20'), steps);
  expect(output).toBe(lines('id,score,why', '1,1,LKP_FOUND', '9,1025,LKP_NOT_FOUND UNKNOWN'));
  await expect(space.pipe(lines('id,score', '1,high'), steps)).rejects.toThrow('The score column "score" holds "high"');
});
