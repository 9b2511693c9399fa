import type { Kysely } from 'kysely';
import type { CardTables } from '../tables/card-tables.js';
import type { HookTables } from '../tables/hook-tables.js';
import type { QueueTables } from '../tables/queue-tables.js';
import type { ServiceTables } from '../tables/service-tables.js';

/** keys/sealed-columns.ts must list every encrypted column, or it does not compile. */
export interface Tables extends HookTables, QueueTables, CardTables, ServiceTables {}

/** The database, or a transaction in it. */
export type Sql = Kysely<Tables>;
