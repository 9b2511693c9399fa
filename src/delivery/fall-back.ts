import type { CardJob } from '../model/job.js';
import type { DirectAddress } from '../model/lane.js';
import { fallbackJob } from '../rules/fallback.js';
import type { QueuedMessage } from '../store/queue/queue.js';
import type { Write } from '../store/write.js';

/** Fails a copy that a personal chat has refused, and queues its fallback. It is safe to repeat. */
export async function fallBack(
  tx: Write,
  refused: QueuedMessage<CardJob>,
  address: DirectAddress,
  error: string,
): Promise<void> {
  const { id, hookId, postId } = refused;
  const copies = postId ? await tx.messages.copies(hookId, id) : [];
  const job = fallbackJob(
    { ...refused, payload: refused.payload() },
    address,
    copies.map(({ lane }) => lane),
  );
  await tx.settle([refused], { status: 'failed', error, shownAs: 'mention' });
  if ((await tx.messages.findRepeats([job])).size > 0) return;
  tx.enqueue(job);
  if (!job.key) return;
  // Later edits must reach the channel's card too, even if the personal chat accepts them.
  const key = { hookId, key: job.key };
  (await tx.keyLanes.load([key])).addLanes(key, [job.lane]);
}
