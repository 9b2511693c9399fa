import type { Action, AnswerButton, Callback } from '../../model/button.js';
import { hmac, type Vault } from '../../runtime/secrets.js';
import { inChunks } from '../database/batched.js';
import type { Sql } from '../database/tables.js';
import { updateRow } from '../database/update-row.js';
import { ROW_BYTES, withAccounts } from '../queue/accounts.js';
import { makeRoom, type Quota } from '../queue/quota.js';

export class ActionStore {
  constructor(
    private readonly sql: Sql,
    private readonly quota: Quota,
    private readonly vault: Vault,
    private readonly seed: Buffer,
  ) {}

  /** The secret that a message's button ids come from, so that a retry makes no second set. */
  seedOf(messageId: string): string {
    return hmac(this.seed, `actions ${messageId}`).toString('hex');
  }

  /** Stores a message's buttons, which count against its hook's quota. */
  async save(
    owner: Omit<Action, 'id' | 'callback' | 'sharedId'> & {
      postId: string | undefined;
      askedIn: string;
    },
    callbacks: ReadonlyMap<string, Callback | AnswerButton>,
  ): Promise<void> {
    const placeOf = this.placeFinder();
    const rows = Array.from(callbacks, ([id, callback]) => ({
      id,
      hook_id: owner.hookId,
      message_id: owner.messageId,
      card_id: owner.cardId,
      conversation_id: owner.conversationId,
      lane: owner.lane,
      ...('target' in callback
        ? {
            shared_id: owner.postId ? `${owner.postId} ${placeOf(callback)}` : null,
            asked_in: null,
          }
        : { shared_id: null, asked_in: owner.askedIn }),
      callback: this.vault.seal(JSON.stringify(callback)),
      expires_at: owner.expiresAt,
    }));
    const bytes = rows.reduce((sum, { callback }) => sum + callback.length + ROW_BYTES, 0);
    await this.sql.transaction().execute(async (transaction) => {
      await this.charge(transaction, owner, bytes);
      for (const chunk of inChunks(rows)) {
        await transaction
          .insertInto('actions')
          .values(chunk)
          .onConflict((conflict) =>
            conflict.column('id').doUpdateSet({ expires_at: owner.expiresAt }),
          )
          .execute();
      }
    });
  }

  /** A button that makes a call. */
  async get(id: string): Promise<Action | undefined> {
    const found = await this.find<Callback>(id);
    return found?.askedIn === null ? found : undefined;
  }

  /** A button whose press is an answer to the post with `postId`. */
  async answerButton(id: string): Promise<(Action<AnswerButton> & { postId: string }) | undefined> {
    const found = await this.find<AnswerButton>(id);
    return found?.askedIn ? { ...found, postId: found.askedIn } : undefined;
  }

  /** The card that a message's buttons are on. */
  async cardIdOf(messageId: string): Promise<string | undefined> {
    const row = await this.sql
      .selectFrom('actions')
      .select('card_id')
      .where('message_id', '=', messageId)
      .limit(1)
      .executeTakeFirst();
    return row?.card_id;
  }

  private async find<Behind>(
    id: string,
  ): Promise<(Action<Behind> & { askedIn: string | null }) | undefined> {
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
        conversationId: row.conversation_id,
        lane: row.lane,
        sharedId: row.shared_id,
        askedIn: row.asked_in,
        callback: JSON.parse(this.vault.open(row.callback)) as Behind,
        expiresAt: row.expires_at,
        retired: row.retired === 1,
      }
    );
  }

  /** A button's place among those just like it, which holds even if one copy is cut shorter. */
  private placeFinder(): (callback: Callback) => string {
    const counts = new Map<string, number>();
    return (callback) => {
      const kind = hmac(this.seed, `button ${JSON.stringify(callback)}`).toString('hex', 0, 8);
      const place = counts.get(kind) ?? 0;
      counts.set(kind, place + 1);
      return `${kind} ${place}`;
    };
  }

  private charge(
    transaction: Sql,
    { hookId, messageId }: Pick<Action, 'hookId' | 'messageId'>,
    bytes: number,
  ): Promise<void> {
    return withAccounts(transaction, [hookId], async (accounts) => {
      const account = accounts.get(hookId);
      const isChanged = await updateRow(
        transaction,
        'messages',
        messageId,
        { button_bytes: bytes },
        ['button_bytes', '=', 0],
      );
      if (!account || !isChanged) return;
      await makeRoom(transaction, account, bytes, this.quota.bytes());
      account.storedBytes += bytes;
    });
  }
}

export function postIdOf(sharedId: string): string {
  return sharedId.slice(0, sharedId.indexOf(' '));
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
