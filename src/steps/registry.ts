import { BUILDERS } from './dictionaries/builders.js';
import { READERS } from './dictionaries/readers.js';
import { read } from './files/read.js';
import { write } from './files/write.js';
import { lookup } from './lookups/lookup.js';
import { stringLookup } from './lookups/string-lookup.js';
import { tableMatching } from './lookups/table-matching.js';
import type { Step } from './step.js';
import { createMatchingValue } from './text/create-matching-value.js';

const ALL = [
  read,
  write,
  lookup,
  stringLookup,
  tableMatching,
  createMatchingValue,
  ...Object.values(BUILDERS),
  ...READERS,
];

/** Every step, by its `type`. */
export const STEPS: ReadonlyMap<string, Step> = new Map(ALL.map((step) => [step.type, step]));
