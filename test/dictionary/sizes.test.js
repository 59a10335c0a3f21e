import { expect, test } from 'vitest';
import { numbered, workspace } from '../support/workspace.js';

test('long keys and cells work in every kind of lookup', async () => {
  const keys = [1979, 5000, 70_000, 1_000_000].map((length) => `${'ř'.repeat(length)}x`);
  const rows = keys.map((key, at) => ({ key, cell: String(at).repeat(at * 7_000_000 + 1) }));
  const dictionary = await workspace().build(rows, { type: 'matching', key: 'key', fuzzy: 1 });
  for (const row of rows) {
    const results = [
      dictionary.lookup(row.key.toUpperCase()),
      dictionary.lookup(`${row.key}tail`, { prefix: true }),
      dictionary.lookup(row.key.slice(1), { fuzzy: 1 }),
    ];
    expect(results.map(({ matches }) => matches.length === 1 && matches[0].cell === row.cell)).toEqual([
      true,
      true,
      true,
    ]);
  }
  expect(dictionary.has('r'.repeat(2_000_000))).toBe(false);
});

test('a row past the limit is refused', async () => {
  const space = workspace();
  const build = space.build([{ id: '1', cell: 'x'.repeat(65 << 20) }], { type: 'table', key: 'id' });
  await expect(build).rejects.toThrow('row 1: the row is longer than the limit of 64 MiB.');
  expect(space.list()).toEqual([]);
});

test('a million rows in many sections, shards and fuzzy parts are all found', async () => {
  const count = 1_100_000;
  const keyOf = (number) => `k${number * 7919}`;
  function* rows() {
    for (let number = 0; number < count; number++) yield { key: keyOf(number), text: `the row numbered ${number}` };
  }
  const dictionary = await workspace().build(rows(), { type: 'table', key: 'key', fuzzy: 1 });
  expect(dictionary.info.keys).toBe(count);
  expect(dictionary.hasMany(numbered(count + 200_000, keyOf)).findIndex((found, at) => found !== at < count)).toBe(-1);
  const sample = numbered(1100, (at) => at * 1000 + 999);
  expect(dictionary.lookupMany(sample.map(keyOf)).map(({ matches }) => matches[0].text)).toEqual(
    sample.map((number) => `the row numbered ${number}`),
  );
  for (const number of [5, count - 1]) {
    expect(dictionary.lookup(`${keyOf(number)}!`, { fuzzy: 1 }).matches).toContainEqual({
      key: keyOf(number),
      text: `the row numbered ${number}`,
    });
  }
});

test('one key can have more rows than the index holds in memory, and they keep their order', async () => {
  const space = workspace();
  const rows = numbered(150_000, (number) => ({ key: number % 10 ? 'common' : `rare${number}`, number }));
  const options = { type: 'table', key: 'key', types: { number: 'INTEGER' } };
  const all = await space.build(rows, options);
  expect(
    all
      .lookup('common')
      .matches.map((row) => row.number)
      .join(),
  ).toBe(
    rows
      .filter((row) => row.key === 'common')
      .map((row) => row.number)
      .join(),
  );
  const last = await space.build(rows, { ...options, duplicates: 'last' });
  expect(last.lookup('common').matches).toEqual([{ key: 'common', number: 149_999 }]);
  expect(last.info.bytes).toBeLessThan(all.info.bytes / 3);
});

test('opening a dictionary copies none of it', async () => {
  const space = workspace();
  const rows = numbered(60_000, (number) => ({ key: `k${number}`, text: 'x'.repeat(1000) }));
  const { info } = await space.build(rows, { type: 'table', key: 'key' }, 'big.dict');
  await space.build(['a'], { type: 'string' }, 'small.dict');
  const { stdout } = space.script(`
    import { readFileSync } from 'node:fs';
    // Elsewhere the resident size serves, since only a few pages are touched.
    const privateBytes = () => process.platform === 'linux'
      ? 1024 * /RssAnon:\\s*(\\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]
      : process.memoryUsage.rss();
    dqc.openDictionary('small.dict').has('a');
    const before = privateBytes();
    const found = dqc.openDictionary('big.dict').hasMany(['k0', 'k20000', 'k40000', 'k59999']);
    console.log(JSON.stringify({ found, growth: privateBytes() - before }));`);
  const { found, growth } = JSON.parse(stdout);
  expect(found).toEqual([true, true, true, true]);
  expect(growth).toBeLessThan(info.bytes / 10);
});
