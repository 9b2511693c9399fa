import type { Callback } from '../formats/message-card/callback.js';
import type { Vault } from '../secrets.js';
import type { Sql } from './tables.js';

const ROWS_PER_INSERT = 500;

/** What is behind one button. The card carries only the id. */
export interface Action {
  id: string;
  hookId: string;
  messageId: string;
  cardId: string;
  callback: Callback;
  expiresAt: number;
  /** Its card has been replaced. */
  retired?: boolean;
}

export class ActionStore {
  constructor(
    private readonly sql: Sql,
    private readonly vault: Vault,
  ) {}

  /** The same each time that a message is drawn, so that a retry makes no second set of buttons. */
  idOf(messageId: string, index: number): string {
    return this.vault.derive(`action ${messageId} ${index}`).toString('hex', 0, 16);
  }

  async save(actions: Action[]): Promise<void> {
    const rows = actions.map((action) => ({
      id: action.id,
      hook_id: action.hookId,
      message_id: action.messageId,
      card_id: action.cardId,
      callback: this.vault.seal(JSON.stringify(action.callback)),
      expires_at: action.expiresAt,
    }));
    while (rows.length > 0) {
      await this.sql
        .insertInto('actions')
        .values(rows.splice(0, ROWS_PER_INSERT))
        .onConflict((conflict) =>
          conflict
            .column('id')
            .doUpdateSet((row) => ({ expires_at: row.ref('excluded.expires_at') })),
        )
        .execute();
    }
  }

  async get(id: string): Promise<Action | undefined> {
    const row = await this.sql
      .selectFrom('actions')
      .selectAll()
      .where('id', '=', id)
      .executeTakeFirst();
    return (
      row && {
        id,
        hookId: row.hook_id,
        messageId: row.message_id,
        cardId: row.card_id,
        callback: JSON.parse(this.vault.open(row.callback)) as Callback,
        expiresAt: row.expires_at,
        retired: row.retired === 1,
      }
    );
  }
}

/** Stops a card's buttons, except those of the message that it now shows. */
export async function retireActions(
  transaction: Sql,
  cardId: string,
  shownMessageId = '',
): Promise<void> {
  await transaction
    .updateTable('actions')
    .set({ retired: 1 })
    .where('card_id', '=', cardId)
    .where('message_id', '!=', shownMessageId)
    .execute();
}
