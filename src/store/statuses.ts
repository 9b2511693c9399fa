import { sql } from 'kysely';

// Spelt into the query, because an engine uses a partial index only for a literal.
export const QUEUED = sql.lit('queued' as const);
export const FAILED = sql.lit('failed' as const);
