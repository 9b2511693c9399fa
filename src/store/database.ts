import type { Sql } from './tables.js';

export type Engine = 'sqlite' | 'postgres';

/** What differs between engines. Every query is written once, against `sql`. */
export interface Database {
  engine: Engine;
  sql: Sql;
  /** Keeps other replicas out of `name` until the transaction ends. */
  lock(transaction: Sql, name: 'migrations' | 'budgets'): Promise<void>;
  /** Tells the other replicas, when the transaction commits, that there is work. */
  announceWork(transaction: Sql): Promise<void>;
  onWork(listener: () => void): void;
  /** Runs work whose queries may rightly take long. */
  patiently(work: () => Promise<void>): Promise<void>;
  close(): Promise<void>;
}
