import type { Hook } from '../model/hook.js';
import type { CardJob } from '../model/job.js';
import type { Renderer } from '../rendering/renderer.js';
import type { PostedCard } from '../store/cards/cards.js';
import type { QueuedMessage } from '../store/queue/queue.js';
import type { Store } from '../store/store.js';

/** Returns the posted card that has the message's key, if there is one. */
export async function keyedCard(
  message: QueuedMessage<CardJob>,
  hook: Hook,
  store: Store,
  renderer: Renderer,
): Promise<PostedCard | undefined> {
  if (hook.viaWorkflow) return undefined;
  const own = await store.cards.find(hook.id, 'key', message.key);
  if (own) return own;

  // Before schema 8, an alert group's card had a key that other groups could share. Such a card
  // belongs to this group if they have an alert in common.
  const old = await store.cards.find(hook.id, 'key', message.alertRef?.sharedKey);
  if (!old || old.resolved) return undefined;
  const shown = await store.messages.get(hook.id, old.messageId);
  if (!shown) return old;
  const fingerprintsOf = async (payload: string): Promise<string[]> => {
    const { alert } = await renderer.parse(hook, 'post', { bytes: Buffer.from(payload) });
    return alert?.group?.members.map(({ fingerprint }) => fingerprint) ?? [];
  };
  const theirs = new Set(await fingerprintsOf(shown.payload));
  return (await fingerprintsOf(message.payload())).some((id) => theirs.has(id)) ? old : undefined;
}
