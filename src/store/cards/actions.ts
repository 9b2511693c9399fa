import type { Action, AnswerButton, Callback } from '../../model/button.js';
import { hmac, type Vault } from '../../runtime/secrets.js';
import { inChunks } from '../database/batched.js';
import { rowsOf, updateRows } from '../database/rows.js';
import type { Sql } from '../database/tables.js';
import { ROW_BYTES, withLockedHooks } from '../queue/accounts.js';
import { makeRoom, type Quota } from '../queue/quota.js';

/** What is stored for the buttons of posted cards. */
export class ActionStore {
  constructor(
    private readonly sql: Sql,
    private readonly quota: Quota,
    private readonly vault: Vault,
    private readonly seed: Buffer,
  ) {}

  /** A message's button ids are derived from this secret, so a retry produces the same ids. */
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
      shared_id:
        'target' in callback && owner.postId ? `${owner.postId} ${placeOf(callback)}` : null,
      asked_in: 'target' in callback ? null : owner.askedIn,
      callback: this.vault.seal(JSON.stringify(callback)),
      expires_at: owner.expiresAt,
    }));
    const bytes = rows.reduce((sum, { callback }) => sum + callback.length + ROW_BYTES, 0);
    await withLockedHooks(this.sql, [owner.hookId], async (transaction, accounts) => {
      const account = accounts.get(owner.hookId);
      // A retry stores the same buttons again, and must not be charged twice.
      const uncharged = updateRows(transaction, 'messages', {
        id: owner.messageId,
        button_bytes: 0,
      });
      if ((await uncharged.set({ button_bytes: bytes })) && account) {
        await makeRoom(transaction, account, bytes, this.quota.bytes());
        account.storedBytes += bytes;
      }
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
    const row = await rowsOf(this.sql, 'actions', { message_id: messageId })
      .select('card_id')
      .limit(1)
      .executeTakeFirst();
    return row?.card_id;
  }

  private async find<Behind>(
    id: string,
  ): Promise<(Action<Behind> & { askedIn: string | null }) | undefined> {
    const row = await rowsOf(this.sql, 'actions', { id }).selectAll().executeTakeFirst();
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

  /** Names a button by its call and its place among equal buttons, which is the same on every copy. */
  private placeFinder(): (callback: Callback) => string {
    const counts = new Map<string, number>();
    return (callback) => {
      const kind = hmac(this.seed, `button ${JSON.stringify(callback)}`).toString('hex', 0, 8);
      const place = counts.get(kind) ?? 0;
      counts.set(kind, place + 1);
      return `${kind} ${place}`;
    };
  }
}

export function postIdOf(sharedId: string): string {
  return sharedId.slice(0, sharedId.indexOf(' '));
}

/** Disables a card's buttons, except those of the message that the card now shows. */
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
