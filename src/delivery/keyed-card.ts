import type { Hook } from '../model/hook.js';
import type { CardJob } from '../model/job.js';
import type { Renderer } from '../rendering/renderer.js';
import type { PostedCard } from '../store/cards/cards.js';
import type { QueuedMessage } from '../store/queue/queue.js';
import type { Store } from '../store/store.js';

/** The card that has a message's key. */
export async function keyedCard(
  message: QueuedMessage<CardJob>,
  hook: Hook,
  store: Store,
  renderer: Renderer,
): Promise<PostedCard | undefined> {
  if (hook.viaWorkflow) return undefined;
  const own = await store.cards.find(hook.id, 'key', message.key);
  if (own) return own;

  // A group's card from before schema 8 has the key that the group shares with others.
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
