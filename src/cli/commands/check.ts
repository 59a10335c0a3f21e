import { checkPlan } from '../../engine/run-plan.js';
import { writeToStdout } from '../../io/output.js';
import { type Command, EXIT } from '../command.js';
import { PLAN_OPTIONS, planOptionsOf } from '../plan-options.js';
import { tellWarnings } from '../summary.js';

export const command: Command = {
  summary: 'Find what is wrong with a plan, without running it',
  usage: ['check PLAN [OPTIONS]'],
  details: 'Lists misspelt steps, properties, columns and files with their lines. Nothing is written.',
  operands: [1, 1],
  options: PLAN_OPTIONS,
  examples: ['check plan.yaml', 'check plan.yaml --input march.csv'],

  async run(args) {
    const [plan] = args.operands;
    tellWarnings((await checkPlan(plan, planOptionsOf(args))).warnings);
    await writeToStdout(`OK ${plan}\n`);
    return EXIT.success;
  },
};
