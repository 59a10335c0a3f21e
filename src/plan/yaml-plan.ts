import { dirname, resolve } from 'node:path';
import { z } from 'zod';
import { DqcError, quoted } from '../errors.js';
import { STANDARD_STREAM } from '../io/paths.js';
import { isMap, name } from '../steps/properties.js';
import type { PropertyPath } from '../steps/step.js';
import { closestName } from '../text/suggest.js';
import type { Plan, WrittenStep } from './model.js';
import type { PlanOptions } from './options.js';
import { PlanError, type Problem } from './problems.js';
import { validate } from './validate.js';
import { YamlDocument } from './yaml-document.js';

const planSchema = z.strictObject({
  variables: z.record(z.string(), z.string()).optional(),
  steps: z.array(z.unknown()).min(1),
});

const wiringSchema = z.object({ type: name, id: name.optional(), from: name.optional() });

export function loadYamlPlan(file: string, options: PlanOptions): Plan {
  const path = resolve(file);
  const document = new YamlDocument(path, 'plan');
  // A file that is replaced may use variables that are not set.
  const isOverridden = ([root, index, property]: PropertyPath): boolean => {
    if (root !== 'steps' || property !== 'file') return false;
    const type = document.written([root, index, 'type']);
    return (type === 'read' && options.input !== undefined) || (type === 'write' && options.output !== undefined);
  };
  const content = document.content(options.variables ?? {}, isOverridden);
  if (document.problems.length > 0) throw new PlanError(document.problems);
  if (!isMap(content)) {
    throw new PlanError([{ ...document.locate([]), message: 'A plan is a YAML file that starts with "steps:".' }]);
  }

  const problems: Problem[] = [];
  const plan = validate(planSchema, content, (at, message) => problems.push({ ...document.locate(at), message }));
  const steps = (plan?.steps ?? []).flatMap((step, index): WrittenStep[] => {
    const locate: WrittenStep['locate'] = (at) => document.locate(['steps', index, ...at]);
    if (!isMap(step)) {
      problems.push({ ...locate([]), message: 'A step is a map that starts with its type, as in "- type: read".' });
      return [];
    }
    const misspelt = step.type === undefined ? closestName('type', Object.keys(step)) : undefined;
    if (misspelt !== undefined) {
      problems.push({ ...locate([misspelt]), message: `Unknown property ${quoted(misspelt)}. Did you mean "type"?` });
      return [];
    }
    const wiring = validate(wiringSchema, step, (at, message) => problems.push({ ...locate(at), message }));
    const { type: _type, id: _id, from: _from, ...properties } = step;
    return wiring ? [{ ...wiring, properties, locate }] : [];
  });
  if (problems.length > 0) throw new PlanError(problems);
  return {
    folder: dirname(path),
    steps: replaceFile(replaceFile(steps, 'read', options.input), 'write', options.output),
  };
}

function replaceFile(
  steps: readonly WrittenStep[],
  type: 'read' | 'write',
  file: string | undefined,
): readonly WrittenStep[] {
  if (file === undefined) return steps;
  const count = steps.filter((step) => step.type === type).length;
  if (count !== 1) {
    const option = type === 'read' ? '--input' : '--output';
    const remedy = count === 0 ? '' : ' Give their files as ${NAME}, and set those with --var.';
    throw new DqcError(
      `${option} replaces the file of a plan's only ${type} step, but this plan has ${count}.${remedy}`,
    );
  }
  const absolute = file === STANDARD_STREAM ? file : resolve(file);
  return steps.map((step) =>
    step.type === type ? { ...step, properties: { ...step.properties, file: absolute } } : step,
  );
}
