import { EventEmitter } from 'node:events';
import { sql as raw } from 'kysely';
import { TIMED_OUT, type ShownAnswers } from '../../cards/answer-lines.js';
import { noticeCard } from '../../cards/notice.js';
import type { CardAnswer } from '../../model/answer.js';
import type { Clock } from '../../runtime/clock.js';
import { HooklineError } from '../../runtime/errors.js';
import { MEGABYTE } from '../../runtime/limits.js';
import type { Vault } from '../../runtime/secrets.js';
import type { Sql } from '../database/tables.js';
import { withAccounts } from '../queue/accounts.js';
import { copiesOf, rowOf, type MessageRow } from '../queue/message-row.js';
import type { Outbox } from '../queue/outbox.js';
import type { ClaimedTimer, Timers } from '../timers.js';
import type { Claim, Click, ClickStore } from './clicks.js';

export const QUESTION_TIMEOUT = 'question';
const MAX_ANSWERS = 500;
/** Of all the answers to one post. */
const MAX_BYTES = MEGABYTE;
const SHOWN_ANSWERS = 10;

export interface NewAnswer {
  click: Click;
  postId: string;
  data: unknown;
  /** What its card shows of it. */
  line: string;
  /** It must be its post's first. */
  closes: boolean;
  expiresAt: number;
  singleUse: boolean;
}

type StoredAnswer = CardAnswer & { line: string };

/** What people have answered on senders' cards. Emits `answer` for those given to this replica. */
export class AnswerStore extends EventEmitter<{ answer: [postId: string] }> {
  constructor(
    private readonly sql: Sql,
    private readonly parts: { outbox: Outbox; clicks: ClickStore; timers: Timers },
    private readonly vault: Vault,
    private readonly clock: Clock,
  ) {
    super();
  }

  /**
   * Records an answer and has its cards drawn again, unless an earlier click stands in its way.
   * All under the hook's lock, so that of two answers at once only one is the first.
   */
  async add(answer: NewAnswer): Promise<Claim> {
    const { outbox, clicks } = this.parts;
    const { click, postId, data, line } = answer;
    let claim: Claim | undefined;
    await outbox.enqueueRows([click.hookId], async (transaction) => {
      claim = await clicks.obstacle(transaction, click, answer.singleUse);
      if (claim) return [];
      const now = this.clock.now();
      const stored: StoredAnswer = {
        action: click.button,
        data,
        user: { id: click.userId, name: click.userName },
        at: new Date(now).toISOString(),
        line,
      };
      const content = this.vault.seal(JSON.stringify(stored));
      const serial = await this.admit(transaction, answer, content.length, now);
      await transaction
        .insertInto('answers')
        .values({
          id: click.id,
          hook_id: click.hookId,
          post_id: postId,
          serial,
          content,
          answered_at: now,
        })
        .execute();
      await clicks.record(click, 'succeeded', 'Your answer is recorded.', transaction);
      const summary = `${click.userName} answered “${click.button}”`;
      return this.redraws(transaction, click.hookId, postId, summary);
    });
    if (!claim) this.emit('answer', postId);
    return claim ?? { kind: 'started' };
  }

  /** Oldest first. */
  async list(hookId: string, postId: string, sql = this.sql): Promise<CardAnswer[]> {
    const rows = await sql
      .selectFrom('answers')
      .select(['hook_id', 'content'])
      .where('post_id', '=', postId)
      .orderBy('serial')
      .execute();
    return rows
      .filter((row) => row.hook_id === hookId)
      .map(({ content }) => {
        const { line, ...answer } = this.open(content);
        return answer;
      });
  }

  /** The same, after any answer that is being recorded. For the last look at a post that has closed. */
  listFinally(hookId: string, postId: string): Promise<CardAnswer[]> {
    return this.sql
      .transaction()
      .execute((transaction) =>
        withAccounts(transaction, [hookId], () => this.list(hookId, postId, transaction)),
      );
  }

  /** Those of these posts that have an answer. */
  async answeredAmong(postIds: string[]): Promise<string[]> {
    const rows = await this.sql
      .selectFrom('answers')
      .select('post_id')
      .where('post_id', 'in', postIds)
      .where('serial', '=', 1)
      .execute();
    return rows.map((row) => row.post_id);
  }

  async latest(postId: string): Promise<Omit<ShownAnswers, 'isClosed'>> {
    const rows = await this.sql
      .selectFrom('answers')
      .select(['serial', 'content'])
      .where('post_id', '=', postId)
      .orderBy('serial', 'desc')
      .limit(SHOWN_ANSWERS)
      .execute();
    return {
      lines: rows.map(({ content }) => this.open(content).line).reverse(),
      earlier: (rows[0]?.serial ?? 0) - rows.length,
    };
  }

  /** For each message that has shown a post's buttons, whether they are retired and when they expire. */
  async buttonsOf(
    hookId: string,
    postId: string,
  ): Promise<{ messageId: string; retired: number; expiresAt: number }[]> {
    const rows = await this.sql
      .selectFrom('actions')
      .select(['hook_id', 'message_id as messageId', 'retired', 'expires_at as expiresAt'])
      .distinct()
      .where('asked_in', '=', postId)
      .execute();
    return rows.filter((row) => row.hook_id === hookId);
  }

  /** Has a question's buttons taken away at `dueAt`. */
  closeAt(hookId: string, postId: string, dueAt: number): Promise<void> {
    const id = `${QUESTION_TIMEOUT} ${postId}`;
    return this.parts.timers.set([{ id, kind: QUESTION_TIMEOUT, hookId, dueAt, data: postId }]);
  }

  timeOut(timer: ClaimedTimer): Promise<void> {
    const { outbox, timers } = this.parts;
    const [hookId, postId] = [timer.hookId, timer.data as string];
    return outbox.enqueueRows([hookId], async (transaction) => {
      if (!(await timers.finish(timer, undefined, transaction))) return [];
      if ((await this.list(hookId, postId, transaction)).length > 0) return [];
      return this.redraws(transaction, hookId, postId, TIMED_OUT, { timedOut: true });
    });
  }

  /** Gives the answer's serial, or throws the reason why its post takes no more. */
  private async admit(
    transaction: Sql,
    { click, postId, closes, expiresAt }: NewAnswer,
    bytes: number,
    now: number,
  ): Promise<number> {
    const [first] = closes ? await this.list(click.hookId, postId, transaction) : [];
    if (first) {
      const { user, action } = first;
      throw new HooklineError('conflict', `${user.name} has already answered “${action}”.`);
    }
    if (expiresAt <= now) throw new HooklineError('forbidden', 'This button has expired.');
    const held = await transaction
      .selectFrom('answers')
      .select([
        raw<number>`coalesce(max(serial), 0)`.as('count'),
        raw<number>`coalesce(sum(length(content)), 0)`.as('bytes'),
      ])
      .where('post_id', '=', postId)
      .executeTakeFirstOrThrow();
    if (held.count >= MAX_ANSWERS || held.bytes + bytes > MAX_BYTES)
      throw new HooklineError('too-large', 'This card has all the answers that it can hold.');
    return held.count + 1;
  }

  /** A row for each copy of a post. It names the message to draw again, and repeats none of it. */
  private async redraws(
    transaction: Sql,
    hookId: string,
    postId: string,
    summary: string,
    { timedOut }: { timedOut?: boolean } = {},
  ): Promise<MessageRow[]> {
    const posted = await transaction
      .selectFrom('actions')
      .select(['message_id as id', 'lane', 'card_id as cardId'])
      .distinct()
      .where('asked_in', '=', postId)
      .where('retired', '=', 0)
      .execute();
    // These may have been drawn already, so they too get one, which must queue behind them.
    const waiting = await transaction
      .selectFrom('messages')
      .select(['id', 'lane', 'status'])
      .where((message) => message('id', '=', postId).or('post_id', '=', postId))
      .execute()
      .then((rows) => rows.filter(({ status }) => status === 'queued'));

    const payload = JSON.stringify(noticeCard({ text: summary }));
    const lanes = new Map([...posted, ...waiting].map(({ id, lane }) => [id, lane ?? '']));
    return [...lanes].flatMap(([id, lane]) => {
      const urgent = !waiting.some((copy) => copy.id === id);
      // With one key, all but the last of several that wait are skipped.
      const message = { hookId, lane, summary, payload, urgent, key: `answers ${id}` };
      const row = rowOf({ ...message, kind: 'card' }, this.vault, this.clock.now());
      return copiesOf(row, [{ lane, routing: { redraws: id, timedOut } }], this.vault);
    });
  }

  private open(content: Buffer): StoredAnswer {
    return JSON.parse(this.vault.open(content)) as StoredAnswer;
  }
}
