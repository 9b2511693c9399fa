import type { Sql } from './tables.js';

export type Engine = 'sqlite' | 'postgres';

/** What differs between engines. Every query is written once, against `sql`. */
export interface Database {
  engine: Engine;
  sql: Sql;
  close(): Promise<void>;
}
