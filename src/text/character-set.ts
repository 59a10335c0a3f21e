import { DqcError, quoted } from '../errors.js';
import { suggestion } from './suggest.js';

const CLASSES = new Map([
  ['all', '[^]'],
  ['letter', '[\\p{L}\\p{M}]'],
  ['digit', '\\p{Nd}'],
  ['number', '\\p{N}'],
  ['white', '\\p{White_Space}'],
  ['uppercase', '\\p{Lu}'],
  ['lowercase', '\\p{Ll}'],
]);

const NAMED_CLASS = /\[:([a-z]+):(?:-(.+?):)?\]/gsu;

/**
 * A pattern for every character outside a set. The notation has literals, ranges (`k-p`), classes (`[:digit:]`) and
 * classes with exceptions (`[:lowercase:-xyz:]`).
 */
export function charactersOutside(notation: string): RegExp {
  const members: string[] = [];
  let position = 0;
  for (const match of notation.matchAll(NAMED_CLASS)) {
    const [whole, name, exceptions = ''] = match;
    const pattern = CLASSES.get(name);
    if (!pattern)
      throw new DqcError(`Unknown character class ${quoted(name)}. ${suggestion(name, [...CLASSES.keys()])}`);
    members.push(literals(notation.slice(position, match.index)), `(?!${literals(exceptions)})${pattern}`);
    position = match.index + whole.length;
  }
  members.push(literals(notation.slice(position)));
  return new RegExp(`(?!${members.join('|')})[^]`, 'gu');
}

function literals(notation: string): string {
  const points = Array.from(notation, (character) => character.codePointAt(0) ?? 0);
  const escaped = (point: number): string => `\\u{${point.toString(16)}}`;
  let members = '';
  for (let at = 0; at < points.length; at++) {
    members += escaped(points[at]);
    if (points[at + 1] === 0x2d && points[at + 2] >= points[at]) {
      members += `-${escaped(points[at + 2])}`;
      at += 2;
    }
  }
  return `[${members}]`;
}
