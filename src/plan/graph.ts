// The checks that need no files: each step's type and properties, and how the steps connect.
import { z } from 'zod';
import { quoted } from '../errors.js';
import { STEPS } from '../steps/registry.js';
import { scorerProperties } from '../steps/scorer.js';
import type { PropertyPath } from '../steps/step.js';
import { suggestion } from '../text/suggest.js';
import type { CheckedStep, StepTree, WrittenStep } from './model.js';
import { type Report, validate } from './validate.js';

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

/** A property's path under the name that the step was written with, which may be an alias. */
export function asWritten(step: WrittenStep, at: PropertyPath): PropertyPath {
  const aliases = Object.entries(STEPS.get(step.type)?.aliases ?? {});
  const alias = aliases.find(([other, property]) => property === at[0] && other in step.properties);
  return alias ? [alias[0], ...at.slice(1)] : at;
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
  const own = { ...written };
  const aliases = declaration.aliases ?? {};
  for (const [alias, property] of Object.entries(aliases)) {
    if (!(alias in own)) continue;
    if (property in own) report([alias], `${quoted(alias)} is another name for ${quoted(property)}. Keep one of them.`);
    own[property] = own[alias];
    delete own[alias];
  }
  const isRowLevel = declaration.role === 'row';
  const shared = isRowLevel ? validate(rowLevelSchema, own, report) : {};
  if (isRowLevel) delete own.scorer;
  const alsoKnown = [...Object.keys(aliases), ...(isRowLevel ? ['scorer'] : []), 'id', 'from'];
  const properties = validate(declaration.properties, own, report, alsoKnown);
  return properties && shared ? { id, type, properties, ...shared } : undefined;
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
