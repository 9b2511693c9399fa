import { readFileSync, statSync } from 'node:fs';
import { HooklineError, messageOf } from '../../../runtime/errors.js';
import { MEGABYTE } from '../../../runtime/limits.js';
import { askedCharset, charsetOf } from '../../../text/charset.js';
import { decodeText } from '../../../text/encoding.js';
import { parseCsv, type Csv } from './csv.js';

const MAX_MEGABYTES = 10;
/** How .xlsx and .xls files begin. */
const WORKBOOKS = ['504b0304', 'd0cf11e0'];
const CODE_PAGES = [
  ...[1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 1258, 874].map((page) => `windows-${page}`),
  ...['shift_jis', 'gbk', 'euc-kr', 'big5'],
];

interface SheetOptions {
  charset?: string;
  /** Whether a cell names a team or channel, which shows that it was decoded rightly. */
  isKnown: (cell: string) => boolean;
}

export interface Sheet extends Csv {
  /** Its code page, where that had to be guessed. */
  guessed?: string;
}

/** Reads a file that Excel saved. */
export function readSheet(path: string, { charset, isKnown }: SheetOptions): Sheet {
  const bytes = bytesOf(path);
  if (WORKBOOKS.includes(bytes.toString('hex', 0, 4)))
    throw new HooklineError(
      'bad-request',
      `${path} is a workbook. In Excel, save it as CSV UTF-8.`,
    );
  if (charset) return parseCsv(decodeText(bytes, askedCharset(charset)));
  const likeliest = charsetOf(bytes, undefined, []);
  if (!likeliest) return parseCsv(decodeText(bytes));

  const worthOf = (page: string): number =>
    decodeText(bytes, page)
      .split(/[,;\t"\r\n]/)
      .filter((cell) => /\P{ASCII}/u.test(cell) && isKnown(cell)).length;
  const { page } = [likeliest, ...CODE_PAGES]
    .map((page) => ({ page, worth: worthOf(page) }))
    .reduce((best, next) => (next.worth > best.worth ? next : best));
  return { ...parseCsv(decodeText(bytes, page)), guessed: page };
}

function bytesOf(path: string): Buffer {
  try {
    if (statSync(path).size > MAX_MEGABYTES * MEGABYTE)
      throw new Error(`it is larger than ${MAX_MEGABYTES} MB`);
    return readFileSync(path);
  } catch (error) {
    throw new HooklineError('not-found', `Cannot read ${path}: ${messageOf(error)}`);
  }
}
