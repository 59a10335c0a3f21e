/** A fault in the user's files, plans or arguments. Its message names the cause and, where there is one, the remedy. */
export class DqcError extends Error {
  override name = 'DqcError';
}

const SYSTEM_CAUSES: Record<string, string> = {
  ENOENT: 'it does not exist',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of its path is not a folder',
  EEXIST: 'a file is in the way',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file would be larger than the system allows',
  EROFS: 'the file system is read-only',
  EMFILE: 'too many files are open',
  EPIPE: 'its reader has stopped reading',
};

/** @internal */
export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error ? String(error.code) : undefined;
}

/** @internal */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/**
 * Words a failed system call for users: `cannot('read a.csv', error)`.
 * @internal
 */
export function cannot(action: string, error: unknown): DqcError {
  if (error instanceof DqcError) return error;
  const cause = SYSTEM_CAUSES[errorCode(error) ?? ''] ?? messageOf(error);
  return new DqcError(`Cannot ${action}: ${cause}.`, { cause: error });
}

/**
 * Users' text for a message: quoted, cut short, and with control characters escaped.
 * @internal
 */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 77)}...` : text);
}
