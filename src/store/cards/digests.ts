import type { Vault } from '../../runtime/secrets.js';
import { rowsOf, upsert } from '../database/rows.js';
import type { Sql } from '../database/tables.js';
import { Repository } from '../repository.js';
import type { CardLocation } from './cards.js';

/** One card that stands for many messages. It is kept drawn, so that one entry can be edited. */
export interface Digest {
  id: string;
  /** The hook of its first entry. Entries of other hooks say whose they are. */
  sender: string;
  entries: { cardId: string; elements: { type: string }[] }[];
  /** Whom its entries mention, each once. */
  mentioned?: string[];
  location: CardLocation;
}

/** As its row's JSON has it. */
type StoredDigest = Omit<Digest, 'location'> & { placement: CardLocation };

export class DigestStore extends Repository {
  async get(id: string): Promise<Digest | undefined> {
    const row = await rowsOf(this.sql, 'digests', { id }).select('content').executeTakeFirst();
    if (!row) return undefined;
    const { placement, ...digest } = JSON.parse(this.vault.openText(row.content)) as StoredDigest;
    return { ...digest, location: placement };
  }
}

export async function saveDigest(
  transaction: Sql,
  vault: Vault,
  { location, ...digest }: Digest,
  now: number,
): Promise<void> {
  const stored: StoredDigest = { ...digest, placement: location };
  const content = vault.sealText(JSON.stringify(stored));
  await upsert(transaction, 'digests', 'id', [{ id: digest.id, content, updated_at: now }]);
}
