import { parse } from 'csv-parse/sync';
import { HooklineError } from '../../../runtime/errors.js';

const SEPARATORS = [',', ';', '\t'];
const SEPARATOR_LINE = /^"?sep=(.)"?[,;\t ]*(\r\n?|\n)/i;
/** Also after a separator, since Excel splits at its own, whichever the file has. */
const FORMULA = /(^|[,;\t])('*\s*[=+\-@＝＋－＠])/g;
const GUARDED_FORMULA = /(^|[,;\t])'('*\s*[=+\-@＝＋－＠])/g;
/** What Excel would turn into a number, a date or a truth value. */
const VALUE = /^'*(\d[\d .,:/%e-]*|true|false)$/i;

export interface Csv {
  separator: string;
  /** Blank ones too, so that their places are Excel's row numbers. */
  rows: string[][];
}

/** Reads CSV with whichever separator gives the most rows the three cells that they need. */
export function parseCsv(text: string): Csv {
  const [line = '', named] = SEPARATOR_LINE.exec(text) ?? [];
  const readings = (named ? [named] : SEPARATORS).map((separator) => ({
    separator,
    ...rowsOf(text.slice(line.length), separator),
  }));
  const worth = ({ rows }: Csv): number =>
    rows.reduce((sum, row) => sum + Math.min(row.length, 3) - 1, 0);
  const { separator, rows, isWhole } = readings.reduce((best, next) =>
    worth(next) > worth(best) ? next : best,
  );
  if (isWhole) return { separator, rows };
  throw new HooklineError('bad-request', `Row ${rows.length + 1}: a quote is never closed.`);
}

function rowsOf(text: string, delimiter: string): { rows: string[][]; isWhole: boolean } {
  const rows: string[][] = [];
  // Spaces around quoted cells need `trim`, which refuses a cell such as `"Big" build`.
  for (const trim of [true, false]) {
    rows.length = 0;
    try {
      parse(text, {
        delimiter,
        trim,
        record_delimiter: ['\r\n', '\n', '\r'],
        relax_column_count: true,
        relax_quotes: true,
        on_record: (row) => void rows.push(row),
      });
      return { rows, isWhole: true };
    } catch {
      continue;
    }
  }
  return { rows, isWhole: false };
}

export function csvLine(cells: string[], separator: string): string {
  return `${cells.map((cell) => `"${cell.replaceAll('"', '""')}"`).join(separator)}\r\n`;
}

/** A cell that Excel keeps as text. */
export function guard(text: string): string {
  return VALUE.test(text) ? `'${text}` : text.replace(FORMULA, "$1'$2");
}

export function unguard(cell: string): string {
  return VALUE.test(cell) ? cell.replace(/^'/, '') : cell.replace(GUARDED_FORMULA, '$1$2');
}
