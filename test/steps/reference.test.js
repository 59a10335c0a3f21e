// What the steps declare about themselves. After changing a declaration, run: npx vitest run reference --update
import { runPlan } from 'dqc-dict';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { STEPS } from '../../src/steps/registry.ts';
import { ROOT, workspace } from '../support/workspace.js';

test.each([...STEPS.values()])('the example of $type runs', async ({ type, role, example }) => {
  const space = workspace({ 'customers.csv': 'id,name,town,born\n1,Alfa,Brno,2000-01-01\n' });
  const rows = [{ id: '1', name: 'Alfa', town: 'Brno' }];
  for (const [kind, key] of Object.entries({ string: 'town', table: 'id', matching: 'name', selective: 'name' })) {
    await space.build(rows, { type: kind, key }, `${kind}.dict`);
  }
  const before = role === 'source' ? [] : [{ type: 'read', file: 'customers.csv' }];
  space.write(
    'plan.yaml',
    JSON.stringify({ steps: [...before, { type, ...parse(example) }, { type: 'write', file: 'out.csv' }] }),
  );
  const { files, steps } = await runPlan(space.path('plan.yaml'));
  expect(files.at(-1).rows).toBe(1);
  expect(
    steps.flatMap(({ flags }) => Object.keys(flags).filter((flag) => flags[flag] > 0 && /NOT_FOUND/.test(flag))),
  ).toEqual([]);
});

test('docs/steps.md is up to date', async () => {
  const row = (...cells) => `| ${cells.map((cell) => String(cell).replaceAll('|', '\\|')).join(' | ')} |`;
  const section = ({ type, description, example, properties, aliases = {}, flags }) => {
    const propertyRows = Object.entries(properties.shape).map(([name, schema]) => {
      const others = Object.keys(aliases).filter((alias) => aliases[alias] === name);
      const { success, data } = schema.safeParse(undefined);
      const shown = data === undefined || data === '' || typeof data === 'object' ? '' : `\`${data}\``;
      return row(
        [name, ...others].map((spelling) => `\`${spelling}\``).join(' or '),
        success ? shown : 'required',
        schema.description,
      );
    });
    const flagRows = flags?.map((flag) => row(`\`${flag.name}\``, flag.score, flag.description));
    return [
      `## ${type}`,
      description,
      ['```yaml', `- type: ${type}`, example.replace(/^/gm, '  '), '```'].join('\n'),
      [row('Property', 'Default', 'Meaning'), '|---|---|---|', ...propertyRows].join('\n'),
      ...(flagRows ? [[row('Flag', 'Score', 'Raised when'), '|---|--:|---|', ...flagRows].join('\n')] : []),
    ].join('\n\n');
  };
  const introduction = [
    '# Steps',
    '<!-- Generated from the declarations in src/steps/ by: npx vitest run reference --update -->',
    'Every step also takes `id` and `from`, and those with flags take a `scorer`: see [Plans](plans.md).\n' +
      '[Dictionaries](dictionaries.md) explains the matching-value settings and the choices of a build.',
    [...STEPS.keys()].map((type) => `[${type}](#${type})`).join(' ·\n'),
  ];
  await expect(`${[...introduction, ...[...STEPS.values()].map(section)].join('\n\n')}\n`).toMatchFileSnapshot(
    `${ROOT}/docs/steps.md`,
  );
});
