import { sql as raw } from 'kysely';
import type { Timer, TimerKind } from '../model/timer.js';
import { systemClock } from '../runtime/clock.js';
import { unlessDamaged, type Vault } from '../runtime/secrets.js';
import type { Sql } from './database/tables.js';
import { upsert } from './database/upsert.js';
import { isUnattended, type Claimant } from './queue/replicas.js';
import { Repository } from './repository.js';

export type ClaimedTimer<Kind extends TimerKind = TimerKind> = Timer<Kind> & { owner: string };

/** Timers outlast restarts. One replica at a time holds a due one, for as long as its lease lives. */
export class Timers extends Repository {
  /** A replica that is firing one of these timers can no longer finish it. */
  async set(timers: Timer[]): Promise<void> {
    const rows = timers.map(({ id, kind, hookId, dueAt, data = null }) => ({
      id,
      kind,
      hook_id: hookId,
      due_at: Math.ceil(dueAt),
      owner: null,
      data: this.vault.sealText(JSON.stringify(data)),
    }));
    await upsert(this.sql, 'timers', 'id', rows);
  }

  async cancel(ids: string[]): Promise<void> {
    if (ids.length > 0) await this.sql.deleteFrom('timers').where('id', 'in', ids).execute();
  }

  async dueKinds(kinds: string[]): Promise<string[]> {
    const due = await this.sql
      .selectFrom('timers')
      .select('kind')
      .distinct()
      .where('kind', 'in', [...kinds, ''])
      .where('due_at', '<=', Math.floor(this.clock.now()))
      .execute();
    return due.map(({ kind }) => kind);
  }

  /** Takes up to `limit` due timers that nobody is firing, longest-waiting first. */
  async claim(kind: TimerKind, claimant: Claimant, limit: number): Promise<ClaimedTimer[]> {
    const { owner } = claimant;
    const now = Math.floor(this.clock.now());
    const free = this.sql
      .selectFrom('timers')
      .select('id')
      .where('kind', '=', kind)
      .where('due_at', '<=', now)
      .where(isUnattended(this.sql, claimant, now))
      .orderBy('due_at')
      .limit(limit)
      .forUpdate()
      .skipLocked();
    // One that needs a newer key undoes the claim, and is left to a replica that has it.
    return this.sql.transaction().execute(async (transaction) => {
      const rows = await transaction
        .updateTable('timers')
        .set({ owner })
        .where('id', 'in', free)
        .returning(['id', 'kind', 'hook_id as hookId', 'due_at as dueAt', 'data'])
        .execute();
      return rows.map((row) => ({
        ...row,
        kind,
        owner,
        data:
          unlessDamaged(() => JSON.parse(this.vault.openText(row.data)) as Timer['data']) ?? null,
      }));
    });
  }

  /**
   * Ends a claimed timer, or sets it again for `next`. False if the claim has been lost. Call it in
   * the transaction of what the timer does, and do that only on true: then it fires once.
   */
  async finish(
    { id, owner, dueAt, data }: ClaimedTimer,
    next?: { dueAt: number; data?: Timer['data'] },
    sql = this.sql,
  ): Promise<boolean> {
    const isHeld = raw<boolean>`id = ${id} and owner = ${owner} and due_at = ${dueAt}`;
    if (!next) {
      const deleted = await sql.deleteFrom('timers').where(isHeld).executeTakeFirstOrThrow();
      return deleted.numDeletedRows > 0;
    }
    const updated = await sql
      .updateTable('timers')
      .set({
        owner: null,
        due_at: Math.ceil(next.dueAt),
        data: this.vault.sealText(JSON.stringify(next.data ?? data)),
      })
      .where(isHeld)
      .executeTakeFirstOrThrow();
    return updated.numUpdatedRows > 0;
  }
}

export function setTimers(sql: Sql, vault: Vault, timers: Timer[]): Promise<void> {
  return new Timers(sql, vault, systemClock).set(timers);
}
