import type { Vault } from '../../runtime/secrets.js';
import type { Sql } from '../database/tables.js';
import { copiesOf, rowOf, type MessageRow, type NewMessage } from '../queue/message-row.js';
import { postIdOf, retireActions, type Action } from './actions.js';

/** The card that a button's target has given in place of the button's own. */
export interface Replacement {
  pressed: Action;
  message: NewMessage;
}

interface Copy {
  lane: string;
  cardId: string;
  /** It is not in Teams yet, so its replacement must queue behind it. */
  isWaiting: boolean;
}

/** Stops the buttons on every copy of the card, and gives the rows that replace them all. */
export async function replaceCopies(
  transaction: Sql,
  { pressed, message }: Replacement,
  vault: Vault,
  now: number,
): Promise<MessageRow[]> {
  const own = { lane: pressed.lane ?? message.lane, cardId: pressed.cardId, isWaiting: false };
  const others = (await copiesOfCard(transaction, pressed)).filter(({ lane }) => lane !== own.lane);
  const copies = [own, ...others];
  for (const { cardId } of copies) await retireActions(transaction, cardId);
  return copiesOf(
    rowOf(message, vault, now),
    copies.map((copy) => ({ lane: copy.lane, routing: copy === own ? {} : { editOnly: true } })),
    vault,
  ).map((row, index) => ({
    ...row,
    card_id: copies[index]?.cardId,
    priority: copies[index]?.isWaiting ? 1 : 0,
    thread_id: index === 0 ? row.thread_id : null,
  }));
}

async function copiesOfCard(transaction: Sql, { sharedId }: Action): Promise<Copy[]> {
  if (!sharedId) return [];
  const posted = await transaction
    .selectFrom('actions')
    .select(['lane', 'card_id'])
    .where('shared_id', '=', sharedId)
    .where('retired', '=', 0)
    .execute();
  const waiting = await transaction
    .selectFrom('messages as m')
    .leftJoin('cards as c', (join) =>
      join.onRef('c.hook_id', '=', 'm.hook_id').onRef('c.key', '=', 'm.key'),
    )
    .select(({ fn }) => ['m.lane', fn.coalesce('m.card_id', 'c.id', 'm.id').as('card_id')])
    .where('m.post_id', '=', postIdOf(sharedId))
    .where('m.status', '=', 'queued')
    .execute();

  const copies = new Map<string, Copy>();
  for (const { lane, card_id: cardId } of posted)
    if (lane) copies.set(lane, { lane, cardId, isWaiting: false });
  for (const { lane, card_id: cardId } of waiting)
    copies.set(lane, { lane, cardId, isWaiting: true });
  return [...copies.values()];
}
