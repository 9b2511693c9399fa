import type { EventHint } from '../model/event-hint.js';
import type { Hook } from '../model/hook.js';
import type { CardJob } from '../model/job.js';
import { distinctPeople } from '../model/person.js';
import type { PostFacts } from '../rendering/jobs.js';
import type { Renderer, Stored } from '../rendering/renderer.js';
import { continues } from '../rules/alerts/alert-life.js';
import type { CardLocation, PostedCard } from '../store/cards/cards.js';
import type { QueuedMessage } from '../store/queue/queue.js';
import type { Outcome } from '../store/queue/settlement.js';
import type { Store } from '../store/store.js';
import { keyedCard } from './keyed-card.js';

/** A card mentions at most this many people. The most recently added are kept. */
const MAX_MENTIONED = 30;

export const NO_CARD_TO_EDIT = {
  status: 'dropped',
  reason: 'no-card',
  note: 'It was only to update a card, as during a mute, and that card is not there.',
} as const satisfies Outcome;

/** The outcome of a job that is not sent, because a later job for the same card makes it pointless. */
export const SUPERSEDED: Outcome = { status: 'delivered', shownAs: 'superseded' };

/** A queued job whose payload has been read, and whose card has been looked up. */
export interface PendingPost {
  message: QueuedMessage<CardJob>;
  hook: Hook;
  post: PostFacts;
  /** The earlier card that the job edits. */
  edited: PostedCard | undefined;
  /** Set if there is no point in sending the job: the outcome to record instead. */
  needless: Outcome | undefined;
}

export function contentOf({ kind, payload, hint }: QueuedMessage & { hint?: EventHint }): Stored {
  return { kind, payload: payload(), hint };
}

export async function readPending(
  message: QueuedMessage<CardJob>,
  hook: Hook,
  store: Store,
  renderer: Renderer,
): Promise<PendingPost> {
  const post = await renderer.read(hook, contentOf(message));
  const keyed = await keyedCard(message, hook, store, renderer);
  const edited =
    message.type === 'replace'
      ? await store.cards.find(hook.id, 'id', message.cardId)
      : keyed && continuesCard(keyed, message, post)
        ? keyed
        : undefined;
  // A retried job and a fallback are sent out of order, so their card may show a later post.
  const isOutOfOrder = message.replays > 0 || message.type === 'fallback';
  const isStale = isOutOfOrder && (keyed?.updatedAt ?? 0) > message.createdAt;
  const needless = isStale ? SUPERSEDED : message.mode && !edited ? NO_CARD_TO_EDIT : undefined;
  return { message, hook, post, edited, needless };
}

/** False if the post starts a new alert, which gets its own card even though the key is the same. */
function continuesCard(
  card: PostedCard,
  { alertRef }: QueuedMessage<CardJob>,
  { alert }: PostFacts,
): boolean {
  if (card.alertId && alertRef) return card.alertId === alertRef.id;
  return !alert || continues(card, alert);
}

/** Returns the people whom the card mentions. An edit keeps those that were already on the card. */
export function mentionedBy({ message, post, edited }: PendingPost): string[] {
  const added = post.alert?.resolved ? [] : (message.mention ?? []);
  return distinctPeople([...(edited?.mentioned ?? []), ...added]).slice(-MAX_MENTIONED);
}

/** Returns the card to store once Teams has accepted the post. */
export function cardOf(pending: PendingPost, location: CardLocation): PostedCard {
  const { message, hook, post, edited } = pending;
  const shown = { messageId: message.id, digestId: null, location };
  // A button's replacement changes how a card looks, and not what its sender last said.
  if (edited && message.type === 'replace') return { ...edited, ...shown };
  const { alertRef, mode } = message;
  return {
    ...shown,
    id: edited?.id ?? message.id,
    hookId: hook.id,
    key: message.key ?? null,
    resolved: post.alert?.resolved ?? false,
    alertId: alertRef?.id ?? null,
    told: Math.max(edited?.told ?? 0, mode === 'quiet-edit' ? 0 : (alertRef?.serial ?? 0)),
    mentioned: mentionedBy(pending),
    updatedAt: message.createdAt,
  };
}
