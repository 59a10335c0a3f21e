import type { StepTree } from '../plan/model.js';
import { flatten } from '../plan/prepare.js';
import { STEPS } from '../steps/registry.js';
import type { ChunkResult } from './chunk-processor.js';
import type { StepSummary } from './run-types.js';

/** The rows and flags of every step of a run. */
export class Counters {
  rowsRead = 0;
  readonly #rows: number[] = [];
  readonly #flags: number[][] = [];

  constructor(private readonly sources: readonly StepTree[]) {
    for (const { index } of flatten(sources)) [this.#rows[index], this.#flags[index]] = [0, []];
  }

  add(source: StepTree, { rows, steps }: ChunkResult): void {
    this.rowsRead += rows;
    this.#rows[source.index] += rows;
    for (const { index, flags } of steps) {
      this.#rows[index] += rows;
      this.#flags[index] = flags.map((count, bit) => count + (this.#flags[index][bit] ?? 0));
    }
  }

  summaries(): StepSummary[] {
    return flatten(this.sources)
      .sort((a, b) => a.index - b.index)
      .flatMap(({ index, step }) => {
        if (!step) return [];
        const declaration = STEPS.get(step.type);
        const declared = declaration?.role === 'row' ? declaration.flags : [];
        const flags = Object.fromEntries(declared.map(({ name }, bit) => [name, this.#flags[index][bit] ?? 0]));
        return [{ id: step.id, type: step.type, rows: this.#rows[index], flags }];
      });
  }
}
