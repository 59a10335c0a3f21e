import type { z } from 'zod';
import { DqcError, quoted } from '../errors.js';
import type { PropertyPath } from '../steps/step.js';
import { closestName, suggestion } from '../text/suggest.js';

export type Report = (at: PropertyPath, message: string) => void;

const EXPECTED: Readonly<Record<string, string>> = {
  string: 'a single value',
  boolean: 'true or false',
  number: 'a whole number',
  int: 'a whole number',
  array: 'a list',
  object: 'a map of names and values',
};

/** Parses a value, or reports in plain words all that is wrong with it. */
export function validate<Output>(schema: z.ZodType<Output>, value: unknown, report: Report): Output | undefined {
  const knownNames = new Map<string, string[]>();
  const result = schema.safeParse(value, {
    reportInput: true,
    // Only here is the schema that refused a name at hand.
    error: (issue) => {
      if (issue.code !== 'unrecognized_keys') return undefined;
      const known = Object.keys((issue.inst as z.ZodObject).shape);
      knownNames.set(String(issue.path ?? []), known);
      return undefined;
    },
  });
  if (result.success) return result.data;

  // A misspelt name is one problem, not an unknown property and a missing one.
  const misspelt = new Set<string>();
  for (const issue of result.error.issues) {
    if (issue.code !== 'unrecognized_keys') continue;
    const known = knownNames.get(String(issue.path)) ?? [];
    for (const key of issue.keys) {
      misspelt.add(String([...issue.path, closestName(key, known)]));
      report([...pathOf(issue), key], unknownProperty(key, known));
    }
  }
  for (const issue of result.error.issues) {
    if (issue.code === 'unrecognized_keys' || (issue.input === undefined && misspelt.has(String(issue.path)))) continue;
    const property = pathOf(issue).findLast((part) => typeof part === 'string');
    report(
      pathOf(issue),
      `${property === undefined ? 'This' : `The property ${quoted(property)}`} ${complaint(issue)}`,
    );
  }
  return undefined;
}

/** `validate` for values that come from no file, and so have no lines. Throws all problems at once. */
export function validateArguments<Output>(
  schema: z.ZodType<Output>,
  value: unknown,
  reword = (message: string) => message,
): Output {
  const problems: string[] = [];
  const output = validate(schema, value, (_, message) => problems.push(reword(message)));
  if (output === undefined) throw new DqcError(problems.join('\n'));
  return output;
}

export function unknownProperty(name: string, known: readonly string[]): string {
  return `Unknown property ${quoted(name)}. ${suggestion(name, known)}`;
}

function pathOf(issue: z.core.$ZodIssue): PropertyPath {
  return issue.path.map((part) => (typeof part === 'number' ? part : String(part)));
}

function complaint(issue: z.core.$ZodIssue): string {
  const { input } = issue;
  if (input === undefined) return 'is missing.';
  switch (issue.code) {
    case 'invalid_type':
      return `must be ${EXPECTED[issue.expected] ?? issue.expected}${typeof input === 'string' ? `, not ${quoted(input)}` : ''}.`;
    case 'invalid_value':
      return `cannot be ${quoted(String(input))}. ${suggestion(String(input), issue.values.map(String))}`;
    case 'too_small':
      return typeof input === 'number' ? `must be ${issue.minimum} at least.` : 'must not be empty.';
    case 'too_big':
      return `must be ${issue.maximum} at most.`;
    default:
      return issue.message;
  }
}
