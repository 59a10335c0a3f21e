import { DqcError } from '../errors.js';

/** Something wrong with, or doubtful about, a plan or a manifest. */
export interface Problem {
  /** Absent for what was given on the command line. */
  readonly file?: string;
  readonly line?: number;
  readonly message: string;
}

/** @internal */
export function describeProblem({ file, line, message }: Problem): string {
  if (file === undefined) return message;
  return line === undefined ? `${file}: ${message}` : `${file}, line ${line}: ${message}`;
}

/** All that is wrong with a plan or a manifest, a line each. */
export class PlanError extends DqcError {
  override name = 'PlanError';
  readonly problems: readonly Problem[];

  constructor(problems: readonly Problem[]) {
    const sorted = problems.toSorted((a, b) => (a.line ?? 0) - (b.line ?? 0));
    super(sorted.map(describeProblem).join('\n'));
    this.problems = sorted;
  }
}
