import { cardMessage, type Message } from '../cards/card.js';
import type { Hook } from '../model/hook.js';
import type { Drawing } from '../rendering/drawing.js';
import type { Renderer } from '../rendering/renderer.js';
import type { Clock } from '../runtime/clock.js';
import type { Placement } from '../store/cards/cards.js';
import type { Outcome, Progress, QueuedMessage } from '../store/queue/queue.js';
import type { Store } from '../store/store.js';
import { Refusal } from '../teams/refusal.js';
import { ignoreVanished, type Destination } from './destinations/destination.js';
import { cardOf, draftOf, resolutionNote, storedOf, type Draft } from './pending-post.js';
import { isSamePost, show } from './publish.js';
import type { Turn } from './send-context.js';

interface PostSenderOptions {
  store: Store;
  renderer: Renderer;
  clock: Clock;
  buttonLifetime: number;
}

/** Sends one queued message by itself: as a new card, an edit or a reply. */
export class PostSender {
  constructor(private readonly options: PostSenderOptions) {}

  async send(
    message: QueuedMessage,
    hook: Hook | undefined,
    { destination, guard }: Turn,
  ): Promise<Outcome> {
    if (!hook || message.kind === 'reply') return this.sendReply(message, destination);
    const { store, renderer } = this.options;
    const { draft, drawing } = await guard.draw(message, async () => ({
      draft: await draftOf(message, hook, store.cards, renderer),
      drawing: await renderer.draw(hook, storedOf(message), {
        seed: store.actions.seedOf(message.id),
        shrinks: message.shrinks,
      }),
    }));
    return draft.isStale ? { shownAs: 'superseded' } : this.sendDraft(draft, drawing, destination);
  }

  private async sendReply(message: QueuedMessage, destination: Destination): Promise<Outcome> {
    const parts = [JSON.parse(message.payload()) as Message];
    await this.show(message, destination, parts, inThread(message.threadId)).catch(
      (error: unknown) => {
        // Teams may not let the bot into a thread that it has had no part in.
        if (!(error instanceof Refusal) || ![400, 403].includes(error.status)) throw error;
        return this.show(message, destination, parts, []);
      },
    );
    return {};
  }

  private async sendDraft(
    draft: Draft,
    { cards, callbacks }: Drawing,
    destination: Destination,
  ): Promise<Outcome> {
    const { store, clock, buttonLifetime } = this.options;
    const { message, hook, post, edited } = draft;
    const owner = { hookId: hook.id, messageId: message.id, cardId: edited?.id ?? message.id };
    // Before the card is sent, so that its buttons work the moment that it appears.
    await store.actions.save({ ...owner, expiresAt: clock.now() + buttonLifetime }, callbacks);

    const parent = await store.cards.find(hook.id, 'key', message.threadKey);
    const places = [
      ...(edited ? [edited.placement] : []),
      ...inThread(parent?.placement.threadId ?? message.threadId),
    ];
    const placement = await this.show(
      message,
      destination,
      cards.map((card) => cardMessage(card, post.summary)),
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
