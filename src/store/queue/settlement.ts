import { sql } from 'kysely';
import type { Drop } from '../../model/job.js';
import type { SealedText, Vault } from '../../runtime/secrets.js';
import { saveCard, type PostedCard } from '../cards/cards.js';
import { saveDigest, type Digest } from '../cards/digests.js';
import { rowsOf } from '../database/rows.js';
import type { Sql } from '../database/tables.js';
import { countTraffic } from '../hooks/traffic.js';
import { addToAccount, type Accounts } from './accounts.js';
import { noteServed } from './hook-lanes.js';
import type { QueuedMessage } from './queue.js';

/** What became of one or more messages. A `note` is added to their notes in the log. */
export type Outcome =
  | {
      status: 'delivered';
      shownAs?: 'digest' | 'superseded';
      note?: string;
      cards?: PostedCard[];
      digest?: Digest;
    }
  | { status: 'failed'; error: string; shownAs?: 'mention' }
  | ({ status: 'dropped' } & Drop);

type Settling = { sql: Sql; vault: Vault; accounts: Accounts; now: number };

/**
 * Records the outcome of messages whose hooks are locked. A message that was discarded on its way to
 * Teams counts as delivered. Calling this again for the same messages changes nothing.
 */
export async function settle(
  { sql: transaction, vault, accounts, now }: Settling,
  messages: QueuedMessage[],
  outcome: Outcome,
): Promise<void> {
  const { status } = outcome;
  const ids = messages.map(({ id }) => id);
  const found = await rowsOf(transaction, 'messages', { id: ids })
    .select(['seq', 'hook_id', 'status'])
    .forUpdate()
    .execute();
  // This is a repeat. Saving the cards again would undo the record of any later edits.
  if (found.length > 0 && found.every((row) => row.status === 'delivered')) return;
  const rows = found.filter(
    (row) => row.status === 'queued' || (row.status === 'discarded' && status !== 'failed'),
  );
  const seqs = rows.map(({ seq }) => seq);
  const note = status !== 'failed' && outcome.note && vault.sealText(outcome.note);
  await transaction
    .updateTable('messages')
    .set((row) => ({
      status,
      settled_at: now,
      shown_as: status === 'dropped' ? null : (outcome.shownAs ?? null),
      drop_reason: status === 'dropped' ? outcome.reason : null,
      error: status === 'failed' ? vault.sealText(outcome.error) : null,
      attempts: row('attempts', '+', 1),
      notes: note ? sql<SealedText>`coalesce(notes || ${'\n'}, '') || ${note}` : undefined,
    }))
    .where('seq', 'in', seqs)
    .execute();
  for (const row of rows) {
    addToAccount(accounts.get(row.hook_id), row, -1);
    addToAccount(accounts.get(row.hook_id), { ...row, status }, 1);
  }
  await noteServed(transaction, messages[0]?.lane ?? '', [...accounts.keys()], now);
  const hookIds = rows.map((row) => row.hook_id);
  if (status !== 'dropped') await countTraffic(transaction, hookIds, status, now);
  if (status !== 'delivered') return;
  for (const card of outcome.cards ?? []) await saveCard(transaction, vault, card);
  if (outcome.digest) await saveDigest(transaction, vault, outcome.digest, now);
}
