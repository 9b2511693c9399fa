import { sql as raw, type RawBuilder } from 'kysely';
import type { SealedText, Vault } from '../../runtime/secrets.js';
import type { Database } from '../database/database.js';
import type { Sql } from '../database/tables.js';
import { withLockedHooks, type Accounts } from '../queue/accounts.js';
import { noteKeyUse } from './key-check.js';
import type { Form, SealedTable } from './sealed-columns.js';

/** A batch is small, because incoming posts may have to wait for its locks. */
const BATCH = { rows: 200, bytes: 1_000_000 };

/** The values of a row's primary key. */
export type RowKey = (string | number)[];
type Sealed = Buffer | SealedText;
type Row = Record<string, unknown>;

interface Found {
  rowKey: RowKey;
  /** For a message, the hook whose stored bytes must be adjusted if the payload's length changes. */
  hookId: string | null;
}

export interface Batch {
  /** The next batch starts after this row. Undefined at the end of the table. */
  next?: RowKey;
  seen: number;
  resealed: number;
  /** The column and row of each value that no key can decrypt. Such values are left unchanged. */
  unreadable: string[];
}

/** Re-encrypts one table with the vault's current key, in batches, while servers keep using it. */
export class Resealer {
  private readonly key: RawBuilder<unknown>;
  private readonly textHeader: string;

  constructor(
    private readonly database: Database,
    private readonly vault: Vault,
    private readonly table: SealedTable,
  ) {
    this.key = raw.join(table.key.map((column) => raw.ref(column)));
    this.textHeader = vault.header.toString('base64');
  }

  async batchAfter(after: RowKey | undefined): Promise<Batch> {
    const batch: Batch = { seen: 0, resealed: 0, unreadable: [] };
    const stale: Found[] = [];
    let bytes = 0;
    for (const { staleBytes, ...found } of await this.scan(after)) {
      if (staleBytes > 0) stale.push(found);
      bytes += staleBytes;
      batch.seen++;
      const isFull = batch.seen >= BATCH.rows || bytes >= BATCH.bytes;
      if (isFull) {
        batch.next = found.rowKey;
        break;
      }
    }
    // Waiting for one row while holding others could deadlock, so locked rows are retried one by one.
    const busy = stale.length > 0 ? await this.rewrite(stale, batch) : [];
    for (const found of busy) await this.rewrite([found], batch);
    return batch;
  }

  /** Lists the next rows, with how many bytes of each may need re-encrypting. No content is loaded. */
  private async scan(after: RowKey | undefined): Promise<(Found & { staleBytes: number })[]> {
    const { name, columns } = this.table;
    const sizes = columns.map(
      ([column, form]) =>
        raw`case when ${this.mayBeStale(column, form)} then length(${raw.ref(column)}) else 0 end`,
    );
    const { rows } = await raw<Row & { size: number; payer: string | null }>`
      select ${this.key}, ${raw.join(sizes, raw` + `)} as size,
        ${name === 'messages' ? raw`hook_id` : raw`null`} as payer
      from ${raw.table(name)} ${after ? raw`where (${this.key}) > (${raw.join(after)})` : raw``}
      order by ${this.key} limit ${BATCH.rows}`.execute(this.database.sql);
    return rows.map((row) => ({
      rowKey: this.rowKeyOf(row),
      hookId: row.payer,
      staleBytes: row.size,
    }));
  }

  private mayBeStale(name: string, form: Form): RawBuilder<boolean> {
    const column = raw.ref(name);
    const header = form === 'text' ? this.textHeader : this.vault.header;
    const hasOtherKey = raw<boolean>`substr(${column}, 1, ${raw.lit(header.length)}) != ${header}`;
    return form === 'text' ? raw`${hasOtherKey} or ${column} like ${'%\n%'}` : hasOtherKey;
  }

  /**
   * Re-encrypts rows under a lock, so that no concurrent change is lost. Returns the rows that were
   * locked or deleted, and so were not re-encrypted. For a single row, it waits for the lock.
   */
  private rewrite(wanted: Found[], batch: Batch): Promise<Found[]> {
    const { name, columns } = this.table;
    const isAlone = wanted.length === 1;
    const lock = isAlone ? raw`for update` : raw`for update skip locked`;
    const select = raw<Row>`
      select ${this.key}, ${raw.join(columns.map(([column]) => raw.ref(column)))}
      from ${raw.table(name)}
      where ${raw.join(
        wanted.map(({ rowKey }) => this.hasRowKey(rowKey)),
        raw` or `,
      )}
      ${this.database.engine === 'postgres' ? lock : raw``}`;
    const hookIds = wanted.map(({ hookId }) => hookId);
    return withLockedHooks(this.database.sql, hookIds, async (transaction, accounts) => {
      const { rows } = await select.execute(transaction);
      const held = new Map(rows.map((row) => [this.rowKeyOf(row).join(' '), row]));
      const missed: Found[] = [];
      for (const found of wanted) {
        const row = held.get(found.rowKey.join(' '));
        if (row) await this.rewriteRow(transaction, accounts, { ...found, row }, batch);
        else if (!isAlone) missed.push(found);
      }
      await noteKeyUse(transaction, this.vault);
      return missed;
    });
  }

  private async rewriteRow(
    transaction: Sql,
    accounts: Accounts,
    { rowKey, hookId, row }: Found & { row: Row },
    batch: Batch,
  ): Promise<void> {
    const { name, columns } = this.table;
    const changes: RawBuilder<unknown>[] = [];
    for (const [column] of columns) {
      const old = row[column] as Sealed | null;
      if (old === null || this.isCurrent(old)) continue;
      const fresh = this.resealed(old);
      if (!fresh) {
        batch.unreadable.push(`${name}.${column} of row ${rowKey.join(' ')}`);
        continue;
      }
      changes.push(raw`${raw.ref(column)} = ${fresh}`);
      // A payload from an earlier release has no header, so it grows when it is re-encrypted.
      const account = column === 'payload' && accounts.get(hookId);
      if (account) account.storedBytes += fresh.length - old.length;
    }
    if (changes.length === 0) return;
    const update = raw`update ${raw.table(name)} set ${raw.join(changes)} where ${this.hasRowKey(rowKey)}`;
    await update.execute(transaction);
    batch.resealed++;
  }

  private isCurrent(sealed: Sealed): boolean {
    const { header } = this.vault;
    return typeof sealed === 'string'
      ? sealed.split('\n').every((line) => line.startsWith(this.textHeader))
      : header.equals(sealed.subarray(0, header.length));
  }

  private resealed(sealed: Sealed): Sealed | undefined {
    const { vault } = this;
    try {
      return typeof sealed === 'string'
        ? vault.sealText(vault.openText(sealed))
        : vault.seal(vault.openBytes(sealed));
    } catch {
      return undefined;
    }
  }

  private hasRowKey(rowKey: RowKey): RawBuilder<boolean> {
    return raw`(${this.key}) = (${raw.join(rowKey)})`;
  }

  private rowKeyOf(row: Row): RowKey {
    return this.table.key.map((column) => row[column] as string | number);
  }
}
