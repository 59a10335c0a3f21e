// What `npm start` shows: dictionaries built from real data, and a plan run against them.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';

const EXAMPLE = 'examples/customers';
process.chdir(join(import.meta.dirname, '..'));

function show(commandLine) {
  console.log(`\n$ dqc-dict ${commandLine}`);
  const { status } = spawnSync(process.execPath, ['bin/dqc-dict.js', ...commandLine.split(' ')], { stdio: [0, 1, 1] });
  if (status !== 0) process.exit(status ?? 1);
}

show(`build ${EXAMPLE}/dictionaries.yaml`);
show(`lookup ${EXAMPLE}/places.dict reykjavki --fuzzy 2`);
show(`run ${EXAMPLE}/plan.yaml`);

const rows = parse(readFileSync(`${EXAMPLE}/out/checked.csv`));
const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
console.log();
for (const row of rows)
  console.log(
    row
      .map((cell, column) => cell.padEnd(widths[column]))
      .join('  ')
      .trimEnd(),
  );
