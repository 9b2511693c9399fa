import {
  appendFileSync,
  chmodSync,
  existsSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { z } from 'zod';
import type { HookView } from '../../../http/api/views.js';
import { HooklineError, messageOf } from '../../../runtime/errors.js';
import { decodeBody } from '../../../text/charset.js';
import { tryParseJson } from '../../../text/json.js';
import { csvLine, guard, parseCsv, type Csv } from './csv.js';

const HEADINGS = ['Team', 'Channel', 'Name', 'Channel ID', 'Hook ID', 'URL'];
const BOM = '\ufeff';
const PRIVATE = { mode: 0o600, flush: true };

const pending = z.object({ channelId: z.string(), name: z.string(), at: z.number() });
/** The hook that is being made, whose URL is not in the file yet. */
export type Pending = z.infer<typeof pending>;

/** The CSV file that an import adds its URLs to. */
export class UrlFile {
  private readonly text: string;
  private readonly csv: Csv;
  private readonly headings: string[];
  private readonly pendingPath: string;

  /** A new file takes `separator`, which is the one that its reader's Excel uses. */
  constructor(
    readonly path: string,
    separator: string,
  ) {
    this.pendingPath = `${path}.pending`;
    this.text = this.trying('read', () =>
      existsSync(path) ? decodeBody(readFileSync(path), undefined, []) : '',
    );
    const csv = this.text.trim()
      ? this.trying('read', () => parseWholeRows(this.text))
      : { separator, rows: [HEADINGS] };
    this.csv = { ...csv, separator: csv.separator === ';' ? ';' : ',' };
    this.headings = csv.rows[0] ?? [];
    if (HEADINGS.every((heading) => this.headings.includes(heading))) return;
    throw new HooklineError(
      'conflict',
      `${path} exists, and is not a file of imported URLs. Name another with --out.`,
    );
  }

  /** The ids of the hooks whose URLs it had when it was read. */
  hookIds(): Set<string | undefined> {
    const [id, url] = [this.headings.indexOf('Hook ID'), this.headings.indexOf('URL')];
    return new Set(this.csv.rows.filter((row) => row[url]).map((row) => row[id]));
  }

  /** Makes it private and ready for more rows, even if Excel has saved it in its own way since. */
  open(): void {
    const { rows, separator } = this.csv;
    const text = BOM + rows.map((row) => csvLine(row, separator)).join('');
    this.trying('write', () => {
      if (!existsSync(this.path) || readFileSync(this.path, 'utf8') !== text) {
        const draft = `${this.path}.${process.pid}.tmp`;
        writeFileSync(draft, text, { ...PRIVATE, flag: 'wx' });
        try {
          renameSync(draft, this.path);
        } finally {
          rmSync(draft, { force: true });
        }
      }
      chmodSync(this.path, PRIVATE.mode);
      // Fails now, before a hook is made, if Excel holds the file.
      appendFileSync(this.path, '');
    });
  }

  pending(): Pending | undefined {
    if (!existsSync(this.pendingPath)) return undefined;
    return pending.safeParse(tryParseJson(readFileSync(this.pendingPath, 'utf8'))).data;
  }

  expect(hook: Pending): void {
    this.trying('write', () => writeFileSync(this.pendingPath, JSON.stringify(hook), PRIVATE));
  }

  expectNothing(): void {
    rmSync(this.pendingPath, { force: true });
  }

  /** It is on disk when this returns. */
  add({ teamName, channelName, name, channelId, id, url }: HookView & { url: string }): void {
    const names = [teamName, channelName, name].map((text) => guard(text ?? ''));
    const cells = [...names, channelId, id, url];
    const row = this.headings.map((heading) => cells[HEADINGS.indexOf(heading)] ?? '');
    this.trying('write', () =>
      appendFileSync(this.path, csvLine(row, this.csv.separator), PRIVATE),
    );
    this.expectNothing();
  }

  private trying<Result>(verb: string, work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      throw new HooklineError('unavailable', `Cannot ${verb} ${this.path}: ${messageOf(error)}`);
    }
  }
}

/** A full disk may have cut the last row short, before the end of its URL. */
function parseWholeRows(text: string): Csv {
  const lastLine = text.slice(text.lastIndexOf('\n') + 1);
  const isCut =
    lastLine !== text && lastLine.startsWith('"') && lastLine.split('"').length % 2 === 0;
  return parseCsv(isCut ? text.slice(0, -lastLine.length) : text);
}
