import type { Element } from '../../cards/card.js';
import type { Sql } from '../database/tables.js';
import type { Placement } from './cards.js';

/** One card that stands for many messages. It is kept drawn, so that one entry can be edited. */
export interface Digest {
  id: string;
  /** The hook of its first entry. Entries of other hooks say whose they are. */
  sender: string;
  entries: { cardId: string; elements: Element[] }[];
  placement: Placement;
}

export class DigestStore {
  constructor(private readonly sql: Sql) {}

  async get(id: string): Promise<Digest | undefined> {
    const row = await this.sql
      .selectFrom('digests')
      .select('content')
      .where('id', '=', id)
      .executeTakeFirst();
    return row && (JSON.parse(row.content) as Digest);
  }
}

export async function saveDigest(transaction: Sql, digest: Digest, now: number): Promise<void> {
  const state = { content: JSON.stringify(digest), updated_at: now };
  await transaction
    .insertInto('digests')
    .values({ id: digest.id, ...state })
    .onConflict((conflict) => conflict.column('id').doUpdateSet(state))
    .execute();
}
