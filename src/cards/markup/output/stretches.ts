import { markTables } from './tables.js';
import { markTraces } from './traces.js';

/** The start of a line tells what it is, and bounds what the patterns can cost. */
const TELLING_LENGTH = 400;
/** More than twenty cards can show. */
const MAX_LINES = 20_000;
const TAB_STOP = 8;

/** The lines from `first` up to `end`, which are all program output. */
export interface Stretch {
  first: number;
  end: number;
}

/** Finds stack traces and tables. A line that must not be part of one is given as undefined. */
export function findOutput(all: (string | undefined)[]): Stretch[] {
  const lines = all
    .slice(0, MAX_LINES)
    .map((line = '') => withTabStops(line.slice(0, TELLING_LENGTH)).slice(0, TELLING_LENGTH))
    .map((line) => line.trimEnd());
  const marks = lines.map(() => false);
  markTraces(lines, marks);
  markTables(lines, marks);

  const stretches: Stretch[] = [];
  for (const [index, isOutput] of marks.entries()) {
    if (!isOutput || all[index] === undefined) continue;
    const last = stretches.at(-1);
    const isNext =
      last?.end === index || (last?.end === index - 1 && all[index - 1]?.trim() === '');
    if (last && isNext) last.end = index + 1;
    else stretches.push({ first: index, end: index + 1 });
  }
  return stretches;
}

/** The lines as a terminal showed them. */
export function outputText(lines: string[]): string {
  return lines.map((line) => withTabStops(line.trimEnd())).join('\n');
}

/** Tabs that only indent are left, since they are drawn narrower. */
function withTabStops(line: string): string {
  if (!line.trimStart().includes('\t')) return line;
  return line.replace(/([^\t]*)(\t|$)/g, (_, cell: string, tab: string) =>
    tab ? cell + ' '.repeat(TAB_STOP - (cell.length % TAB_STOP)) : cell,
  );
}
