import { spawnSync } from 'node:child_process';
import { chmodSync, copyFileSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { buildDictionary, openDictionary, verifyDictionary } from 'dqc-dict';
import { expect, test } from 'vitest';
import { CLI, lines, numbered, until, workspace } from '../support/workspace.js';

const STRINGS = { type: 'string' };
const BUILD_FROM_STDIN = 'build - --type string --key value --out test.dict';
const MANY_ROWS = lines('value', numbered(50_000, (number) => `new${number}`).join('\n'));
const temporaries = (space) => space.list('test.dict').filter((name) => name.startsWith('.'));

test('an open reader keeps its version through later builds, even once that is removed', async () => {
  const space = workspace();
  const first = await space.build(['one'], STRINGS);
  for (const word of ['two', 'three', 'four', 'five']) {
    expect((await space.build([word], STRINGS)).hasMany(['one', word])).toEqual([false, true]);
    await setTimeout(2);
  }
  expect(first.hasMany(['one', 'five'])).toEqual([true, false]);
  expect(
    space
      .list('test.dict')
      .filter((name) => name.endsWith('.mdb'))
      .map((name) => Number.parseInt(name, 10)),
  ).toEqual([3, 4, 5]);
});

test('a failed build leaves the previous version and no litter', async () => {
  const space = workspace();
  await space.build(['old'], STRINGS);
  const before = space.list('test.dict');
  async function* failing() {
    yield* numbered(20_000, String);
    throw new Error('the source went away');
  }
  await expect(space.build(failing(), STRINGS)).rejects.toThrow('the source went away');
  await expect(space.build(['a', 'b', 'a'], { ...STRINGS, duplicates: 'error' })).rejects.toThrow(
    'row 3: the key "a" is a duplicate (first seen at row 1)',
  );
  expect(space.list('test.dict')).toEqual(before);
  expect([...space.open('test.dict').rows()]).toEqual([{ value: 'old' }]);
});

test.each([
  ['SIGKILL', 1],
  ['SIGINT', 0],
  ['SIGTERM', 0],
])('a build stopped by %s leaves the previous version, and the next one leaves no litter', async (signal, litter) => {
  const space = workspace();
  await space.build(['old'], STRINGS);
  const { child, ended } = space.start(BUILD_FROM_STDIN);
  child.stdin.write(MANY_ROWS);
  await until(() => temporaries(space).length > 0);
  child.kill(signal);
  expect((await ended).signal).toBe(signal);

  expect(temporaries(space)).toHaveLength(litter);
  expect(space.cli('dump test.dict').stdout).toBe('value\nold\n');
  expect(space.cli(BUILD_FROM_STDIN, 'value\nnew\n').status).toBe(0);
  expect(temporaries(space)).toEqual([]);
});

test('a build killed at any moment leaves one whole version or the other', async () => {
  const space = workspace({ 'new.csv': MANY_ROWS });
  for (let delay = 0; delay < 200; delay += 20) {
    (await space.build(['old'], STRINGS)).close();
    const { child, ended } = space.start('build new.csv --type string --key value --out test.dict');
    await until(() => temporaries(space).length > 0 || child.exitCode !== null);
    await setTimeout(delay);
    child.kill('SIGKILL');
    await ended;
    await verifyDictionary(space.path('test.dict'));
    expect([1, 50_000]).toContain([...space.open('test.dict').rows()].length);
  }
});

test("builds at the same time each publish a whole version, and none removes another's too early", async () => {
  const space = workspace();
  const options = { ...STRINGS, out: space.path('test.dict') };
  for (let round = 0; round < 10; round++) {
    await Promise.all(
      numbered(12, (build) =>
        buildDictionary(
          numbered(50, (row) => `${build}-${row}`),
          options,
        ),
      ),
    );
    await verifyDictionary(options.out);
    const builds = [...space.open('test.dict').rows()].map((row) => row.value.split('-')[0]);
    expect([builds.length, new Set(builds).size]).toEqual([50, 1]);
  }
});

test('a version file stands alone, also in a folder that cannot be written to', async () => {
  const space = workspace({ 'copies/note': '' });
  copyFileSync((await space.build(['Łódź'], { type: 'matching' })).info.file, space.path('copies/towns'));
  rmSync(space.path('test.dict'), { recursive: true });
  chmodSync(space.path(), 0o755);
  chmodSync(space.path('copies'), 0o555);
  const { stdout } = space.script(`
    // Root may write anywhere. The first build loads lmdb while the checkout is still readable.
    await dqc.buildDictionary(['a'], { type: 'string', out: 'first.dict' });
    if (process.getuid?.() === 0) process.setuid(65534);
    console.log(dqc.openDictionary('copies/towns').lookup('lodz').matches[0].value);`);
  chmodSync(space.path('copies'), 0o755);
  expect(stdout).toBe('Łódź\n');
  expect(readdirSync(space.path('copies')).sort()).toEqual(['note', 'towns']);
});

test('a version file replaced under its readers never gives a mixture', async () => {
  const space = workspace();
  copyFileSync((await space.build(['old'], STRINGS)).info.file, space.path('live.mdb'));
  copyFileSync((await space.build(['new'], { ...STRINGS, fuzzy: 1 })).info.file, space.path('next.mdb'));
  const reader = space.open('live.mdb');
  renameSync(space.path('next.mdb'), space.path('live.mdb'));
  expect(space.open('live.mdb').hasMany(['old', 'new'])).toEqual([false, true]);
  await setTimeout(5);
  expect(reader.hasMany(['old', 'new'])).toEqual([true, false]);
});

test('reading writes nothing beside a dictionary', async () => {
  const space = workspace();
  expect((await space.build(['a'], STRINGS)).has('a')).toBe(true);
  expect(space.list('test.dict')).toEqual([expect.stringMatching(/^000001-\w+\.mdb$/), 'CURRENT']);
});

test.runIf(process.platform === 'linux')(
  'a build that runs out of room says so, and leaves the previous version',
  async () => {
    const space = workspace({ 'new.csv': MANY_ROWS });
    await space.build(['old'], STRINGS);
    const before = space.list('test.dict');
    for (const blocks of [8, 400]) {
      const build = `ulimit -f ${blocks}; "$0" "$1" build new.csv --type string --key value --out test.dict`;
      const { status, stderr } = spawnSync('bash', ['-c', build, process.execPath, CLI], {
        cwd: space.path(),
        encoding: 'utf8',
      });
      expect([status, stderr]).toEqual([2, expect.stringMatching(/^Cannot build test.dict: .*(full|larger)/)]);
      expect(space.list('test.dict')).toEqual(before);
    }
  },
);

test('a closed reader throws, and leaves other readers of the file alone', async () => {
  const space = workspace();
  const other = await space.build(['a', 'b'], { ...STRINGS, fuzzy: 1 });
  const dictionary = openDictionary(space.path('test.dict'));
  const rows = dictionary.rows();
  rows.next();
  const earlier = dictionary.lookup('a');
  dictionary.close();
  dictionary.close();
  const uses = [
    () => dictionary.has('a'),
    () => dictionary.hasMany(['a']),
    () => dictionary.lookup('a', { fuzzy: 1 }),
    () => rows.next(),
  ];
  for (const use of uses) expect(use).toThrow(/is closed/);
  expect(earlier.matches).toEqual([{ value: 'a' }]);
  expect(other.has('b')).toBe(true);
});

test('a build does not trample on a file or on a folder of other things', async () => {
  const space = workspace({ 'file.dict': 'mine', 'folder/notes.txt': 'mine' });
  await expect(space.build(['a'], STRINGS, 'file.dict')).rejects.toThrow(/is a file/);
  await expect(space.build(['a'], STRINGS, 'folder')).rejects.toThrow(/other files in it/);
  expect([space.read('file.dict'), space.list('folder')]).toEqual(['mine', ['notes.txt']]);
});
