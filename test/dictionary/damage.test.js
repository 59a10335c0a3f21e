import { readFileSync } from 'node:fs';
import { verifyDictionary } from 'dqc-dict';
import { open } from 'lmdb';
import { expect, test } from 'vitest';
import { numbered, workspace } from '../support/workspace.js';

async function sample(space) {
  const rows = numbered(400, (number) => ({ key: `key${number % 350}`, text: `text ${number}` }));
  const { info } = await space.build(rows, { type: 'table', key: 'key', fuzzy: 1 });
  return { file: info.file, bytes: readFileSync(info.file) };
}

function changed(bytes, offset, mask = 1) {
  const copy = Buffer.from(bytes);
  copy[offset] ^= mask;
  return copy;
}

function expectRefusal(space, name, message) {
  for (const command of [`lookup ${name} key1`, `verify ${name}`, `dump ${name}`]) {
    const { status, stdout, stderr } = space.cli(command);
    expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
    expect(stderr).toMatch(message);
    expect(stderr).toContain(name);
  }
}

test('a truncated version is an error, never a signal', async () => {
  const space = workspace();
  const { file, bytes } = await sample(space);
  for (const length of [0, 10, 8192, bytes.length >> 1, bytes.length - 1]) {
    space.write('cut.mdb', bytes.subarray(0, length));
    expectRefusal(space, 'cut.mdb', /truncated/);
  }
  space.write('gap.mdb', Buffer.concat([bytes.subarray(0, 8192), bytes.subarray(12_288)]));
  expectRefusal(space, 'gap.mdb', /has \d+ bytes instead of \d+/);
  space.write(file.slice(space.path().length), bytes.subarray(0, 20_000));
  expectRefusal(space, 'test.dict', /truncated/);
});

test('a foreign file or folder is named as such', async () => {
  const space = workspace({ 'text.dict': 'id,name\n'.repeat(1000), 'folder.dict/notes.txt': 'x' });
  const other = open({ path: space.path('other.mdb') });
  other.putSync('key1', 'value');
  await other.close();
  expectRefusal(space, 'text.dict', /is not a dictionary/);
  expectRefusal(space, 'folder.dict', /is not a dictionary/);
  expectRefusal(space, 'other.mdb', /another program's LMDB file/);
  expectRefusal(space, 'nowhere/missing.dict', /does not exist/);
  expect(space.list()).toEqual(['folder.dict', 'other.mdb', 'other.mdb-lock', 'text.dict']);
});

test('a newer format asks for an upgrade, and is not built over', async () => {
  const space = workspace({ 'in.csv': 'key\na\n' });
  const { bytes } = await sample(space);
  space.write('newer.mdb', changed(bytes, bytes.length - 12, 3));
  expectRefusal(space, 'newer.mdb', /format version 2, which is newer .* Upgrade dqc-dict/);
  space.write('test.dict/CURRENT', 'dqc-dict 2\nsomething else\n');
  expectRefusal(space, 'test.dict', /format version 2/);
  expect(space.cli('build in.csv --type string --key key --out test.dict').stderr).toMatch(/format version 2/);
});

test('verify finds a changed byte anywhere in a version file or the pointer', async () => {
  const space = workspace();
  const { file, bytes } = await sample(space);
  expect(await verifyDictionary(space.path('test.dict'))).toEqual([file]);
  const offsets = numbered(bytes.length, (offset) => offset).filter(
    (offset) => offset % 97 === 0 || offset > bytes.length - 100,
  );
  for (const offset of offsets) {
    space.write('changed.mdb', changed(bytes, offset));
    await expect(verifyDictionary(space.path('changed.mdb')), `byte ${offset}`).rejects.toThrow(/damaged|newer/);
  }
  const pointer = Buffer.from(space.read('test.dict/CURRENT'));
  for (let offset = 0; offset < pointer.length; offset++) {
    space.write('test.dict/CURRENT', changed(pointer, offset));
    await expect(verifyDictionary(space.path('test.dict')), `byte ${offset}`).rejects.toThrow(/damaged|newer/);
  }
});

test('verify tells a damaged older version from the current one', async () => {
  const space = workspace();
  const { file, bytes } = await sample(space);
  await sample(space);
  space.write(file.slice(space.path().length), changed(bytes, 9000));
  await expect(verifyDictionary(space.path('test.dict'))).rejects.toThrow(
    /000001.* is damaged.* the current one is sound/,
  );
});

test('no changed byte makes a reader crash or hang', async () => {
  const space = workspace();
  space.write('whole.mdb', (await sample(space)).bytes);
  const { status, signal, stdout } = space.script(`
    import { readFileSync, writeFileSync } from 'node:fs';
    const bytes = readFileSync('whole.mdb');
    const outcomes = { answered: 0, refused: 0 };
    for (let offset = 0; offset < bytes.length; offset += offset % 4096 < 64 ? 3 : 61) {
      bytes[offset] ^= 0xff;
      writeFileSync('changed.mdb', bytes);
      bytes[offset] ^= 0xff;
      let dictionary;
      try {
        dictionary = dqc.openDictionary('changed.mdb');
        dictionary.lookupMany([...dictionary.rows()].map((row) => row.key));
        dictionary.lookup('key12', { fuzzy: 1 });
        outcomes.answered++;
      } catch {
        outcomes.refused++;
      }
      dictionary?.close();
    }
    console.log(JSON.stringify(outcomes));`);
  expect({ status, signal }).toEqual({ status: 0, signal: null });
  expect(JSON.parse(stdout).refused).toBeGreaterThan(100);
  expect(JSON.parse(stdout).answered).toBeGreaterThan(100);
});
