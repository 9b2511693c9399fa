import type { Engine } from '../database.js';
import type { Sql } from '../tables.js';

/** One numbered schema change. Once released it is never edited: the next one amends it. */
export type Migration = (sql: Sql, engine: Engine) => Promise<void>;
