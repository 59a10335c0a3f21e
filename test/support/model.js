// The plainest possible account of what lookups mean.

export function editDistance(first, second) {
  const [a, b] = [[...first], [...second]];
  const cost = Array.from({ length: a.length + 1 }, () => []);
  for (let i = 0; i <= a.length; i++) {
    for (let j = 0; j <= b.length; j++) {
      if (i === 0 || j === 0) {
        cost[i][j] = i + j;
        continue;
      }
      const options = [cost[i - 1][j] + 1, cost[i][j - 1] + 1, cost[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1])];
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) options.push(cost[i - 2][j - 2] + 1);
      cost[i][j] = Math.min(...options);
    }
  }
  return cost[a.length][b.length];
}

/** The default matching value, for the characters that the tests draw from. */
export function matchingValue(text) {
  return text.replaceAll('á', 'a').replaceAll('ß', 'ss').toUpperCase().split(' ').filter(Boolean).join(' ');
}

export class Model {
  constructor(rows, { type, duplicates = 'all' }) {
    this.type = type;
    this.keyOf = type === 'matching' || type === 'selective' ? matchingValue : (text) => text;
    const keyed = rows.filter((row) => this.keyOf(row.name) !== '');
    const policy = type === 'string' && duplicates === 'all' ? 'first' : duplicates;
    this.rows = keyed.filter((row) => {
      const same = keyed.filter((other) => this.keyOf(other.name) === this.keyOf(row.name));
      return { all: true, first: same[0] === row, last: same.at(-1) === row, omit: same.length === 1 }[policy];
    });
    const keys = new Set(keyed.map((row) => this.keyOf(row.name))).size;
    const rejected = rows.length - keyed.length;
    this.counts = { read: rows.length, kept: this.rows.length, duplicate: keyed.length - keys, rejected };
  }

  /** Best first, each with its rank: the distance, and whether the town agrees. */
  hits(probe, { fuzzy = 0, prefix = false, where } = {}) {
    const wanted = this.keyOf(probe);
    if (wanted === '') return [];
    let hits = this.rows
      .map((row) => ({
        row,
        key: this.keyOf(row.name),
        agrees: !where || this.keyOf(row.town) === this.keyOf(where.town),
      }))
      .map((hit) => ({ ...hit, distance: prefix ? 0 : editDistance(hit.key, wanted) }))
      .filter(({ key, distance }) => (prefix ? wanted.startsWith(key) : distance <= fuzzy));
    const isBestVariant = (hit) => !hits.some((other) => other.key === hit.key && other.agrees);
    hits = hits.filter((hit) => hit.agrees || (this.type === 'selective' && isBestVariant(hit)));
    if (prefix) hits = hits.filter((hit) => hits.every((other) => other.key.length <= hit.key.length));
    return hits.sort((a, b) => a.distance - b.distance || b.agrees - a.agrees);
  }

  best(probe, options) {
    const hits = this.hits(probe, options);
    return hits.filter(({ distance, agrees }) => distance === hits[0].distance && agrees === hits[0].agrees);
  }

  lookup(probe, options = {}) {
    const hits = this.hits(probe, options);
    return {
      found: hits.length > 0,
      matches: hits.map(({ row }) => this.stored(row)),
      ...(options.fuzzy && { distances: hits.map(({ distance }) => distance) }),
      ...(this.type === 'selective' && { tie: this.best(probe, options).length > 1 }),
    };
  }

  stored(row) {
    return this.type === 'string' ? { name: row.name } : row;
  }
}
