import type { Message } from '../cards/card.js';
import type { CardLocation } from '../store/cards/cards.js';
import type { Progress } from '../store/queue/queue.js';
import { ActivityDeleted, ignoreDeleted, type Destination } from './destinations/destination.js';

export interface PublishRequest {
  /** The first part starts the post, and the other parts follow in its thread. */
  parts: Message[];
  /** Where to edit or reply, best first. If all have been deleted, the parts start a new thread. */
  locations: CardLocation[];
  /** How far an earlier attempt got. */
  progress: Progress | null;
  /** Called after each part but the last, so that a retry sends no part twice. */
  saveProgress: (progress: Progress) => Promise<void>;
}

/** Sends a message's parts. Each edits the activity at its position, or is posted if none exists. */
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

/** Whether `publish` edited the post at `before`, as opposed to making a new post. */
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

  // If the card now has fewer parts than before, delete the parts that are left over.
  for (const surplus of progress.activityIds.splice(parts.length)) {
    if (!surplus || !progress.threadId) continue;
    await destination.edit?.(progress.threadId, surplus, undefined).catch(ignoreDeleted);
  }
  return progress;
}
