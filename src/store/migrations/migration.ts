import type { Engine } from '../database/database.js';
import type { Sql } from '../database/tables.js';

/** One numbered schema change. Once released it is never edited: the next one amends it. */
export type Migration = (sql: Sql, engine: Engine) => Promise<void>;
