import { cardMessage, textMessage, type Message } from '../cards/card.js';
import { fitCards } from '../cards/fit.js';
import { shrunk } from '../cards/size.js';
import { MINUTE } from '../clock.js';
import { designOf, type Config } from '../config/config-schema.js';
import { messageOf } from '../errors.js';
import { readDesignedPost } from '../formats/custom-template.js';
import type { Post } from '../formats/post.js';
import type { Placement, PostedCard } from '../store/cards.js';
import type { Hook } from '../store/hooks.js';
import type { Progress, QueuedMessage } from '../store/queue.js';
import type { Store } from '../store/store.js';
import { ignoreVanished, type Destination } from './destination.js';
import { show } from './show.js';
import { Undeliverable } from './verdict.js';

/** Allows for a sender's clock that runs ahead of ours. */
const CLOCK_SKEW = MINUTE;

/** Turns one queued message into a new card, an edit or a reply. */
export class PostSender {
  constructor(
    private readonly store: Store,
    private readonly config: Config,
  ) {}

  /** Gives the card to remember, if later messages may refer to it. */
  async send(
    message: QueuedMessage,
    hook: Hook | undefined,
    destination: Destination,
  ): Promise<PostedCard | undefined> {
    const { cards, queue } = this.store;

    const saveProgress = (progress: Progress): Promise<void> =>
      queue.saveProgress(message.id, progress);
    const showParts = (parts: Message[], places: Placement[]): Promise<Progress> =>
      show(destination, { parts, places, progress: message.progress, saveProgress });

    if (message.kind === 'reply' || !hook) {
      await showParts([JSON.parse(message.payload) as Message], inThread(message.threadId));
      return undefined;
    }

    const { post, parts } = this.draw(message, hook, destination);
    const keyed = await cards.find(hook.id, 'key', message.key);
    const edited = keyed && continues(keyed, post) ? keyed : undefined;
    const parent = await cards.find(hook.id, 'key', message.threadKey);
    const placement = await showParts(parts, [
      ...(edited ? [edited.placement] : []),
      ...inThread(parent?.placement.threadId),
    ]);

    // An edit notifies nobody, so the end of an alert is also said in its thread.
    const resolved = post.alert?.resolved ?? false;
    if (edited && resolved && !edited.resolved && isSamePost(placement, edited.placement)) {
      await saveProgress(placement);
      await destination
        .post(textMessage(`✅ ${post.summary}`), placement.threadId)
        .catch(ignoreVanished);
    }
    // The first message to name a thread is the one that starts it.
    const key =
      message.key ??
      (parent && placement.threadId === parent.placement.threadId ? null : message.threadKey);
    if (key === null) return undefined;
    return {
      id: edited?.id ?? message.id,
      hookId: hook.id,
      key,
      resolved,
      placement,
      updatedAt: message.createdAt,
    };
  }

  private draw(
    message: QueuedMessage,
    hook: Hook,
    { size }: Destination,
  ): { post: Post; parts: Message[] } {
    try {
      const post = readDesignedPost(JSON.parse(message.payload), designOf(this.config, hook));
      const drawn = post.draw({ sender: hook.name, warn: () => undefined });
      const fitted = fitCards(drawn, shrunk(size, message.shrinks));
      return { post, parts: fitted.map((card) => cardMessage(card, post.summary)) };
    } catch (error) {
      throw new Undeliverable(`The payload could not be drawn: ${messageOf(error)}`, {
        cause: error,
      });
    }
  }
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

function isSamePost({ activityIds: [first] }: Placement, other: Placement): boolean {
  return Boolean(first) && first === other.activityIds[0];
}
