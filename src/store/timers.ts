import { hookTimerId, type Timer, type TimerKind } from '../model/timer.js';
import { SECOND } from '../runtime/clock.js';
import { unlessDamaged } from '../runtime/secrets.js';
import { deleteRows, rowsOf, updateRows, upsert } from './database/rows.js';
import type { Tables } from './database/tables.js';
import { isUnattended, type Claimant } from './queue/replicas.js';
import { Repository } from './repository.js';

export type ClaimedTimer<Kind extends TimerKind = TimerKind> = Timer<Kind> & { owner: string };

/** Every replica reads the next due times this often, and so needs to be told only of earlier timers. */
export const TIMER_POLL = 2 * SECOND;

/** Timers outlast restarts. One replica at a time holds a due one, for as long as its lease lives. */
export class Timers extends Repository {
  /** True if a timer was set that polling would find too late. `store.write` then wakes every replica. */
  hasImminent = false;

  /** Replaces any timers with the same ids. A replica that is firing one of those can no longer finish it. */
  async set(timers: Timer[]): Promise<void> {
    this.hasImminent ||= timers.some(({ dueAt }) => dueAt < this.clock.now() + 2 * TIMER_POLL);
    const rows = timers.map(({ id, kind, hookId, dueAt, data }) => ({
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
    if (ids.length > 0) await deleteRows(this.sql, 'timers', { id: ids });
  }

  /** Makes these hooks' timers due now, where they exist. One that is being fired is fired again. */
  async bringForward(kind: TimerKind, hookIds: string[]): Promise<void> {
    if (hookIds.length === 0) return;
    const id = hookIds.map((hookId) => hookTimerId(kind, hookId));
    const due = { due_at: Math.floor(this.clock.now()), owner: null };
    if (await updateRows(this.sql, 'timers', { id }).set(due)) this.hasImminent = true;
  }

  async ofHook<Kind extends TimerKind>(
    kind: Kind,
    hookId: string,
  ): Promise<Timer<Kind> | undefined> {
    const query = rowsOf(this.sql, 'timers', { id: hookTimerId(kind, hookId) }).selectAll();
    const row = await query.executeTakeFirst();
    return row && (this.timerOf(row) as Timer<Kind>);
  }

  /** For each kind, when its next unclaimed timer is due, if that is before the next poll. */
  upcoming(kinds: string[], claimant: Claimant): Promise<Pick<Timer, 'kind' | 'dueAt'>[]> {
    const now = Math.floor(this.clock.now());
    return rowsOf(this.sql, 'timers', { kind: kinds })
      .select(({ fn }) => ['kind', fn.min('due_at').as('dueAt')])
      .where('due_at', '<=', now + TIMER_POLL)
      .where(isUnattended(this.sql, claimant, now))
      .groupBy('kind')
      .$narrowType<{ kind: TimerKind }>()
      .execute();
  }

  /** Takes up to `limit` due timers that nobody is firing, longest-waiting first. */
  async claim(kind: TimerKind, claimant: Claimant, limit: number): Promise<ClaimedTimer[]> {
    const { owner } = claimant;
    const now = Math.floor(this.clock.now());
    const free = rowsOf(this.sql, 'timers', { kind })
      .select('id')
      .where('due_at', '<=', now)
      .where(isUnattended(this.sql, claimant, now))
      .orderBy('due_at')
      .limit(limit)
      .forUpdate()
      .skipLocked();
    // If a timer needs a newer key, decrypting it throws and undoes the claim. Another replica takes it.
    return this.sql.transaction().execute(async (transaction) => {
      const rows = await transaction
        .updateTable('timers')
        .set({ owner })
        .where('id', 'in', free)
        .returningAll()
        .execute();
      return rows.map((row) => ({ ...this.timerOf(row), owner }));
    });
  }

  /**
   * Ends a claimed timer, or sets it again for `next`. Returns false if the claim has been lost. For a
   * timer to take effect once, call this in the same write as its effect, and skip the effect on false.
   */
  finish({ id, owner, dueAt }: ClaimedTimer, next?: { dueAt: number }): Promise<boolean> {
    const held = { id, owner, due_at: dueAt };
    if (!next) return deleteRows(this.sql, 'timers', held);
    return updateRows(this.sql, 'timers', held).set({ owner: null, due_at: Math.ceil(next.dueAt) });
  }

  private timerOf({ id, kind, hook_id: hookId, due_at: dueAt, data }: Tables['timers']): Timer {
    const opened = unlessDamaged(() => JSON.parse(this.vault.openText(data)) as Timer['data']);
    return { id, kind: kind as TimerKind, hookId, dueAt, data: opened ?? null };
  }
}
