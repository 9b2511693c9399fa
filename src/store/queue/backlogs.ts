import { sql as raw, type SelectQueryBuilder } from 'kysely';
import type { Hook } from '../../model/hook.js';
import type { MessageStatus } from '../../model/message.js';
import { hookTimer } from '../../model/timer.js';
import type { Clock } from '../../runtime/clock.js';
import { MEGABYTE } from '../../runtime/limits.js';
import { leadingWithin } from '../database/batched.js';
import { rowsOf, updateRows } from '../database/rows.js';
import type { Sql, Tables } from '../database/tables.js';
import type { RawWrite, Writer } from '../write.js';
import { addToAccount, PAYLOAD_BYTES, type Account } from './accounts.js';
import { selectPosts } from './heads.js';
import { busyLanesOf } from './hook-lanes.js';
import { rangesOf, selectRange } from './statuses.js';

const SWEEP_ROWS = 1000;
const SWEEP_BYTES = 4 * MEGABYTE;
/** The pause between a sweep's batches, which gives senders their turn at the database. */
const PAUSE = 10;

const UNTRIED = { retry_at: null, failing_since: null, server_errors: 0, holds_lane: 0 };

/** Pauses, discards or retries all of a hook's messages at once, however many there are. See `Marks`. */
export class Backlogs {
  constructor(
    private readonly write: Writer<RawWrite>,
    private readonly clock: Clock,
  ) {}

  /** Returns false if the hook was in that state already. */
  async setPaused(hook: Hook, paused: boolean): Promise<boolean> {
    const changed = await this.change(hook, async (transaction, { id, discardThrough }) => {
      const isChanged = await updateRows(transaction, 'hooks', { id, paused: Number(!paused) }).set(
        { paused: Number(paused) },
      );
      if (hook.paused && !paused) await noteRequeued(transaction, id, this.clock);
      // The time spent paused does not count towards the limit on retries.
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
      return isChanged;
    });
    return changed ?? false;
  }

  /** Discards the queued messages, and returns how many. */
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

  /** Queues the failed and discarded messages again, each in its old place. Returns how many. */
  async replay(hook: Hook): Promise<number> {
    const replayed = await this.change(hook, async (transaction, account) => {
      const settled = account.failed + account.discarded;
      const through = await lastSeq(transaction, account, ['failed', 'discarded']);
      account.replayThrough = Math.max(account.replayThrough, through);
      account.discardThrough = account.failed = account.discarded = 0;
      account.backlog += settled;
      if (settled > 0) await noteRequeued(transaction, account.id, this.clock);
      await this.sweepBatch(transaction, account);
      return settled;
    });
    return replayed ?? 0;
  }

  /** Queues one message again. Returns false unless that message has failed or was discarded. */
  async replayOne(hook: Hook, messageId: string): Promise<boolean> {
    const replayed = await this.change(hook, async (transaction, account) => {
      // A mark covers a whole range, so any sweep must end before one message can be changed.
      if (!(await this.sweepBatch(transaction, account))) return 'sweeping';
      const row = await rowsOf(transaction, 'messages', { id: messageId, hook_id: hook.id })
        .select(['seq', 'status'])
        .executeTakeFirst();
      if (row?.status !== 'failed' && row?.status !== 'discarded') return false;
      await this.rewrite(transaction, [row.seq], 'queued');
      await noteRequeued(transaction, account.id, this.clock);
      addToAccount(account, row, -1);
      addToAccount(account, { ...row, status: 'queued' }, 1);
      return true;
    });
    if (replayed !== 'sweeping') return replayed ?? false;
    await this.clock.sleep(PAUSE);
    return this.replayOne(hook, messageId);
  }

  /** Rewrites the hook's rows to the statuses that its marks give them, in batches. */
  async sweep(id: string, stop: AbortSignal): Promise<void> {
    while (!stop.aborted) {
      if ((await this.change({ id }, (...locked) => this.sweepBatch(...locked))) !== false) return;
      await this.clock.sleep(PAUSE, stop);
    }
  }

  /** Sweeps one batch. If nothing is left after it, clears the marks and returns true. */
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
        // A message that is partly posted must be split into the same parts as before.
        shrinks: row.case().when('progress', 'is', null).then(0).else(row.ref('shrinks')).end(),
      }))
      .execute();
  }

  /** Runs `work` with the hook locked. New marks get a timer that sweeps them, and the hook's lanes are woken. */
  private change<Result>(
    { id }: { id: string },
    work: (transaction: Sql, account: Account) => Promise<Result>,
  ): Promise<Result | undefined> {
    return this.write([id], async (tx) => {
      const account = tx.account(id);
      if (!account) return undefined;
      const wasMarked = isMarked(account);
      const result = await work(tx.sql, account);
      if (!wasMarked && isMarked(account))
        await tx.timers.set([hookTimer('clean-up', id, this.clock.now(), null)]);
      tx.wake(await busyLanesOf(tx.sql, id));
      return result;
    });
  }
}

/** A delay is counted from this time, or old messages would at once look hours late. */
function noteRequeued(sql: Sql, id: string, clock: Clock): Promise<boolean> {
  return updateRows(sql, 'hooks', { id }).set({ requeued_at: clock.now() });
}

function isMarked({ replayThrough, discardThrough }: Account): boolean {
  return replayThrough + discardThrough > 0;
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
