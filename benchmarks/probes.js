import assert from 'node:assert/strict';
import { open } from 'lmdb';
import { openDictionary } from '../dist/index.js';
import { probeId, randomBelow } from './data.js';
import { race } from './measure.js';

const BATCH = 1000;

/** Seconds a probe, for the dictionary and for an LMDB database with one entry a key. */
export async function compareProbes(path, rounds, count) {
  const dictionary = openDictionary(path);
  const peer = open({ path: 'entry-a-key.mdb', encoding: 'string', noSync: true });
  const entries = Array.from(dictionary.rows(), ({ id, name, city }) => `${id}${name},${city}`).sort();
  peer.transactionSync(() => {
    for (const entry of entries) peer.putSync(entry.slice(0, 8), entry.slice(8), { append: true });
  });
  entries.length = 0;

  const random = randomBelow(3);
  // Through JSON, so that they are flat strings like those read from a file.
  const keys = JSON.parse(JSON.stringify(Array.from({ length: count }, () => probeId(random, dictionary.info.keys))));
  const batches = Array.from({ length: count / BATCH }, (_, at) => keys.slice(at * BATCH, (at + 1) * BATCH));
  const peerRow = (id) => {
    const [name, city] = peer.get(id)?.split(',') ?? [];
    return name && { id, name, city };
  };
  const ways = {
    lmdb: (batch) => batch.map((key) => peer.doesExist(key)),
    single: (batch) => batch.map((key) => dictionary.has(key)),
    batch: (batch) => dictionary.hasMany(batch),
    lmdbRows: (batch) => batch.map(peerRow),
    batchRows: (batch) => dictionary.lookupMany(batch).map(({ matches }) => matches[0]),
  };
  for (const batch of batches) {
    assert.deepEqual(ways.batch(batch), ways.lmdb(batch));
    assert.deepEqual(ways.single(batch), ways.lmdb(batch));
    assert.deepEqual(ways.batchRows(batch), ways.lmdbRows(batch));
  }
  const seconds = race(
    rounds,
    Object.values(ways).map((way) => ({ work: () => batches.forEach(way) })),
  );
  await peer.close();
  dictionary.close();
  return Object.fromEntries(Object.keys(ways).map((name, index) => [name, seconds[index] / count]));
}
