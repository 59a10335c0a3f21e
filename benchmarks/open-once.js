// Prints what opening a dictionary and looking one key up costs a fresh process. Needs --expose-gc.
import { openDictionary } from '../dist/index.js';

const [warmUp, path, key] = process.argv.slice(2);
// So that loading lmdb is not counted.
openDictionary(warmUp).has(key);

const heapBytes = () => {
  globalThis.gc();
  return process.memoryUsage().heapUsed;
};
const before = heapBytes();
const started = performance.now();
const dictionary = openDictionary(path);
const found = dictionary.has(key);
const seconds = (performance.now() - started) / 1000;
console.log(JSON.stringify({ found, seconds, heap: heapBytes() - before, rows: dictionary.info.rows.kept }));
