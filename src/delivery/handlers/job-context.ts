import type { Message } from '../../cards/card.js';
import type { Hook } from '../../model/hook.js';
import type { CardLocation } from '../../store/cards/cards.js';
import type { Progress, QueuedMessage } from '../../store/queue/queue.js';
import type { Core } from '../core.js';
import { publish } from '../publish.js';
import type { SendContext } from '../send-context.js';

/** The services and settings that every job handler gets. They are the same for every job. */
export interface HandlerParts extends Core {
  buttonLifetime: number;
}

export interface JobContext extends HandlerParts, SendContext {
  /** The hook that the job belongs to. Replies and notices have none. */
  hook: Hook | undefined;
}

export function requireHook({ hook }: JobContext): Hook {
  if (!hook) throw new Error('The hook of this message no longer exists.');
  return hook;
}

/** Sends a job's parts, and records each one that Teams takes, so that a retry repeats none. */
export function publishJob(
  { id, progress }: QueuedMessage,
  { store, destination, persist }: JobContext,
  parts: Message[],
  locations: CardLocation[],
): Promise<Progress> {
  const saveProgress = (made: Progress): Promise<void> =>
    persist(() => store.queue.saveProgress(id, made));
  return publish(destination, { parts, locations, progress, saveProgress });
}

export function inThread(threadId: string | undefined): CardLocation[] {
  return threadId ? [{ threadId, activityIds: [] }] : [];
}
