import { z } from 'zod';
import { DqcError, quoted } from '../errors.js';
import { type Batch, Column } from '../records/column.js';
import { canonicalText } from '../records/formats.js';
import { suggestion } from '../text/suggest.js';
import { listOrMap, name, wholeNumber, yesOrNo } from './properties.js';
import type { Flag, StepContext, Transform } from './step.js';

const entry = z.strictObject({
  key: name,
  score: wholeNumber(-1e9, 1e9).default(0),
  explain: yesOrNo.default(true),
  explainAs: name.optional(),
});

export const scorerProperties = z.strictObject({
  scoreColumn: name.optional().describe('The column that points are added to.'),
  explanationColumn: name.optional().describe('The column that flag names are appended to.'),
  scoringEntries: listOrMap(entry, 'key', 'score').optional().describe('The flags that count. Default: all.'),
});

export type ScorerProperties = z.infer<typeof scorerProperties>;

interface Verdict {
  readonly score: number;
  readonly explanation: string;
}

/** Turns the flags of any row-level step into points and explanations. */
export function bindScorer(scorer: ScorerProperties, flags: readonly Flag[], context: StepContext): Transform {
  const flagNames = flags.map((flag) => flag.name);
  const entries: z.infer<typeof entry>[] =
    scorer.scoringEntries ?? flags.map(({ name: key, score }) => ({ key, score, explain: true }));
  entries.forEach(({ key }, index) => {
    if (flagNames.includes(key)) return;
    context.problem(
      ['scorer', 'scoringEntries', index],
      `The step has no flag ${quoted(key)}. ${suggestion(key, flagNames)}`,
    );
  });

  const verdicts = new Map<number, Verdict>();
  const verdictOf = (bits: number): Verdict => {
    let verdict = verdicts.get(bits);
    if (!verdict) {
      const raised = entries.filter(({ key }) => bits & (1 << flagNames.indexOf(key)));
      const explanations = raised.filter(({ explain }) => explain).map(({ key, explainAs }) => explainAs ?? key);
      verdict = { score: raised.reduce((sum, { score }) => sum + score, 0), explanation: explanations.join(' ') };
      verdicts.set(bits, verdict);
    }
    return verdict;
  };

  const { scoreColumn, explanationColumn } = scorer;
  const scores = scoreColumn ? context.output(scoreColumn, 'INTEGER', ['scorer', 'scoreColumn']) : undefined;
  const explanations = explanationColumn
    ? context.output(explanationColumn, 'STRING', ['scorer', 'explanationColumn'])
    : undefined;

  return (batch, raised) => {
    if (scores !== undefined) {
      update(batch, scores, (before, row) =>
        String(pointsIn(before, scoreColumn ?? '', batch.lines[row]) + verdictOf(raised[row]).score),
      );
    }
    if (explanations !== undefined) {
      update(batch, explanations, (before, row) => {
        const { explanation } = verdictOf(raised[row]);
        return before && explanation ? `${before} ${explanation}` : before || explanation;
      });
    }
  };
}

function update(batch: Batch, column: number, next: (before: string, row: number) => string): void {
  const before = batch.columns.at(column)?.texts() ?? new Array<string>(batch.length).fill('');
  batch.columns[column] = Column.ofTexts(before.map(next));
}

function pointsIn(text: string, column: string, line: number): number {
  if (text === '' || text === '0') return 0;
  const points = canonicalText('INTEGER', text);
  if (points === undefined) {
    throw new DqcError(
      `The score column ${quoted(column)} holds ${quoted(text)} on line ${line} of the input, which is not a whole number. Score into another column.`,
    );
  }
  return Number(points);
}
