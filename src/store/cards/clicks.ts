import type { Insertable } from 'kysely';
import type { Click, ClickOutcome, ClickResult, RecordedClick } from '../../model/click.js';
import type { Vault } from '../../runtime/secrets.js';
import { insertNew, rowsOf, updateRows } from '../database/rows.js';
import type { Tables } from '../database/tables.js';
import { isUnattended, type Claimant } from '../queue/replicas.js';
import { Repository } from '../repository.js';

type Row = Tables['clicks'];

/** The record of every click. */
export class ClickStore extends Repository {
  async ofButton(actionId: string): Promise<RecordedClick[]> {
    const query = rowsOf(this.sql, 'clicks', { action_id: actionId }).selectAll();
    return (await query.execute()).map((row) => recordedClick(row, this.vault));
  }

  /** Records a click as running. `owner` is the replica that will make its call. */
  async start(click: Click, owner: string): Promise<void> {
    const row = { ...this.rowOf(click), outcome: 'running' as const, owner };
    await this.sql.insertInto('clicks').values(row).execute();
  }

  /** Records a click that has ended without a call. If Teams sends it again, nothing is added. */
  async record(click: Click, result: ClickResult): Promise<void> {
    await insertNew(this.sql, 'clicks', { ...this.rowOf(click), ...this.ending(result) });
  }

  /** Returns false if the click has ended already. A known outcome may replace `unknown`, though. */
  finish({ id }: Click, result: ClickResult): Promise<boolean> {
    const outcome: ClickOutcome[] =
      result.outcome === 'unknown' ? ['running'] : ['running', 'unknown'];
    return updateRows(this.sql, 'clicks', { id, outcome }).set(this.ending(result));
  }

  /** The clicks that are stored as running. An orphan is one that no process is running. */
  async running(claimant: Claimant): Promise<(RecordedClick & { isOrphan: boolean })[]> {
    const rows = await rowsOf(this.sql, 'clicks', { outcome: 'running' })
      .selectAll()
      .select((row) =>
        row.parens(isUnattended(this.sql, claimant, this.clock.now())).as('is_orphan'),
      )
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
    let query = rowsOf(this.sql, 'clicks', { hook_id: hookId })
      .selectAll()
      .orderBy('clicked_at', 'desc')
      .orderBy('id')
      .limit(limit)
      .offset(skip);
    if (messageId) query = query.where('message_id', '=', messageId);

    return (await query.execute()).map((row) => recordedClick(row, this.vault));
  }

  private ending({
    outcome,
    detail,
  }: ClickResult): Pick<Row, 'outcome' | 'detail' | 'owner' | 'finished_at'> {
    return {
      outcome,
      detail: this.vault.sealText(detail),
      owner: null,
      finished_at: this.clock.now(),
    };
  }

  private rowOf(click: Click): Omit<Insertable<Row>, 'outcome'> {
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

function recordedClick(row: Row, vault: Vault): RecordedClick {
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
