import { randomUUID } from 'node:crypto';
import { sql as raw } from 'kysely';
import type { LoggedRefusal, Refusal } from '../../model/refusal.js';
import { HOUR, isRecent } from '../../runtime/clock.js';
import { inChunks } from '../database/batched.js';
import { rowsOf, upsert } from '../database/rows.js';
import type { Sql, Tables } from '../database/tables.js';
import { Repository } from '../repository.js';

/** Refusals of one hook for one cause share a row for this long. */
const ROW_SPAN = HOUR;
/** A limit for each cause, so that a flood of wrong signatures cannot push out other causes. */
export const ROWS_PER_CAUSE = 10;

/**
 * The log of refused posts. Anyone who has a hook's URL can cause any number of refusals, so they
 * are counted in memory, saved in batches, and kept apart from the messages and their quota.
 */
export class RefusalStore extends Repository {
  /** The rows that this replica is still counting in, by hook and cause. */
  private readonly open = new Map<string, LoggedRefusal>();
  private readonly unsaved = new Map<string, LoggedRefusal>();
  private saving: Promise<void> = Promise.resolve();

  /** Counts a refusal in memory. `save` writes it. */
  note(hookId: string, refusal: Refusal): void {
    const now = Math.floor(this.clock.now());
    const key = `${hookId} ${refusal.cause}`;
    const earlier = this.open.get(key);
    // While the database is down, the unsaved row goes on counting, so that memory stays bounded.
    const row =
      earlier && (isOpen(earlier, now) || this.unsaved.has(key))
        ? { ...earlier, ...refusal, count: earlier.count + 1, lastAt: now }
        : { ...refusal, id: randomUUID(), hookId, count: 1, firstAt: now, lastAt: now };
    this.open.set(key, row);
    this.unsaved.set(key, row);
  }

  /** Writes the counts in one transaction. Saves run in turn, so an old count never replaces a new one. */
  save(): Promise<void> {
    const write = (): Promise<void> => this.writeUnsaved();
    return (this.saving = this.saving.then(write, write));
  }

  /** Returns all of a hook's refusals, unsorted. */
  async list(hookId: string): Promise<LoggedRefusal[]> {
    await this.saveBeforeReading();
    const rows = await rowsOf(this.sql, 'refusals', { hook_id: hookId }).selectAll().execute();
    return rows.map((row) => this.refusalOf(row));
  }

  /** Returns each hook's most recent refusal, by the hook's id. */
  async latest(hookIds: string[]): Promise<Map<string, LoggedRefusal>> {
    await this.saveBeforeReading();
    const lastAt = raw<number>`(select max(last_at) from refusals where hook_id = r.hook_id)`;
    const rows = await this.sql
      .selectFrom('refusals as r')
      .selectAll()
      .where('hook_id', 'in', hookIds)
      .where('last_at', '=', lastAt)
      .orderBy('cause')
      .execute();
    return new Map(rows.map((row) => [row.hook_id, this.refusalOf(row)]));
  }

  /** Ignores a failed save, since the database may still be readable. The periodic save logs it. */
  private saveBeforeReading(): Promise<void> {
    return this.save().catch(() => undefined);
  }

  private async writeUnsaved(): Promise<void> {
    const entries = [...this.unsaved];
    if (entries.length > 0) {
      await this.sql.transaction().execute(async (transaction) => {
        for (const chunk of inChunks(entries.map(([, row]) => row)))
          await this.write(transaction, chunk);
      });
    }
    for (const [key, row] of entries) if (this.unsaved.get(key) === row) this.unsaved.delete(key);
    const now = this.clock.now();
    for (const [key, row] of this.open)
      if (!isOpen(row, now) && !this.unsaved.has(key)) this.open.delete(key);
  }

  /** Writes totals and not increments, so it is safe to retry when its outcome is unknown. */
  private async write(transaction: Sql, refusals: LoggedRefusal[]): Promise<void> {
    const rows = refusals.map((refusal) => this.rowOf(refusal));
    await upsert(transaction, 'refusals', 'id', rows);
    const hookIds = raw.join(refusals.map(({ hookId }) => hookId));
    await raw`delete from refusals where id in (
      select id from (
        select id, row_number() over (partition by hook_id, cause order by last_at desc, id) as place
        from refusals where hook_id in (${hookIds})
      ) as ranked where place > ${ROWS_PER_CAUSE})`.execute(transaction);
  }

  private rowOf(refusal: LoggedRefusal): Tables['refusals'] {
    return {
      id: refusal.id,
      hook_id: refusal.hookId,
      cause: refusal.cause,
      http_status: refusal.httpStatus,
      reason: this.vault.sealText(refusal.reason),
      count: refusal.count,
      first_at: refusal.firstAt,
      last_at: refusal.lastAt,
    };
  }

  private refusalOf(row: Tables['refusals']): LoggedRefusal {
    return {
      id: row.id,
      hookId: row.hook_id,
      cause: row.cause,
      httpStatus: row.http_status,
      reason: this.vault.readText(row.reason),
      count: row.count,
      firstAt: row.first_at,
      lastAt: row.last_at,
    };
  }
}

/** Whether a row may count more refusals. If the clock is set back, a new row starts. */
function isOpen({ firstAt }: LoggedRefusal, now: number): boolean {
  return now >= firstAt && isRecent(firstAt, ROW_SPAN, now);
}
