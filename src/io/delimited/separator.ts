import { DqcError, quoted } from '../../errors.js';
import { FieldScanner, isBlank } from './scanner.js';

const COMMA = 0x2c;
const CANDIDATES = [...Buffer.from(',;\t|')];
const SAMPLED_RECORDS = 100;

/** The separator that splits the first records of `sample` evenly. Two that do so are an error, not a guess. */
export function detectSeparator(sample: Buffer, isWholeFile: boolean, file: string): number {
  const trials = CANDIDATES.map((separator) => ({ separator, widths: sampleWidths(sample, isWholeFile, separator) }))
    .filter(({ widths }) => widths[0] > 1)
    .sort((a, b) => b.widths[0] - a.widths[0]);
  const even = trials.filter(({ widths }) => widths.every((width) => width === widths[0]));
  if (even.length > 1) {
    const choices = even.map(({ separator }) => quoted(String.fromCharCode(separator))).join(' or ');
    throw new DqcError(
      `The separator of ${file} could be ${choices}. Say which with --separator, or separator: in YAML.`,
    );
  }
  // With none even, the scanner goes on to name the line that is off.
  return (even[0] ?? trials[0])?.separator ?? COMMA;
}

function sampleWidths(sample: Buffer, isWholeFile: boolean, separator: number): number[] {
  const scanner = new FieldScanner({ bytes: Buffer.from(sample), firstLine: 1, records: 0 }, '', separator);
  const widths: number[] = [];
  try {
    for (let record = scanner.record(); record && widths.length < SAMPLED_RECORDS; record = scanner.record()) {
      if (!isBlank(record)) widths.push(record.length);
    }
  } catch {
    // Quotes that make no sense under this separator, or that the sample's end cuts through.
    widths.push(0);
  }
  return !isWholeFile && widths.length > 1 ? widths.slice(0, -1) : widths;
}
