import { doubleMetaphone } from 'double-metaphone';
import { removeAccents } from './accents.js';

/**
 * The primary and the alternate double-metaphone key of a text, a word at a time. What has no code (digits, other
 * scripts) stands for itself in lower case, so that it neither matches everything else of its sort nor passes for a code.
 */
export function phoneticKeys(text: string, codeLength: number | undefined): [string, string] {
  // Accents go first because the coder skips accented letters. Ç thereby sounds like C, as people type it.
  const plain = removeAccents(text)
    .toLowerCase()
    .replace(/['’`´]/g, '');
  const primary: string[] = [];
  const alternate: string[] = [];
  for (const [word] of plain.matchAll(/[a-z]+|(?:(?![a-z])[\p{L}\p{M}\p{N}])+/gu)) {
    const [first, second] = /^[a-z]/.test(word) ? doubleMetaphone(word) : ['', ''];
    primary.push((first || second).slice(0, codeLength) || word);
    alternate.push((second || first).slice(0, codeLength) || word);
  }
  return [primary.join(' '), alternate.join(' ')];
}
