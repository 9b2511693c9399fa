import { cardMessage, textMessage, type Message } from '../cards/card.js';
import { fitCards } from '../cards/fit.js';
import { shrunk } from '../cards/size.js';
import { MINUTE, type Clock } from '../clock.js';
import type { Config } from '../config/config-schema.js';
import type { Post } from '../formats/post.js';
import type { Placement, PostedCard } from '../store/cards.js';
import type { Hook } from '../store/hooks.js';
import type { Outcome, Progress, QueuedMessage } from '../store/queue.js';
import type { Store } from '../store/store.js';
import { Refusal } from '../teams/refusal.js';
import { ignoreVanished, type Destination } from './destination.js';
import { drawPayload, type Drawing } from './drawing.js';
import { show } from './show.js';

/** Allows for a sender's clock that runs ahead of ours. */
const CLOCK_SKEW = MINUTE;

interface PostSenderOptions {
  store: Store;
  config: Config;
  clock: Clock;
  buttonLifetime: number;
}

/** A message, drawn, and the card that it is an edit of. */
export interface Draft extends Drawing {
  message: QueuedMessage;
  hook: Hook;
  edited: PostedCard | undefined;
}

/** Turns one queued message into a new card, an edit or a reply. */
export class PostSender {
  constructor(private readonly options: PostSenderOptions) {}

  async send(
    message: QueuedMessage,
    hook: Hook | undefined,
    destination: Destination,
  ): Promise<Outcome> {
    if (hook && message.kind !== 'reply')
      return this.sendDraft(await this.draft(message, hook), destination);
    const parts = [JSON.parse(message.payload) as Message];
    await this.show(message, destination, parts, inThread(message.threadId)).catch(
      (error: unknown) => {
        // Teams may not let the bot into a thread that it has had no part in.
        if (!(error instanceof Refusal) || ![400, 403].includes(error.status)) throw error;
        return this.show(message, destination, parts, []);
      },
    );
    return {};
  }

  async draft(message: QueuedMessage, hook: Hook): Promise<Draft> {
    const { store, config } = this.options;
    const drawing = drawPayload(message, hook, config, (index) =>
      store.actions.idOf(message.id, index),
    );
    const replaced = await store.cards.find(hook.id, 'id', message.cardId);
    const keyed = await store.cards.find(hook.id, 'key', message.key);
    return {
      ...drawing,
      message,
      hook,
      edited: replaced ?? (keyed && continues(keyed, drawing.post) ? keyed : undefined),
    };
  }

  private async sendDraft(draft: Draft, destination: Destination): Promise<Outcome> {
    const { store } = this.options;
    const { message, hook, post, edited } = draft;
    await this.saveButtons(draft);
    const parts = fitCards(draft.cards, shrunk(destination.size, message.shrinks)).map((card) =>
      cardMessage(card, post.summary),
    );
    const parent = await store.cards.find(hook.id, 'key', message.threadKey);
    const places = [
      ...(edited ? [edited.placement] : []),
      ...inThread(parent?.placement.threadId ?? message.threadId),
    ];
    const placement = await this.show(message, destination, parts, places);

    if (isResolution(draft) && isSamePost(placement, edited?.placement)) {
      await store.queue.saveProgress(message.id, placement);
      await destination.post(resolutionNote([draft]), placement.threadId).catch(ignoreVanished);
    }
    // The first message to name a thread is the one that starts it.
    const startsThread = !parent || placement.threadId !== parent.placement.threadId;
    const card = cardOf(draft, placement);
    card.key ??= startsThread ? message.threadKey : null;
    return { cards: card.key !== null || edited || draft.callbacks.size > 0 ? [card] : [] };
  }

  /** Before the card is sent, so that its buttons work the moment that it appears. */
  private async saveButtons({ message, hook, edited, callbacks }: Draft): Promise<void> {
    const { store, clock, buttonLifetime } = this.options;
    const shared = {
      hookId: hook.id,
      messageId: message.id,
      cardId: edited?.id ?? message.id,
      expiresAt: clock.now() + buttonLifetime,
    };
    await store.actions.save(
      Array.from(callbacks, ([id, callback]) => ({ id, callback, ...shared })),
    );
  }

  private show(
    { id, progress }: QueuedMessage,
    destination: Destination,
    parts: Message[],
    places: Placement[],
  ): Promise<Progress> {
    const saveProgress = (made: Progress): Promise<void> =>
      this.options.store.queue.saveProgress(id, made);
    return show(destination, { parts, places, progress, saveProgress });
  }
}

/** What to remember of a draft once it is showing. */
export function cardOf({ message, hook, post, edited }: Draft, placement: Placement): PostedCard {
  return {
    id: edited?.id ?? message.id,
    hookId: hook.id,
    key: message.key ?? edited?.key ?? null,
    resolved: post.alert?.resolved ?? (message.cardId !== null && edited?.resolved === true),
    messageId: message.id,
    updatedAt: message.createdAt,
    placement,
  };
}

export function isResolution({ post, edited }: Draft): boolean {
  return post.alert?.resolved === true && edited?.resolved === false;
}

/** An edit notifies nobody, so the end of an alert is also said in its thread. */
export function resolutionNote(drafts: Draft[]): Message {
  return textMessage(drafts.map(({ post }) => `✅ ${post.summary}`).join('\n'));
}

/**
 * An alert that fires again is a new card. So is one that began after the last news of its key,
 * which is all there is to go by when the sender does not report resolutions.
 */
function continues(card: PostedCard, { alert }: Post): boolean {
  if (!alert || alert.resolved) return true;
  return !card.resolved && (alert.startedAt ?? 0) <= card.updatedAt + CLOCK_SKEW;
}

function inThread(threadId: string | null | undefined): Placement[] {
  return threadId ? [{ threadId, activityIds: [] }] : [];
}

export function isSamePost(
  { activityIds: [first] }: Placement,
  other: Placement | undefined,
): boolean {
  return Boolean(first) && first === other?.activityIds[0];
}
