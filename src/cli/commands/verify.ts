import { verifyDictionary } from '../../dictionary/dictionary.js';
import { writeToStdout } from '../../io/output.js';
import { shownPath } from '../../io/paths.js';
import { type Command, EXIT } from '../command.js';

export const command: Command = {
  summary: 'Check every byte of a dictionary against its checksum',
  usage: ['verify X.dict'],
  details: 'A folder is checked with all the versions that it keeps. Damage is an error, with exit code 2.',
  operands: [1, 1],
  options: {},
  examples: ['verify companies.dict'],

  async run(args) {
    const files = await verifyDictionary(args.operands[0]);
    await writeToStdout(files.map((file) => `OK ${shownPath(file)}\n`).join(''));
    return EXIT.success;
  },
};
