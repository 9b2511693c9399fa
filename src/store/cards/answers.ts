import { sql as raw } from 'kysely';
import type { AnswerTotals, CardAnswer, ShownAnswers, StoredAnswer } from '../../model/answer.js';
import type { Click } from '../../model/click.js';
import { rowsOf } from '../database/rows.js';
import { Repository } from '../repository.js';

const SHOWN_ANSWERS = 10;

/** What people have answered on senders' cards. */
export class AnswerStore extends Repository {
  /** `serial` is the answer's place among the post's answers, from 1. The hook must be locked. */
  async add(
    { id, hookId }: Click,
    postId: string,
    serial: number,
    answer: StoredAnswer,
  ): Promise<void> {
    const content = this.vault.seal(JSON.stringify(answer));
    await this.sql
      .insertInto('answers')
      .values({
        id,
        hook_id: hookId,
        post_id: postId,
        serial,
        content,
        answered_at: this.clock.now(),
      })
      .execute();
  }

  /** Returns a post's answers, oldest first. */
  async list(
    hookId: string,
    postId: string,
    limit = Number.MAX_SAFE_INTEGER,
  ): Promise<CardAnswer[]> {
    const rows = await rowsOf(this.sql, 'answers', { post_id: postId })
      .select(['hook_id', 'content'])
      .orderBy('serial')
      .limit(limit)
      .execute();
    return rows
      .filter((row) => row.hook_id === hookId)
      .map(({ content }) => {
        const { line, ...answer } = this.open(content);
        return answer;
      });
  }

  async totals(hookId: string, postId: string): Promise<AnswerTotals> {
    const sums = await rowsOf(this.sql, 'answers', { post_id: postId })
      .select([
        raw<number>`coalesce(max(serial), 0)`.as('count'),
        raw<number>`coalesce(sum(length(content)), 0)`.as('bytes'),
      ])
      .executeTakeFirstOrThrow();
    return { ...sums, first: (await this.list(hookId, postId, 1))[0] };
  }

  async latest(postId: string): Promise<Omit<ShownAnswers, 'isClosed'>> {
    const rows = await rowsOf(this.sql, 'answers', { post_id: postId })
      .select(['serial', 'content'])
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
    const rows = await rowsOf(this.sql, 'actions', { asked_in: postId })
      .select(['hook_id', 'message_id as messageId', 'retired', 'expires_at as expiresAt'])
      .distinct()
      .execute();
    return rows.filter((row) => row.hook_id === hookId);
  }

  private open(content: Buffer): StoredAnswer {
    return JSON.parse(this.vault.open(content)) as StoredAnswer;
  }
}
