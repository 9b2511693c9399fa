import type { Dialect } from 'kysely';
import { codeOf, messageOf } from '../../runtime/errors.js';
import type { Sql } from './tables.js';

export type Engine = 'sqlite' | 'postgres';

/** The database is away, busy or full: no fault of the query, or of the message that it is about. */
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

/** Stands between the queries and the engine. Tests use it to make statements fail. */
export type WrapDialect = (dialect: Dialect) => Dialect;

/** What differs between engines. Every query is written once, against `sql`. */
export interface Database {
  engine: Engine;
  sql: Sql;
  /** Keeps other replicas out of `name` until the transaction ends. */
  lock(transaction: Sql, name: 'migrations' | 'budgets' | 'declarations'): Promise<void>;
  /** Sends a short text to every replica when the transaction commits. Delivery is not guaranteed. */
  announce(transaction: Sql, news: string): Promise<void>;
  /** The listener also gets an empty text after each reconnection, since news may have been missed. */
  onAnnouncement(listener: (news: string) => void): void;
  /** Runs work whose queries may rightly take long. */
  withoutTimeout<Result>(work: () => Promise<Result>): Promise<Result>;
  /** How much more it can hold; Infinity where that cannot be known. */
  freeBytes(): number;
  close(): Promise<void>;
}

/** A NUL in text would fail a whole group commit on PostgreSQL, and SQLite's driver cuts text there. */
export function withoutNul(value: unknown): unknown {
  return typeof value === 'string' && value.includes('\0') ? value.replaceAll('\0', '') : value;
}
