import type { ScorerProperties } from '../steps/scorer.js';
import type { PropertyPath } from '../steps/step.js';
import type { Problem } from './problems.js';

/** Tells where a property was written. A property that is absent gets the place of what would hold it. */
export type Locate = (path: PropertyPath) => Omit<Problem, 'message'>;

/** A step as a front end hands it over, not yet checked. */
export interface WrittenStep {
  readonly type: string;
  readonly id?: string;
  /** `ID` or `ID.ENDPOINT`. Default: the step before. */
  readonly from?: string;
  readonly properties: Readonly<Record<string, unknown>>;
  readonly locate: Locate;
}

export interface Plan {
  /** What relative paths start from. */
  readonly folder: string;
  readonly steps: readonly WrittenStep[];
}

/** A step whose properties fit its schema. It is plain data, so other threads can bind it too. */
export interface CheckedStep {
  readonly id: string;
  readonly type: string;
  readonly properties: unknown;
  readonly scorer?: ScorerProperties;
}

/** A step and those that take their rows from it. */
export interface StepTree {
  /** The step's place in the plan. */
  readonly index: number;
  /** Undefined if its type or properties are wrong. */
  readonly step: CheckedStep | undefined;
  readonly next: readonly StepTree[];
}
