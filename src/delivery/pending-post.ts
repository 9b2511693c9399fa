import { textMessage, type Message } from '../cards/card.js';
import type { Hook } from '../model/hook.js';
import type { PostFacts } from '../rendering/jobs.js';
import type { Renderer, Stored } from '../rendering/renderer.js';
import { MINUTE } from '../runtime/clock.js';
import type { CardStore, CardLocation, PostedCard } from '../store/cards/cards.js';
import type { QueuedMessage } from '../store/queue/queue.js';

/** Allows for a sender's clock that runs ahead of ours. */
const CLOCK_SKEW = MINUTE;

/** A queued message, read, with the card that it is an edit of. */
export interface PendingPost {
  message: QueuedMessage;
  hook: Hook;
  post: PostFacts;
  edited: PostedCard | undefined;
  /** It was replayed after a newer message with its key had been shown. */
  isStale: boolean;
}

export function storedOf({ kind, payload }: QueuedMessage): Stored {
  return { kind, payload: payload() };
}

export async function readPending(
  message: QueuedMessage,
  hook: Hook,
  cards: CardStore,
  renderer: Renderer,
): Promise<PendingPost> {
  const post = await renderer.read(hook, storedOf(message));
  const replaced = await cards.find(hook.id, 'id', message.cardId);
  const keyed = hook.viaWorkflow ? undefined : await cards.find(hook.id, 'key', message.key);
  return {
    message,
    hook,
    post,
    isStale: message.replays > 0 && (keyed?.updatedAt ?? 0) > message.createdAt,
    edited: replaced ?? (keyed && continues(keyed, post) ? keyed : undefined),
  };
}

/**
 * An alert that fires again is a new card. So is one that began after the last news of its key,
 * which is all there is to go by when the sender does not report resolutions.
 */
function continues(card: PostedCard, { alert }: PostFacts): boolean {
  if (!alert || alert.resolved) return true;
  return !card.resolved && (alert.startedAt ?? 0) <= card.updatedAt + CLOCK_SKEW;
}

/** What to remember of a post once it is in Teams. */
export function cardOf(
  { message, hook, post, edited }: PendingPost,
  location: CardLocation,
): PostedCard {
  // A button's replacement changes how a card looks, and not what its sender last said.
  const replaced = message.cardId === null ? undefined : edited;
  return {
    id: edited?.id ?? message.id,
    hookId: hook.id,
    key: replaced?.key ?? message.key,
    resolved: replaced?.resolved ?? post.alert?.resolved ?? false,
    messageId: message.id,
    updatedAt: replaced?.updatedAt ?? message.createdAt,
    digestId: null,
    location,
  };
}

/** An edit notifies nobody, so the end of an alert is also said in its thread. */
export function resolutionNote(posts: PendingPost[]): Message | undefined {
  const ended = posts.filter(
    ({ post, edited }) => post.alert?.resolved && edited?.resolved === false,
  );
  return ended.length > 0
    ? textMessage(ended.map(({ post }) => `✅ ${post.summary}`).join('\n'))
    : undefined;
}
