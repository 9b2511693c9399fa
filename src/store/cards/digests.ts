import type { Vault } from '../../runtime/secrets.js';
import { rowsOf, upsert } from '../database/rows.js';
import type { Sql } from '../database/tables.js';
import { Repository } from '../repository.js';
import type { CardLocation } from './cards.js';

/** One card that stands for many messages. Its entries are stored as rendered, so that one can be edited. */
export interface Digest {
  id: string;
  /** The name of the first entry's hook. An entry from any other hook shows that hook's name. */
  sender: string;
  entries: { cardId: string; elements: { type: string }[] }[];
  /** The people that the entries mention, each listed once. */
  mentioned?: string[];
  location: CardLocation;
}

/** The stored JSON calls the location `placement`. */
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
