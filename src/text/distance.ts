/** Insertions, deletions, substitutions and swaps of neighbours between two texts; no character is edited twice. */
export function editDistance(first: string, second: string): number {
  const a = [...first];
  const b = [...second];
  let beforeLast: number[] = [];
  let last = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const current = [i];
    for (let j = 1; j <= b.length; j++) {
      const cost = Math.min(last[j] + 1, current[j - 1] + 1, last[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      current.push(isSwap ? Math.min(cost, beforeLast[j - 2] + 1) : cost);
    }
    [beforeLast, last] = [last, current];
  }
  return last[b.length];
}
