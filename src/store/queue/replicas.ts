import { sql as raw, type Expression, type SelectQueryBuilder, type SqlBool } from 'kysely';
import { latestPlausibleTime, SECOND } from '../../runtime/clock.js';
import { deleteRows, upsert } from '../database/rows.js';
import type { Sql, Tables } from '../database/tables.js';
import { noteKeyUse } from '../keys/key-check.js';
import { Repository } from '../repository.js';

export const LEASE_LIFETIME = 15 * SECOND;
/** Far more than the usual clock skew, because taking over a live replica's work repeats its sends. */
const LEASE_SKEW = 30 * SECOND;

/** The replicas' leases. Work is owned by a replica's id, so one renewal keeps all of its work. */
export class Replicas extends Repository {
  async keepAlive(id: string, until: number): Promise<void> {
    await upsert(this.sql, 'replicas', 'id', [
      { id, alive_until: until, key_id: this.vault.keyId },
    ]);
    // A rekey may have retired this replica's key while the replica could not reach the database.
    await noteKeyUse(this.sql, this.vault);
  }

  async leave(id: string): Promise<void> {
    await deleteRows(this.sql, 'replicas', { id });
  }

  async forgetAll(): Promise<void> {
    await this.sql.deleteFrom('replicas').execute();
  }
}

/** A replica that is looking for work: lanes, timers or interrupted clicks. */
export interface Claimant {
  /** The replica's id. */
  owner: string;
  /** The ids of the rows that the replica's process is working on at this moment. */
  workingOn: string[];
  /** Whether the replica may take work from replicas whose leases have expired. */
  takesOver: boolean;
}

/**
 * Matches the rows, of a table with `id` and `owner`, that nobody is working on. That includes rows
 * which the claimant owns without knowing it, because the answer to a claim was lost or a release
 * failed. `workingOn` is trusted over the `owner` column, so the next claim takes such rows again.
 */
export function isUnattended(
  sql: Sql,
  { owner, workingOn, takesOver }: Claimant,
  now: number,
): Expression<SqlBool> {
  const owners = [
    raw`owner is null`,
    raw`owner = ${owner}`,
    ...(takesOver ? [raw`owner not in ${liveReplicas(sql, now)}`] : []),
  ];
  return raw`(${raw.join(owners, raw` or `)}) and id not in (${raw.join(['', ...workingOn])})`;
}

export function liveReplicas(
  sql: Sql,
  now: number,
): SelectQueryBuilder<Tables, 'replicas', { id: string }> {
  return sql
    .selectFrom('replicas')
    .select('id')
    .where('alive_until', '>', now)
    .where('alive_until', '<', latestPlausibleTime(now, LEASE_SKEW) + LEASE_LIFETIME);
}
