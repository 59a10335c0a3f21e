// Installs a folder's packages unless the locked versions are there, so that a fresh clone needs nothing but Node.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const folder = join(import.meta.dirname, '..', process.argv[2] ?? '');
const readJson = (...path) => JSON.parse(readFileSync(join(folder, ...path), 'utf8'));

const { packages } = readJson('package-lock.json');
const { dependencies, devDependencies } = readJson('package.json');
const isInstalled = (name) =>
  existsSync(join(folder, 'node_modules', name, 'package.json')) &&
  readJson('node_modules', name, 'package.json').version === packages[`node_modules/${name}`]?.version;

if (!Object.keys({ ...dependencies, ...devDependencies }).every(isInstalled)) {
  console.error('Installing packages...');
  // Every native module comes prebuilt, so no install script is needed.
  const command = 'npm ci --include=dev --ignore-scripts --loglevel=error';
  process.exitCode = spawnSync(command, { cwd: folder, shell: true, stdio: ['ignore', 2, 2] }).status ?? 1;
}
