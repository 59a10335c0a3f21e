// Seeded, generated data. Ids are scattered and names hardly repeat, so no cache or compression flatters either side.
import { closeSync, openSync, writeFileSync } from 'node:fs';

const HIT_RATE = 0.8;
const SYLLABLES = 'no vák dvo řá sta ne mi ko pra ha br ol tech bau lí če so ma tu ri ex ven dal gro'.split(' ');

/** Returns a function that draws a whole number below its argument. */
export function randomBelow(seed) {
  let state = seed;
  return (limit) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor(((state >>> 0) / 2 ** 32) * limit);
  };
}

/** Different for every number below the prime. */
export function idOf(number) {
  return String((number * 48_271 + 11) % 99_999_989).padStart(8, '0');
}

export function probeId(random, registryRows) {
  return idOf(random(registryRows / HIT_RATE));
}

export function writeRegistry(file, rows) {
  const random = randomBelow(1);
  const word = (length) => {
    const text = Array.from({ length }, () => SYLLABLES[random(SYLLABLES.length)]).join('');
    return text[0].toUpperCase() + text.slice(1);
  };
  const cities = Array.from({ length: 5000 }, () => word(3));
  writeCsv(file, 'id,name,city', rows, (row) => `${idOf(row)},${word(3)} ${word(2)},${cities[random(cities.length)]}`);
}

export function writeInput(file, rows, registryRows) {
  const random = randomBelow(2);
  writeCsv(file, 'row,id,amount', rows, (row) => `${row},${probeId(random, registryRows)},${random(100_000)}`);
}

function writeCsv(file, header, rows, line) {
  const descriptor = openSync(file, 'w');
  writeFileSync(descriptor, `${header}\n`);
  for (let first = 0; first < rows; first += 50_000) {
    const lines = Array.from({ length: Math.min(50_000, rows - first) }, (_, at) => line(first + at));
    writeFileSync(descriptor, `${lines.join('\n')}\n`);
  }
  closeSync(descriptor);
}
