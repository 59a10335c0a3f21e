// A dictionary is a folder of version files, which never change, and a pointer to the current one. Renaming a new LMDB
// file over an open one would make its readers lose keys, so only the pointer is ever replaced.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { cannot, DqcError, errorCode } from '../../errors.js';
import { missingPath, shownPath } from '../../io/paths.js';
import { isTemporaryName, moveIntoPlace, removeTemporary, temporaryPath } from '../../io/temporary.js';
import { damaged, FORMAT_VERSION, tooNew } from '../format.js';

const POINTER = 'CURRENT';
const VERSION_NAME = /^(\d{6,})-[0-9a-f]{12}\.mdb$/;
const KEPT_VERSIONS = 3;
const LONGEST_POINTER_BYTES = 256;

/** The version file that a path stands for now: a folder's current one, or the path itself. */
export function currentVersionFile(path: string): string {
  try {
    if (!statSync(path).isDirectory()) return path;
    const name = readPointer(path);
    if (name === undefined) {
      throw new DqcError(
        `${shownPath(path)} is not a dictionary, or no build of it has finished: it has no ${POINTER} file. Make one with "dqc-dict build".`,
      );
    }
    if (existsSync(join(path, name))) return join(path, name);
    // Builds may have replaced and removed it just now.
    if (readPointer(path) !== name) return currentVersionFile(path);
    throw damaged(shownPath(path), `its current version ${name} is missing`);
  } catch (error) {
    throw errorCode(error) === 'ENOENT' ? missingPath('dictionary', path) : cannot(`read ${shownPath(path)}`, error);
  }
}

/** Opens the current version, and does so again if builds replace and remove it in between. */
export function openCurrentVersion<Opened>(path: string, open: (file: string) => Opened): Opened {
  const file = currentVersionFile(path);
  try {
    return open(file);
  } catch (error) {
    if (existsSync(file)) throw error;
    return openCurrentVersion(path, open);
  }
}

/** The current version file, and then any others that the folder keeps. */
export function allVersionFiles(path: string): string[] {
  const current = currentVersionFile(path);
  return current === path ? [path] : [...new Set([current, ...versionNames(path).map((name) => join(path, name))])];
}

/** Refuses a path where a build would trample on something else. */
export function checkBuildTarget(folder: string): void {
  const shown = shownPath(folder);
  try {
    const stats = statSync(folder, { throwIfNoEntry: false });
    if (!stats) return;
    if (!stats.isDirectory()) {
      throw new DqcError(
        `${shown} is a file, but a dictionary is built as a folder. Choose another name or remove it.`,
      );
    }
    const names = readdirSync(folder).filter((name) => !name.startsWith('.'));
    if (names.includes(POINTER)) pointerText(folder);
    else if (names.some((name) => !VERSION_NAME.test(name.replace(/-lock$/, '')))) {
      throw new DqcError(`${shown} is a folder with other files in it, not a dictionary. Choose another name.`);
    }
  } catch (error) {
    throw cannot(`build ${shown}`, error);
  }
}

/** Moves a finished version file into the folder and makes it the current one. */
export async function publishVersion(folder: string, file: string, sha256: string): Promise<void> {
  const latest = Number.parseInt(versionNames(folder).at(-1) ?? '0', 10);
  const name = `${String(latest + 1).padStart(6, '0')}-${sha256.slice(0, 12)}.mdb`;
  const pointer = temporaryPath(folder);
  try {
    // First, because it also keeps other builds from removing the version before it is current.
    await writeFile(pointer, `dqc-dict ${FORMAT_VERSION}\n${name}\n`, { flush: true });
    await moveIntoPlace(file, join(folder, name));
    await moveIntoPlace(pointer, join(folder, POINTER));
  } finally {
    removeTemporary(pointer);
  }
  await removeOldVersions(folder).catch(() => undefined);
}

/** Readers of a removed version keep their map. Where the system refuses, a later build tries again. */
async function removeOldVersions(folder: string): Promise<void> {
  // In this order: a version seen here is then still awaited by its build's pointer, or current, or replaced for good.
  const old = versionNames(folder).slice(0, -KEPT_VERSIONS);
  const pointers = [...unfinishedPointers(folder), readFileSync(join(folder, POINTER), 'utf8')].join();
  for (const name of old) {
    if (pointers.includes(name)) continue;
    for (const file of [name, `${name}-lock`]) await rm(join(folder, file), { force: true }).catch(() => undefined);
  }
}

function unfinishedPointers(folder: string): string[] {
  return readdirSync(folder)
    .filter(isTemporaryName)
    .flatMap((name) => {
      try {
        const stats = statSync(join(folder, name));
        return stats.isFile() && stats.size <= LONGEST_POINTER_BYTES ? readFileSync(join(folder, name), 'utf8') : [];
      } catch (error) {
        if (errorCode(error) === 'ENOENT') return [];
        throw error;
      }
    });
}

/** Oldest first. */
function versionNames(folder: string): string[] {
  return readdirSync(folder)
    .filter((name) => VERSION_NAME.test(name))
    .sort((a, b) => Number.parseInt(a, 10) - Number.parseInt(b, 10));
}

function readPointer(folder: string): string | undefined {
  if (!existsSync(join(folder, POINTER))) return undefined;
  const name = /^dqc-dict [1-9]\d*\r?\n(.*)\r?\n$/.exec(pointerText(folder))?.[1] ?? '';
  if (!VERSION_NAME.test(name)) throw damaged(shownPath(folder), `its ${POINTER} file does not name a version`);
  return name;
}

/** Refuses the pointer of a later release. */
function pointerText(folder: string): string {
  const text = readFileSync(join(folder, POINTER), 'utf8');
  const version = Number(/^dqc-dict (\d+)/.exec(text)?.[1]);
  if (version > FORMAT_VERSION) throw tooNew(shownPath(folder), 'format', version, FORMAT_VERSION);
  return text;
}
