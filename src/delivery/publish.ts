import type { Message } from '../cards/card.js';
import type { CardLocation } from '../store/cards/cards.js';
import type { Progress } from '../store/queue/queue.js';
import { ignoreDeleted, ActivityDeleted, type Destination } from './destinations/destination.js';

export interface PublishRequest {
  /** The first starts the post, and the others follow in its thread. */
  parts: Message[];
  /** Where to show them, best first; the next is tried when one has been deleted. */
  locations: CardLocation[];
  /** From an earlier attempt. */
  progress: Progress | null;
  /** Called when there is more to send, so that a retry repeats nothing. */
  saveProgress: (progress: Progress) => Promise<void>;
}

/** Makes the parts appear: over the activities that a place already has, and as new ones after. */
export async function publish(
  destination: Destination,
  request: PublishRequest,
): Promise<Progress> {
  const fresh = [...request.locations, { activityIds: [] }].map((place) => ({ ...place, sent: 0 }));
  let failure: unknown;
  for (const start of request.progress ? [request.progress, ...fresh] : fresh) {
    try {
      return await publishAt(destination, request, start);
    } catch (error) {
      if (!(error instanceof ActivityDeleted)) throw error;
      failure = error;
    }
  }
  throw failure;
}

/** Whether what was published was an edit of what was at `before`, and not a new post. */
export function isSamePost(
  { activityIds: [first] }: CardLocation,
  before: CardLocation | undefined,
): boolean {
  return Boolean(first) && first === before?.activityIds[0];
}

async function publishAt(
  destination: Destination,
  { parts, saveProgress }: PublishRequest,
  start: Progress,
): Promise<Progress> {
  const progress = { ...start, activityIds: [...start.activityIds] };
  for (const part of parts.slice(progress.sent)) {
    const existing = progress.activityIds[progress.sent];
    if (existing && progress.threadId && destination.edit) {
      await destination.edit(progress.threadId, existing, part);
    } else {
      const sent = await destination.post(part, progress.threadId);
      progress.threadId = sent.threadId;
      progress.activityIds[progress.sent] = sent.activityId;
    }
    if (++progress.sent < parts.length) await saveProgress(progress);
  }

  // The card has become shorter, so its old continuation goes.
  for (const surplus of progress.activityIds.splice(parts.length)) {
    if (!surplus || !progress.threadId) continue;
    await destination.edit?.(progress.threadId, surplus, undefined).catch(ignoreDeleted);
  }
  return progress;
}
