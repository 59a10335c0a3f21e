import { z } from 'zod';
import { DEFAULT_MATCHING } from '../../text/matching-settings.js';
import { MatchingValueGenerator } from '../../text/matching-value.js';
import { listOrMap, matchingSettings, name } from '../properties.js';
import { flagBits, type PropertyPath, rowStep } from '../step.js';

const FLAGS = [{ name: 'MV_CHANGED', score: 0, description: 'A matching value differs from its source.' }] as const;
const FLAG = flagBits(FLAGS);

export const createMatchingValue = rowStep({
  type: 'create-matching-value',
  description: 'Reduces values to their matching values, as a matching dictionary does with its keys.',
  properties: z.strictObject({
    in: name.optional().describe('The column to convert.'),
    out: name.optional().describe('The column that receives its matching value.'),
    columns: listOrMap(
      z.strictObject({ name, expression: name, generator: matchingSettings.optional() }),
      'name',
      'expression',
    )
      .default([])
      .describe('For several at once: each target with its source, and in list form its own `generator`.'),
    generator: matchingSettings.default(DEFAULT_MATCHING).describe('The matching-value settings.'),
  }),
  aliases: { matchingValue: 'generator', matchingValueGenerator: 'generator' },
  flags: FLAGS,
  example: 'in: name\nout: mat_name\ngenerator: { doRemoveSpecialChars: true }',

  bind(properties, context) {
    const bindOne = (
      source: string,
      target: string,
      from: PropertyPath,
      to: PropertyPath,
      settings = properties.generator,
    ) => ({
      input: context.input(source, from),
      output: context.output(target, 'STRING', to),
      generator: new MatchingValueGenerator(settings),
    });
    const conversions = properties.columns.map((column, index) =>
      bindOne(column.expression, column.name, ['columns', index], ['columns', index], column.generator),
    );
    if (properties.in !== undefined && properties.out !== undefined) {
      conversions.push(bindOne(properties.in, properties.out, ['in'], ['out']));
    } else if (properties.in !== undefined || properties.out !== undefined || conversions.length === 0) {
      context.problem([], 'The step needs both "in" and "out", or "columns".');
    }

    return (batch, flags) => {
      const record = [...batch.columns];
      for (const { input, output, generator } of conversions) {
        const converted = generator.column(record[input]);
        for (let row = 0; row < batch.length; row++) {
          if (!converted.hasSameCell(record[input], row)) flags[row] = FLAG.MV_CHANGED;
        }
        batch.columns[output] = converted;
      }
    };
  },
});
