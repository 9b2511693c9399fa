import type { Action, CardCopy } from '../../model/button.js';
import { rowsOf } from '../database/rows.js';
import { Repository } from '../repository.js';
import { postIdOf, retireActions } from './actions.js';

/** Finds the copies of a post that a click must change, both those in Teams and those still queued. */
export class CardCopies extends Repository {
  /** For a post that went to several lanes, returns each lane's card with this button. Otherwise returns none. */
  async withButton({ sharedId }: Action): Promise<(CardCopy & { cardId: string })[]> {
    if (!sharedId) return [];
    const posted = await rowsOf(this.sql, 'actions', { shared_id: sharedId, retired: 0 })
      .select(['lane', 'card_id as id'])
      .execute();
    const waiting = await this.sql
      .selectFrom('messages as m')
      .leftJoin('cards as c', (join) =>
        join.onRef('c.hook_id', '=', 'm.hook_id').onRef('c.key', '=', 'm.key'),
      )
      .select(({ fn }) => ['m.lane', fn.coalesce('m.card_id', 'c.id', 'm.id').as('id')])
      .where('m.post_id', '=', postIdOf(sharedId))
      .where('m.status', '=', 'queued')
      .execute();
    return merge(posted, waiting, 'lane').map(({ id, ...copy }) => ({ cardId: id, ...copy }));
  }

  /** Returns the messages that show a post's answer buttons. */
  async asking(postId: string): Promise<(CardCopy & { messageId: string })[]> {
    const posted = await rowsOf(this.sql, 'actions', { asked_in: postId, retired: 0 })
      .select(['lane', 'message_id as id'])
      .distinct()
      .execute();
    // A queued copy counts too, because it may have been rendered already.
    const copies = await this.sql
      .selectFrom('messages')
      .select(['id', 'lane', 'status'])
      .where((message) => message('id', '=', postId).or('post_id', '=', postId))
      .execute();
    const waiting = copies.filter(({ status }) => status === 'queued');
    return merge(posted, waiting, 'id').map(({ id, ...copy }) => ({ messageId: id, ...copy }));
  }

  async retireButtons(cardIds: string[]): Promise<void> {
    for (const cardId of cardIds) await retireActions(this.sql, cardId);
  }
}

type Found = { lane: string | null; id: string }[];

/** A queued copy has its buttons stored before it is sent, so it may be in both lists. */
function merge(posted: Found, waiting: Found, by: 'lane' | 'id'): (CardCopy & { id: string })[] {
  const copies = [posted, waiting].flatMap((list) =>
    list.flatMap(({ lane, id }) => (lane ? { lane, id, isWaiting: list === waiting } : [])),
  );
  return [...new Map(copies.map((copy) => [copy[by], copy])).values()];
}
