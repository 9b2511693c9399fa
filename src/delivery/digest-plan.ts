import { digestEntry } from '../cards/digest.js';
import type { SizeLimit } from '../cards/size.js';
import type { Digest } from '../store/digests.js';
import type { Hook } from '../store/hooks.js';
import type { UpcomingMessage } from '../store/queue.js';
import type { Store } from '../store/store.js';
import type { Draft, Drafter } from './draft.js';
import { Undeliverable } from './verdict.js';

/** Kept free for the digest's heading and envelope. */
const FRAME_BYTES = 3000;
/** A keyed entry takes this much more than its size, as room for its edits. */
const ROOM_TO_GROW = 1.15;

/** What one round of a storm does with the messages at the front of a lane. */
export interface DigestPlan {
  /** Edits that need no sending, because a newer one waits. */
  superseded: UpcomingMessage[];
  /** The messages that go into `digest`, as new entries or as edits of its entries. */
  packed: Draft[];
  digest: Digest | undefined;
}

/**
 * Plans one digest: a new one, or the one that the first message edits. An edit has no place in the
 * channel's order, so messages may pass edits and edits may pass messages, but never their own key's.
 */
export class DigestPlanner {
  private readonly plan: DigestPlan = { superseded: [], packed: [], digest: undefined };
  /** The keys met so far, each with whether its latest message was a resolution. */
  private readonly keys = new Map<string, boolean>();
  private readonly hooks = new Map<string | null, Hook | undefined>();
  /** The digest being edited; null for a new one. */
  private target: string | null | undefined;
  private room: number;

  constructor(
    private readonly store: Store,
    private readonly drafter: Drafter,
    private readonly size: SizeLimit,
  ) {
    this.room = size.bytes - FRAME_BYTES;
  }

  async planFor(messages: UpcomingMessage[]): Promise<DigestPlan> {
    for (const [index, message] of messages.entries()) {
      // Drawing takes time that senders are waiting for.
      if (index % 10 === 9) await new Promise(setImmediate);
      if (!(await this.consider(message).catch(stopAtUndeliverable))) break;
    }
    return this.plan;
  }

  /** False at a message that nothing behind it may pass. */
  private async consider(message: UpcomingMessage): Promise<boolean> {
    const hook = await this.hookOf(message);
    const isPlain =
      message.kind === 'post' &&
      !message.threadKey &&
      !message.progress &&
      message.shrinks + message.replays === 0;
    if (!hook?.rules.digest || !isPlain) return false;

    const draft = await this.drafter.draft(message, hook);
    const resolves = draft.post.alert?.resolved ?? false;
    if (message.key) {
      const key = hook.id + message.key;
      const wasResolved = this.keys.get(key);
      if (wasResolved === undefined && message.isOutdated && draft.edited && !resolves) {
        this.plan.superseded.push(message);
        return true;
      }
      this.keys.set(key, resolves);
      // It is an edit for a later round, unless it is an alert that fires anew.
      if (wasResolved !== undefined) return resolves || !wasResolved;
    }

    if (draft.edited && !draft.edited.digestId) return this.plan.packed.length > 0;
    const target = draft.edited?.digestId ?? null;
    if (this.target === undefined && !(await this.begin(target, draft))) return false;
    return target !== this.target || this.pack(draft);
  }

  private async begin(target: string | null, { message, hook }: Draft): Promise<boolean> {
    this.target = target;
    this.plan.digest = target
      ? await this.store.digests.get(target)
      : { id: message.id, sender: hook.name, entries: [], placement: { activityIds: [] } };
    this.room -= this.size.measure(this.plan.digest?.entries.map(({ elements }) => elements) ?? []);
    return this.plan.digest !== undefined;
  }

  private pack(draft: Draft): boolean {
    const { digest, packed } = this.plan;
    const { message, hook, post, edited } = draft;
    const {
      cards: [card, other],
      callbacks,
    } = this.drafter.draw(draft, { named: false });
    if (!digest || !card || other || callbacks.size > 0) return false;

    const cardId = edited?.id ?? message.id;
    const index = edited
      ? digest.entries.findIndex((entry) => entry.cardId === cardId)
      : digest.entries.length;
    const sender = hook.name === digest.sender ? undefined : hook.name;
    const elements =
      index >= 0 && digestEntry({ id: `e${index}`, summary: post.summary, sender, card });
    if (!elements) return false;

    const size = this.size.measure(elements);
    const cost = edited
      ? size - this.size.measure(digest.entries[index]?.elements)
      : size * (message.key ? ROOM_TO_GROW : 1);
    if (cost > this.room) return false;
    this.room -= cost;
    digest.entries[index] = { cardId, elements };
    packed.push(draft);
    return true;
  }

  private async hookOf({ hookId }: UpcomingMessage): Promise<Hook | undefined> {
    if (!this.hooks.has(hookId))
      this.hooks.set(hookId, hookId ? await this.store.hooks.get(hookId) : undefined);
    return this.hooks.get(hookId);
  }
}

/** A payload that cannot be drawn fails by itself, once it is at the head. */
function stopAtUndeliverable(error: unknown): false {
  if (error instanceof Undeliverable) return false;
  throw error;
}
