import { cardMessage, type Message } from '../cards/card.js';
import { fitCards } from '../cards/fit.js';
import { shrunk } from '../cards/size.js';
import type { Clock } from '../clock.js';
import type { Placement } from '../store/cards.js';
import type { Hook } from '../store/hooks.js';
import type { Outcome, Progress, QueuedMessage } from '../store/queue.js';
import type { Store } from '../store/store.js';
import { Refusal } from '../teams/refusal.js';
import { ignoreVanished, type Destination } from './destination.js';
import { cardOf, resolutionNote, type Draft, type Drafter } from './draft.js';
import { orUndeliverable, type Drawing } from './drawing.js';
import { isSamePost, show } from './show.js';

interface PostSenderOptions {
  store: Store;
  drafter: Drafter;
  clock: Clock;
  buttonLifetime: number;
}

/** Sends one queued message by itself: as a new card, an edit or a reply. */
export class PostSender {
  constructor(private readonly options: PostSenderOptions) {}

  async send(
    message: QueuedMessage,
    hook: Hook | undefined,
    destination: Destination,
  ): Promise<Outcome> {
    if (!hook || message.kind === 'reply') return this.sendReply(message, destination);
    const draft = await this.options.drafter.draft(message, hook);
    return draft.isStale ? { shownAs: 'superseded' } : this.sendDraft(draft, destination);
  }

  private async sendReply(message: QueuedMessage, destination: Destination): Promise<Outcome> {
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

  private async sendDraft(draft: Draft, destination: Destination): Promise<Outcome> {
    const { store, drafter } = this.options;
    const { message, hook, post, edited } = draft;
    const { cards, callbacks } = drafter.draw(draft);
    const fitted = orUndeliverable(() =>
      fitCards(cards, shrunk(destination.size, message.shrinks)),
    );
    await this.saveButtons(draft, callbacks);

    const parent = await store.cards.find(hook.id, 'key', message.threadKey);
    const places = [
      ...(edited ? [edited.placement] : []),
      ...inThread(parent?.placement.threadId ?? message.threadId),
    ];
    const placement = await this.show(
      message,
      destination,
      fitted.map((card) => cardMessage(card, post.summary)),
      places,
    );

    const note = resolutionNote([draft]);
    if (note && isSamePost(placement, edited?.placement)) {
      await store.queue.saveProgress(message.id, placement);
      await destination.post(note, placement.threadId).catch(ignoreVanished);
    }
    // The first message to name a thread is the one that starts it.
    const startsThread = !parent || placement.threadId !== parent.placement.threadId;
    const card = cardOf(draft, placement);
    card.key ??= startsThread ? message.threadKey : null;
    return { cards: card.key !== null || edited || callbacks.size > 0 ? [card] : [] };
  }

  /** Before the card is sent, so that its buttons work the moment that it appears. */
  private async saveButtons(
    { message, hook, edited }: Draft,
    callbacks: Drawing['callbacks'],
  ): Promise<void> {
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

function inThread(threadId: string | null | undefined): Placement[] {
  return threadId ? [{ threadId, activityIds: [] }] : [];
}
