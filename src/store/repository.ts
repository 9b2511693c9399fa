import type { Clock } from '../runtime/clock.js';
import type { Vault } from '../runtime/secrets.js';
import type { Sql } from './database/tables.js';

/** A group of queries. The same class serves the store and, bound to its transaction, each write. */
export abstract class Repository {
  constructor(
    protected readonly sql: Sql,
    protected readonly vault: Vault,
    protected readonly clock: Clock,
  ) {}
}
