// Prints what opening a dictionary and looking one key up costs a fresh process. Needs --expose-gc.
import { openDictionary } from '../dist/index.js';

const [warmUp, path, key] = process.argv.slice(2);
// So that loading lmdb is not counted.
openDictionary(warmUp).has(key);

const started = performance.now();
const dictionary = openDictionary(path);
const found = dictionary.has(key);
const seconds = (performance.now() - started) / 1000;
// The whole heap, since the difference that opening makes is lost in the collector's noise.
globalThis.gc();
console.log(JSON.stringify({ found, seconds, heap: process.memoryUsage().heapUsed, rows: dictionary.info.rows.kept }));
