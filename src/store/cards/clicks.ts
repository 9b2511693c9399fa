import type { Insertable, Selectable } from 'kysely';
import type { Click, ClickResult, RecordedClick } from '../../model/click.js';
import type { Vault } from '../../runtime/secrets.js';
import type { Tables } from '../database/tables.js';
import { updateRow } from '../database/update-row.js';
import { isUnattended, type Claimant } from '../queue/replicas.js';
import { Repository } from '../repository.js';

/** The record of every click. */
export class ClickStore extends Repository {
  async ofButton(actionId: string): Promise<RecordedClick[]> {
    const query = this.sql.selectFrom('clicks').selectAll().where('action_id', '=', actionId);
    return (await query.execute()).map((row) => recordedClick(row, this.vault));
  }

  /** Records a click as running. `owner` is the replica that will make its call. */
  async start(click: Click, owner: string): Promise<void> {
    const row = { ...this.rowOf(click), outcome: 'running' as const, owner };
    await this.sql.insertInto('clicks').values(row).execute();
  }

  /** Records a click that has ended without a call. If Teams sends it again, nothing is added. */
  async record(click: Click, { outcome, detail }: ClickResult): Promise<void> {
    const ending = { outcome, detail: this.vault.sealText(detail), finished_at: this.clock.now() };
    await this.sql
      .insertInto('clicks')
      .values({ ...this.rowOf(click), ...ending })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  }

  /** Returns false if the click has ended already. A known outcome may replace `unknown`, though. */
  finish({ id }: Click, { outcome, detail }: ClickResult): Promise<boolean> {
    return updateRow(
      this.sql,
      'clicks',
      id,
      {
        outcome,
        detail: this.vault.sealText(detail),
        owner: null,
        finished_at: this.clock.now(),
      },
      ['outcome', 'in', outcome === 'unknown' ? ['running'] : ['running', 'unknown']],
    );
  }

  /** The clicks that are stored as running. An orphan is one that no process is running. */
  async running(claimant: Claimant): Promise<(RecordedClick & { isOrphan: boolean })[]> {
    const rows = await this.sql
      .selectFrom('clicks')
      .selectAll()
      .select((row) =>
        row.parens(isUnattended(this.sql, claimant, this.clock.now())).as('is_orphan'),
      )
      .where('outcome', '=', 'running')
      .execute();
    return rows.map((row) => ({
      ...recordedClick(row, this.vault),
      isOrphan: Boolean(row.is_orphan),
    }));
  }

  /** Newest first. */
  async list(
    hookId: string,
    { limit, skip = 0, messageId }: { limit: number; skip?: number; messageId?: string },
  ): Promise<RecordedClick[]> {
    let query = this.sql
      .selectFrom('clicks')
      .selectAll()
      .where('hook_id', '=', hookId)
      .orderBy('clicked_at', 'desc')
      .orderBy('id')
      .limit(limit)
      .offset(skip);
    if (messageId) query = query.where('message_id', '=', messageId);

    return (await query.execute()).map((row) => recordedClick(row, this.vault));
  }

  private rowOf(click: Click): Omit<Insertable<Tables['clicks']>, 'outcome'> {
    return {
      id: click.id,
      action_id: click.actionId,
      hook_id: click.hookId,
      message_id: click.messageId,
      conversation_id: click.conversationId,
      button: this.vault.sealText(click.button),
      user_id: click.userId,
      user_name: click.userName,
      request_key: click.requestKey,
      content_key: click.contentKey,
      clicked_at: this.clock.now(),
    };
  }
}

function recordedClick(row: Selectable<Tables['clicks']>, vault: Vault): RecordedClick {
  return {
    id: row.id,
    actionId: row.action_id,
    hookId: row.hook_id,
    messageId: row.message_id,
    conversationId: row.conversation_id,
    button: vault.readText(row.button),
    userId: row.user_id,
    userName: row.user_name,
    requestKey: row.request_key,
    contentKey: row.content_key,
    outcome: row.outcome,
    detail: row.detail && vault.readText(row.detail),
    clickedAt: row.clicked_at,
    finishedAt: row.finished_at,
  };
}
