import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { editDistance, Model } from '../support/model.js';
import { lines, workspace } from '../support/workspace.js';

// Few characters, so that keys repeat, nest and lie close together. They take one to four bytes.
const text = fc.string({
  unit: fc.constantFrom('a', 'a', 'b', 'b', 'A', 'á', 'ß', ' ', '語', '😀', '😁'),
  maxLength: 7,
});
const town = fc.constantFrom('Brno', 'BRNO', 'Cheb');
const rowsOf = fc
  .array(fc.record({ name: text, town }), { maxLength: 40, size: 'max' })
  .map((rows) => rows.map((row, at) => ({ ...row, id: String(at) })));
const MODES = [{}, { prefix: true }, { fuzzy: 1 }, { fuzzy: 2 }];

describe.each(['string', 'table', 'matching', 'selective'])('a %s dictionary', (type) => {
  const columns = type === 'string' ? undefined : ['name', 'town', 'id'];

  test('answers every lookup as a brute-force search does', async () => {
    const space = workspace();
    const duplicates = fc.constantFrom('all', 'all', 'first', 'last', 'omit');
    const property = fc.asyncProperty(
      rowsOf,
      fc.array(text),
      duplicates,
      town,
      async (rows, others, policy, wanted) => {
        const model = new Model(rows, { type, duplicates: policy });
        const dictionary = await space.build(rows, { type, key: 'name', columns, duplicates: policy, fuzzy: 2 });
        const probes = [...others, ...rows.slice(0, 8).map((row) => row.name)];

        expect(dictionary.info.rows).toEqual(model.counts);
        expect([...dictionary.rows()]).toEqual(model.rows.map((row) => model.stored(row)));
        const found = probes.map((probe) => model.lookup(probe).found);
        expect(probes.map((probe) => dictionary.has(probe))).toEqual(found);
        expect(dictionary.hasMany(probes)).toEqual(found);
        const narrowed = type === 'string' ? [] : MODES.map((mode) => ({ ...mode, where: { town: wanted } }));
        for (const options of [...MODES, ...narrowed]) {
          const expected = probes.map((probe) => model.lookup(probe, options));
          expect(probes.map((probe) => dictionary.lookup(probe, options))).toEqual(expected);
          expect(dictionary.lookupMany(probes, options)).toEqual(expected);
        }
        dictionary.close();
      },
    );
    await fc.assert(property);
  });

  test('gives the lookup step the best row of that search', async () => {
    const space = workspace();
    const records = fc.array(fc.record({ name: text, town }), { minLength: 10, maxLength: 20 });
    const property = fc.asyncProperty(
      rowsOf,
      records,
      fc.constantFrom(...MODES),
      fc.boolean(),
      async (rows, input, mode, useTown) => {
        const model = new Model(rows, { type });
        (await space.build(rows, { type, key: 'name', columns, fuzzy: 2 })).close();
        const where = useTown && type !== 'string' ? { town: 'town' } : undefined;
        const copied = type === 'string' ? 'name' : 'id';
        const step = {
          type: 'lookup',
          dictionary: 'test.dict',
          key: 'name',
          where,
          columns: { hit: `lookup.${copied}` },
          ...mode,
        };
        const { output } = await space.pipe(
          lines('name,town', ...input.map((record) => `${record.name},${record.town}`)),
          [step],
        );

        const expected = input.map((record) => {
          const best = model.best(record.name, { ...mode, where: where && { town: record.town } });
          const isTie = type === 'selective' && best.length > 1;
          return `${record.name},${record.town},${isTie ? '' : (best[0]?.row[copied] ?? '')}`;
        });
        expect(output).toBe(lines('name,town,hit', ...expected));
      },
    );
    await fc.assert(property);
  });
});

test('fuzzy lookup finds a long key after any two edits, and nothing further off', async () => {
  const space = workspace();
  const letter = fc.constantFrom('a', 'b', 'c');
  const edit = fc.tuple(fc.constantFrom('insert', 'delete', 'replace', 'swap'), fc.nat(), letter);
  const apply = (word, [kind, position, character]) => {
    const at = position % (word.length + 1);
    const swapped = (word[at + 1] ?? '') + (word[at] ?? '');
    const [removed, added] = { insert: [0, character], delete: [1, ''], replace: [1, character], swap: [2, swapped] }[
      kind
    ];
    return word.slice(0, at) + added + word.slice(at + removed);
  };
  const variants = fc.array(fc.array(edit, { maxLength: 3 }), { minLength: 30, maxLength: 60 });
  const property = fc.asyncProperty(
    fc.string({ unit: letter, minLength: 1, maxLength: 40, size: 'max' }),
    variants,
    async (probe, edits) => {
      const keys = [...new Set(edits.map((some) => some.reduce(apply, probe)))].filter(Boolean);
      const dictionary = await space.build(keys, { type: 'string', fuzzy: 2 });
      for (const fuzzy of [1, 2]) {
        const { matches, distances } = dictionary.lookup(probe, { fuzzy });
        const expected = keys.map((key) => [key, editDistance(key, probe)]).filter(([, distance]) => distance <= fuzzy);
        expect(matches.map(({ value }, at) => [value, distances[at]])).toEqual(expected.sort((a, b) => a[1] - b[1]));
      }
      dictionary.close();
    },
  );
  await fc.assert(property);
});

test('a key of several columns matches only where every part does', async () => {
  const space = workspace();
  const part = fc.string({ unit: fc.constantFrom('a', ',', '\x1f', '\x1e', '0', '1', '\0'), maxLength: 2 });
  const pairs = fc.array(fc.tuple(part, part), { maxLength: 40, size: 'max' });
  const property = fc.asyncProperty(pairs, pairs, async (keys, others) => {
    const rows = keys.map(([a, b], id) => ({ a, b, id }));
    const dictionary = await space.build(rows, {
      type: 'table',
      key: ['a', 'b'],
      columns: ['id'],
      types: { id: 'INTEGER' },
    });
    const probes = [...keys, ...others];
    const expected = probes.map(([a, b]) =>
      rows.filter((row) => a + b !== '' && row.a === a && row.b === b).map((row) => row.id),
    );
    expect(dictionary.lookupMany(probes).map(({ matches }) => matches.map((row) => row.id))).toEqual(expected);
    expect(probes.map((probe) => dictionary.lookup(probe).matches.map((row) => row.id))).toEqual(expected);
    dictionary.close();
  });
  await fc.assert(property);
});

test('among the many rows of one key, several values choose or filter as counting them would', async () => {
  const space = workspace();
  const cell = fc.constantFrom('a', 'b', 'c', 'd');
  const values = fc.record({ x: cell, y: cell, z: cell });
  const wishes = fc.array(fc.dictionary(fc.constantFrom('x', 'y', 'z'), fc.oneof(cell, fc.constant('none'))), {
    minLength: 10,
  });
  const property = fc.asyncProperty(
    fc.array(values, { minLength: 1, maxLength: 60, size: 'max' }),
    wishes,
    fc.boolean(),
    async (variants, wheres, isSelective) => {
      const rows = variants.map((variant, id) => ({ key: 'k', id: String(id), ...variant }));
      const dictionary = await space.build(rows, { type: isSelective ? 'selective' : 'table', key: 'key' });
      for (const where of wheres) {
        const agreement = (row) => Object.keys(where).filter((column) => row[column] === where[column]).length;
        const needed = isSelective ? Math.max(...rows.map(agreement)) : Object.keys(where).length;
        expect(dictionary.lookup('k', { where }).matches).toEqual(rows.filter((row) => agreement(row) === needed));
      }
      dictionary.close();
    },
  );
  await fc.assert(property);
});
