import { quoted } from '../errors.js';
import { removeAccents } from './accents.js';
import { editDistance } from './distance.js';

const LONGEST_COMPARED = 200;
const MOST_LISTED = 20;

function simplified(name: string): string {
  return removeAccents(name.slice(0, LONGEST_COMPARED))
    .toLowerCase()
    .replace(/[\s_-]/g, '');
}

/** The candidate that `name` most likely misspells, if any is close. */
export function closestName(name: string, candidates: Iterable<string>): string | undefined {
  const wanted = simplified(name);
  let closest: string | undefined;
  let least = Math.max(1, Math.round(wanted.length / 3)) + 1;
  for (const candidate of candidates) {
    const distance = editDistance(wanted, simplified(candidate));
    if (distance < least && distance < wanted.length) [closest, least] = [candidate, distance];
  }
  return closest;
}

/** A sentence to follow "unknown name": the likely spelling, or else the choices. */
export function suggestion(name: string, candidates: readonly string[]): string {
  const closest = closestName(name, candidates);
  if (closest !== undefined) return `Did you mean ${quoted(closest)}?`;
  if (candidates.length === 0) return 'There is none to choose from.';
  const more = candidates.length > MOST_LISTED ? ` and ${candidates.length - MOST_LISTED} more` : '';
  return `Choose from ${candidates.slice(0, MOST_LISTED).map(quoted).join(', ')}${more}.`;
}
