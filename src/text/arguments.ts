// Checks on what JavaScript programs pass to the library, where no compiler has looked.
import { DqcError, quoted } from '../errors.js';
import { suggestion } from './suggest.js';

/** A misspelt option must not quietly give the default's result. */
export function checkOptions(options: unknown, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null) throw new DqcError('The options must be an object.');
  for (const name in options) {
    if (!known.includes(name)) throw new DqcError(`Unknown option ${quoted(name)}. ${suggestion(name, known)}`);
  }
}

export function checkPath(path: unknown): void {
  if (typeof path !== 'string' || path === '') throw new DqcError('The path must be a string that is not empty.');
}

export function isIterable(value: unknown): value is Iterable<unknown> {
  return typeof value === 'object' && value !== null && Symbol.iterator in value;
}
