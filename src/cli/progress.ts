import type { Progress } from '../engine/run-types.js';
import { count, printable } from './format.js';

const REDRAW_MILLISECONDS = 100;
const BAR_WIDTH = 24;
const CLEAR_LINE = '\r\x1b[K';

/** Runs `work` with a progress bar on stderr, if that is a terminal, and erases the bar afterwards. */
export async function withProgress<Result>(
  label: string,
  work: (onProgress: ((progress: Progress) => void) | undefined) => Promise<Result>,
): Promise<Result> {
  const { stderr } = process;
  if (!stderr.isTTY || process.env.TERM === 'dumb') return work(undefined);
  const started = performance.now();
  let drawn = Number.NEGATIVE_INFINITY;
  try {
    return await work((progress) => {
      const now = performance.now();
      if (now - drawn < REDRAW_MILLISECONDS && !progress.isFinishing) return;
      drawn = now;
      const line = `${describe(progress, (now - started) / 1000)}  ${printable(label)}`;
      stderr.write(CLEAR_LINE + line.slice(0, (stderr.columns || 80) - 1));
    });
  } finally {
    stderr.write(CLEAR_LINE);
  }
}

function describe({ rows, fraction, isFinishing }: Progress, seconds: number): string {
  const state = `${count(rows)} rows  ${isFinishing ? 'finishing' : `${count(Math.round(rows / seconds))}/s`}`;
  if (fraction === undefined) return state;
  const bar = '#'.repeat(Math.round(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, '-');
  return `[${bar}] ${String(Math.floor(fraction * 100)).padStart(3)}%  ${state}`;
}
