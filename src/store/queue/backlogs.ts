import { sql as raw, type SelectQueryBuilder } from 'kysely';
import type { Hook } from '../../model/hook.js';
import type { MessageStatus } from '../../model/message.js';
import type { Clock } from '../../runtime/clock.js';
import { MEGABYTE } from '../../runtime/limits.js';
import { leadingWithin } from '../database/batched.js';
import type { Sql, Tables } from '../database/tables.js';
import type { RawWrite, Writer } from '../write.js';
import { count, PAYLOAD_BYTES, type Account } from './accounts.js';
import { selectPosts } from './heads.js';
import { busyLanesOf } from './hook-lanes.js';
import { rangesOf, selectRange } from './statuses.js';

const SWEEP_ROWS = 1000;
const SWEEP_BYTES = 4 * MEGABYTE;
/** Between a sweep's batches, so that senders get their turn at the database. */
const PAUSE = 10;

const UNTRIED = { retry_at: null, failing_since: null, server_errors: 0, holds_lane: 0 };

/** Acts on all of a hook's messages at once, in a time that does not grow with their number. */
export class Backlogs {
  constructor(
    private readonly sql: Sql,
    private readonly write: Writer<RawWrite>,
    private readonly clock: Clock,
  ) {}

  /** False if it was so already. */
  async setPaused(hook: Hook, paused: boolean): Promise<boolean> {
    const changed = await this.change(hook, async (transaction, { id, discardThrough }) => {
      const { numUpdatedRows } = await transaction
        .updateTable('hooks')
        .set({ paused: Number(paused) })
        .where('id', '=', id)
        .where('paused', '!=', Number(paused))
        .executeTakeFirstOrThrow();
      if (hook.paused && !paused) await this.noteRequeued(transaction, id);
      // The time spent paused does not count as time spent failing.
      const posts = { lane: raw.ref<string>('l.lane'), hookId: id, after: discardThrough };
      const heads = transaction
        .selectFrom('hook_lanes as l')
        .select(raw<number>`${selectPosts(transaction, posts, 1)}`.as('seq'))
        .where('l.hook_id', '=', id);
      await transaction
        .updateTable('messages')
        .set({ failing_since: null })
        .where('seq', 'in', heads)
        .execute();
      return numUpdatedRows > 0;
    });
    return changed ?? false;
  }

  /** Sets aside all that waits, and gives how many. */
  async discard(hook: Hook): Promise<number> {
    const discarded = await this.change(hook, async (transaction, account) => {
      const { backlog } = account;
      const through = await lastSeq(transaction, account, ['queued']);
      account.discardThrough = Math.max(account.discardThrough, through);
      account.discarded += backlog;
      account.backlog = 0;
      await this.sweepBatch(transaction, account);
      return backlog;
    });
    return discarded ?? 0;
  }

  /** Queues what has failed or was discarded again, each in its old place, and gives how many. */
  async replay(hook: Hook): Promise<number> {
    const replayed = await this.change(hook, async (transaction, account) => {
      const settled = account.failed + account.discarded;
      const through = await lastSeq(transaction, account, ['failed', 'discarded']);
      account.replayThrough = Math.max(account.replayThrough, through);
      account.discardThrough = account.failed = account.discarded = 0;
      account.backlog += settled;
      if (settled > 0) await this.noteRequeued(transaction, account.id);
      await this.sweepBatch(transaction, account);
      return settled;
    });
    return replayed ?? 0;
  }

  /** False unless the hook has such a message, failed or discarded. */
  async replayOne(hook: Hook, messageId: string): Promise<boolean> {
    const replayed = await this.change(hook, async (transaction, account) => {
      // A mark cannot leave one message out.
      if (!(await this.sweepBatch(transaction, account))) return 'sweeping';
      const row = await transaction
        .selectFrom('messages')
        .select(['seq', 'status'])
        .where('id', '=', messageId)
        .where('hook_id', '=', hook.id)
        .executeTakeFirst();
      if (row?.status !== 'failed' && row?.status !== 'discarded') return false;
      await this.rewrite(transaction, [row.seq], 'queued');
      await this.noteRequeued(transaction, account.id);
      count(account, row, -1);
      count(account, { ...row, status: 'queued' }, 1);
      return true;
    });
    if (replayed !== 'sweeping') return replayed ?? false;
    await this.clock.sleep(PAUSE);
    return this.replayOne(hook, messageId);
  }

  /** Brings the rows of every marked hook in line with its marks. */
  async sweep(stop: AbortSignal): Promise<void> {
    while (!stop.aborted) {
      const marked = await markedHooks(this.sql).execute();
      if (marked.length === 0) return;
      for (const { id } of marked) {
        await this.change({ id }, (...locked) => this.sweepBatch(...locked));
        await this.clock.sleep(PAUSE, stop);
      }
    }
  }

  /** True once nothing is left to sweep, and the marks are gone. */
  private async sweepBatch(transaction: Sql, account: Account): Promise<boolean> {
    for (const range of rangesOf(account).filter(({ stored, status }) => stored !== status)) {
      const rows = await selectRange(transaction, range)
        .select(['seq', PAYLOAD_BYTES.as('bytes')])
        .limit(SWEEP_ROWS)
        .execute();
      const batch = leadingWithin(rows, SWEEP_BYTES, ({ bytes }) => bytes).map(({ seq }) => seq);
      if (batch.length > 0) await this.rewrite(transaction, batch, range.status);
      if (batch.length === SWEEP_ROWS || batch.length < rows.length) return false;
    }
    account.replayThrough = account.discardThrough = 0;
    return true;
  }

  private async rewrite(transaction: Sql, seqs: number[], status: MessageStatus): Promise<void> {
    const update = transaction.updateTable('messages').where('seq', 'in', seqs);
    if (status !== 'queued') {
      await update.set({ status, settled_at: this.clock.now() }).execute();
      return;
    }
    await update
      .set({ status, settled_at: null, error: null, attempts: 0, interruptions: 0 })
      .set((row) => ({
        ...UNTRIED,
        replays: row('replays', '+', 1),
        // What Teams has of it already was cut to the size that it had then.
        shrinks: row.case().when('progress', 'is', null).then(0).else(row.ref('shrinks')).end(),
      }))
      .execute();
  }

  /** So that old messages which have only now been let go do not count as hours behind. */
  private async noteRequeued(transaction: Sql, id: string): Promise<void> {
    await transaction
      .updateTable('hooks')
      .set({ requeued_at: this.clock.now() })
      .where('id', '=', id)
      .execute();
  }

  /** Wakes the hook's lanes too, whose next messages may now be others. */
  private change<Result>(
    { id }: { id: string },
    work: (transaction: Sql, account: Account) => Promise<Result>,
  ): Promise<Result | undefined> {
    return this.write([id], async (tx) => {
      const account = tx.account(id);
      const result = account && (await work(tx.sql, account));
      tx.wake(await busyLanesOf(tx.sql, id));
      return result;
    });
  }
}

export function markedHooks(sql: Sql): SelectQueryBuilder<Tables, 'hooks', { id: string }> {
  return sql
    .selectFrom('hooks')
    .select('id')
    .where((hook) => hook('replay_through', '>', 0).or('discard_through', '>', 0));
}

async function lastSeq(sql: Sql, account: Account, statuses: MessageStatus[]): Promise<number> {
  let last = 0;
  for (const range of rangesOf(account).filter(({ status }) => statuses.includes(status))) {
    const row = await selectRange(sql, range, 'desc').select('seq').limit(1).executeTakeFirst();
    last = Math.max(last, row?.seq ?? 0);
  }
  return last;
}
