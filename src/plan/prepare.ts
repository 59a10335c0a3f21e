import { STANDARD_STREAM } from '../io/paths.js';
import { STEPS } from '../steps/registry.js';
import type { Source } from '../steps/step.js';
import { Binder, type BoundStep } from './binder.js';
import { asWritten, buildGraph, type StepReport } from './graph.js';
import type { Plan, StepTree } from './model.js';
import { PlanError, type Problem } from './problems.js';

/** A source and all the steps that its rows reach. */
export interface Flow {
  readonly tree: StepTree;
  readonly source: Source;
  readonly steps: readonly BoundStep[];
}

/** A plan without problems, with its sources and dictionaries open. */
export interface PreparedPlan {
  readonly folder: string;
  readonly flows: readonly Flow[];
  readonly binder: Binder;
  readonly warnings: readonly Problem[];
  close(): void;
}

/** Checks a plan as far as can be done without reading rows, and throws all its problems at once. */
export async function preparePlan(plan: Plan, mayReadStdin = true): Promise<PreparedPlan> {
  const problems: Problem[] = [];
  const warnings: Problem[] = [];
  const into =
    (list: Problem[]): StepReport =>
    (index, at, message) => {
      const step = plan.steps[index];
      list.push({ ...step.locate(asWritten(step, at)), message });
    };
  const binder = new Binder(plan.folder, into(problems), into(warnings));
  const flows: Flow[] = [];
  const close = (): void => {
    for (const { source } of flows) source.close();
    binder.close();
  };

  try {
    for (const tree of buildGraph(plan.steps, binder.problem)) {
      if (STEPS.get(plan.steps[tree.index].type)?.role !== 'source') {
        binder.bindAll([tree], undefined);
        continue;
      }
      const isSkipped = !mayReadStdin && plan.steps[tree.index].properties.file === STANDARD_STREAM;
      if (isSkipped)
        binder.warn(tree.index, ['file'], 'The columns of stdin are not checked. Give a sample with --input.');
      const source = isSkipped ? undefined : await openSource(tree, binder);
      const steps = binder.bindAll(tree.next, source?.columns);
      if (source) flows.push({ tree, source, steps });
      warnOfDeadEnds(tree, binder);
    }
    if (problems.length > 0) throw new PlanError(problems);
  } catch (error) {
    close();
    throw error;
  }
  return { folder: plan.folder, flows, binder, warnings, close };
}

export function flatten<Tree extends { readonly next: readonly Tree[] }>(trees: readonly Tree[]): Tree[] {
  return trees.flatMap((tree) => [tree, ...flatten(tree.next)]);
}

async function openSource(tree: StepTree, binder: Binder): Promise<Source | undefined> {
  const declaration = STEPS.get(tree.step?.type ?? '');
  if (!tree.step || declaration?.role !== 'source') return undefined;
  const withDigest = flatten(tree.next).some(({ step }) => {
    const later = STEPS.get(step?.type ?? '');
    return later?.role === 'sink' && later.needsDigest;
  });
  try {
    return await declaration.open(tree.step.properties, binder.context(tree.index, []), withDigest);
  } catch (error) {
    binder.blame(tree.index, ['file'], error);
    return undefined;
  }
}

function warnOfDeadEnds(tree: StepTree, binder: Binder): void {
  for (const { index, step, next } of flatten([tree])) {
    if (step && next.length === 0 && STEPS.get(step.type)?.role !== 'sink') {
      binder.warn(index, [], 'No step writes the rows of this one, so they are only counted.');
    }
  }
}
