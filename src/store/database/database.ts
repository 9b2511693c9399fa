import type { Dialect } from 'kysely';
import { codeOf, messageOf } from '../../runtime/errors.js';
import type { Sql } from './tables.js';

export type Engine = 'sqlite' | 'postgres';

/** The database is unreachable, busy or full. A write that throws this may still have committed. */
export class StoreUnavailable extends Error {
  override readonly name = 'StoreUnavailable';
  readonly code: string | undefined;

  constructor(cause: unknown) {
    super(messageOf(cause), { cause });
    this.code = codeOf(cause);
  }
}

/** Whether SQLite refused a statement because another connection holds the file's lock. */
export function isSqliteLocked(error: unknown): boolean {
  return messageOf(error).includes('database is locked');
}

/** Wraps Kysely's dialect. Tests use this to make statements fail. */
export type WrapDialect = (dialect: Dialect) => Dialect;

/** The operations that differ between SQLite and PostgreSQL. All other queries go through `sql`. */
export interface Database {
  engine: Engine;
  sql: Sql;
  /** On PostgreSQL, this has connections that are kept for taking posts. On SQLite it is `sql`. */
  intakeSql: Sql;
  /** Takes a named lock, which other replicas wait for, until the transaction ends. */
  lock(transaction: Sql, name: 'migrations' | 'budgets' | 'declarations'): Promise<void>;
  /** Sends a short text to every replica when the transaction commits. Delivery is not guaranteed. */
  announce(transaction: Sql, news: string): Promise<void>;
  /** The listener gets an empty text after each (re)connection, since it may have missed some. */
  onAnnouncement(listener: (news: string) => void): void;
  /** Turns off the query timeout while `work` runs, for slow tasks such as a migration. */
  withoutTimeout<Result>(work: () => Promise<Result>): Promise<Result>;
  /** Returns how many more bytes the database can hold, or Infinity on PostgreSQL. */
  freeBytes(): number;
  close(): Promise<void>;
}

/** Strips NULs, which fail a whole group commit on PostgreSQL, and cut a text short on SQLite. */
export function withoutNul(value: unknown): unknown {
  return typeof value === 'string' && value.includes('\0') ? value.replaceAll('\0', '') : value;
}
