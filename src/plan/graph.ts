// The checks that need no files: each step's type and properties, and how the steps connect.
import { z } from 'zod';
import { quoted } from '../errors.js';
import { STEPS } from '../steps/registry.js';
import { scorerProperties } from '../steps/scorer.js';
import type { PropertyPath } from '../steps/step.js';
import { closestName, suggestion } from '../text/suggest.js';
import type { CheckedStep, StepTree, WrittenStep } from './model.js';
import { type Report, unknownProperty, validate } from './validate.js';

/** Reports on the step at an index. */
export type StepReport = (index: number, at: PropertyPath, message: string) => void;

const ENDPOINTS = ['out'];
const MOST_STEPS = 1000;
const rowLevelSchema = z.object({ scorer: scorerProperties.optional() });

/** The steps that take rows from no other, each with all that follow it. */
export function buildGraph(steps: readonly WrittenStep[], report: StepReport): StepTree[] {
  if (steps.length > MOST_STEPS) {
    report(MOST_STEPS, [], `A plan can have ${MOST_STEPS} steps at most.`);
    return [];
  }
  const ids = assignIds(steps, report);
  const checked = steps.map((step, index) => checkStep(step, ids[index], (at, message) => report(index, at, message)));
  const inputs = steps.map((step, index) => inputOf(step, index, ids, (at, message) => report(index, at, message)));

  const reached = new Set<number>();
  const treesFrom = (input: number | undefined): StepTree[] =>
    inputs.flatMap((candidate, index) => {
      if (candidate !== input) return [];
      reached.add(index);
      return [{ index, step: checked[index], next: treesFrom(index) }];
    });
  const roots = treesFrom(undefined);
  const stranded = steps.findIndex((_, index) => !reached.has(index));
  if (stranded >= 0) report(stranded, ['from'], 'No rows can reach this step, because "from" leads round in a circle.');
  return roots;
}

/** A property's path under the name that the step was written with, which may be an alias or a misspelling. */
export function asWritten({ type, properties }: WrittenStep, at: PropertyPath): PropertyPath {
  if (at.length === 0 || at[0] in properties) return at;
  const aliases = STEPS.get(type)?.aliases ?? {};
  const names = Object.keys(properties);
  const name = names.find((other) => aliases[other] === at[0]) ?? closestName(String(at[0]), names);
  return name === undefined ? at : [name, ...at.slice(1)];
}

/** A step without an id goes by its type, numbered from the second on: lookup, lookup-2. */
function assignIds(steps: readonly WrittenStep[], report: StepReport): string[] {
  const taken = new Set(steps.map((step) => step.id));
  return steps.map(({ id, type }, index) => {
    if (id !== undefined) {
      if (steps.findIndex((other) => other.id === id) < index)
        report(index, ['id'], `Another step has the id ${quoted(id)}.`);
      return id;
    }
    let free = type;
    for (let number = 2; taken.has(free); number++) free = `${type}-${number}`;
    taken.add(free);
    return free;
  });
}

function checkStep({ type, properties: written }: WrittenStep, id: string, report: Report): CheckedStep | undefined {
  const declaration = STEPS.get(type);
  if (!declaration) {
    report(['type'], `Unknown step type ${quoted(type)}. ${suggestion(type, [...STEPS.keys()])}`);
    return undefined;
  }
  const aliases = declaration.aliases ?? {};
  const isRowLevel = declaration.role === 'row';
  const shared = [...Object.keys(aliases), ...(isRowLevel ? ['scorer'] : []), 'id', 'from'];
  const own = respelt(written, [...Object.keys(declaration.properties.shape), ...shared], report);
  for (const [alias, property] of Object.entries(aliases)) {
    if (!(alias in own)) continue;
    if (property in own) report([alias], `${quoted(alias)} is another name for ${quoted(property)}. Keep one of them.`);
    own[property] = own[alias];
    delete own[alias];
  }
  const rowLevel = isRowLevel ? validate(rowLevelSchema, own, report) : {};
  const { scorer: _scorer, id: _id, from: _from, ...rest } = own;
  const properties = validate(declaration.properties, rest, report);
  const isUnderstood = properties && rowLevel && !('from' in own);
  return isUnderstood ? { id, type, properties, ...rowLevel } : undefined;
}

/** Reports unknown properties, and goes on with what they most likely mean so that the step's other problems show too. */
function respelt(
  written: WrittenStep['properties'],
  known: readonly string[],
  report: Report,
): Record<string, unknown> {
  const entries = Object.entries(written).flatMap(([name, value]) => {
    if (known.includes(name)) return [[name, value] as const];
    report([name], unknownProperty(name, known));
    const meant = closestName(name, known);
    return meant === undefined || meant in written ? [] : [[meant, value] as const];
  });
  return Object.fromEntries(entries);
}

/** The index of the step that feeds this one. */
function inputOf(
  { type, from }: WrittenStep,
  index: number,
  ids: readonly string[],
  report: Report,
): number | undefined {
  const role = STEPS.get(type)?.role;
  if (role === 'source') {
    if (from !== undefined) report(['from'], `A ${type} step starts a flow, and takes no "from".`);
    return undefined;
  }
  if (from === undefined) {
    if (index === 0 && role) report([], `The first step must read something, or say "from" which step it follows.`);
    return index === 0 ? undefined : index - 1;
  }
  if (ids.includes(from)) return ids.indexOf(from);
  const dot = from.lastIndexOf('.');
  const [id, endpoint] = dot < 0 ? [from, ''] : [from.slice(0, dot), from.slice(dot + 1)];
  if (!ids.includes(id)) {
    report(['from'], `No step has the id ${quoted(id)}. ${suggestion(id, ids)}`);
    return undefined;
  }
  if (!ENDPOINTS.includes(endpoint)) {
    report(['from'], `The step ${quoted(id)} has no endpoint ${quoted(endpoint)}. ${suggestion(endpoint, ENDPOINTS)}`);
  }
  return ids.indexOf(id);
}
