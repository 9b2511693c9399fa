import { unlessDamaged, type SealedText, type Vault } from '../../runtime/secrets.js';
import { rowsOf, updateRows, upsert } from '../database/rows.js';
import type { Sql } from '../database/tables.js';
import { Repository } from '../repository.js';
import { retireActions } from './actions.js';

/** A card's thread, and the id of each part. An id is null if Teams took the part but returned none. */
export interface CardLocation {
  threadId?: string;
  activityIds: (string | null)[];
}

/** A posted card that a later message may edit or reply to. */
export interface PostedCard {
  /** The id of the message that first posted it. */
  id: string;
  hookId: string;
  key: string | null;
  /** True if the card shows a resolved alert. */
  resolved: boolean;
  alertId: string | null;
  /** The `serial` of the alert's latest news that has been posted in this card's thread. */
  told: number;
  mentioned: string[];
  location: CardLocation;
  /** Set while the card is an entry of a digest. */
  digestId: string | null;
  /** The message that the card now shows. `updatedAt` is when that message was accepted. */
  messageId: string;
  updatedAt: number;
}

export class CardStore extends Repository {
  async find(
    hookId: string,
    by: 'id' | 'key',
    value: string | undefined,
  ): Promise<PostedCard | undefined> {
    if (value === undefined) return undefined;
    const row = await rowsOf(this.sql, 'cards', { hook_id: hookId })
      .selectAll()
      .where(by, '=', value)
      .executeTakeFirst();
    return (
      row && {
        id: row.id,
        hookId: row.hook_id,
        key: row.key,
        messageId: row.message_id,
        digestId: row.digest_id,
        resolved: row.resolved === 1,
        alertId: row.alert_id,
        told: row.told,
        mentioned: row.mentioned ? this.peopleIn(row.mentioned) : [],
        location: JSON.parse(row.placement) as CardLocation,
        updatedAt: row.updated_at,
      }
    );
  }

  private peopleIn(sealed: SealedText): string[] {
    return unlessDamaged(() => JSON.parse(this.vault.openText(sealed)) as string[]) ?? [];
  }
}

/** Upserts a card. A key belongs to one card at a time, so any earlier card loses this card's key. */
export async function saveCard(transaction: Sql, vault: Vault, card: PostedCard): Promise<void> {
  const { threadId, activityIds } = card.location;
  const row = {
    id: card.id,
    hook_id: card.hookId,
    key: card.key,
    message_id: card.messageId,
    digest_id: card.digestId,
    resolved: Number(card.resolved),
    alert_id: card.alertId,
    told: card.told,
    mentioned: card.mentioned.length > 0 ? vault.sealText(JSON.stringify(card.mentioned)) : null,
    placement: JSON.stringify({ threadId, activityIds }),
    updated_at: card.updatedAt,
  };
  if (card.messageId !== card.id) await retireActions(transaction, card.id, card.messageId);
  if (card.key !== null) {
    await updateRows(transaction, 'cards', { hook_id: card.hookId, key: card.key }).set({
      key: null,
    });
  }
  await upsert(transaction, 'cards', 'id', [row]);
}
