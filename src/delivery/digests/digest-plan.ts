import type { Element } from '../../cards/card.js';
import type { SizeLimit } from '../../cards/size.js';
import type { Hook } from '../../model/hook.js';
import { isCardJob, type CardJob } from '../../model/job.js';
import { newPeople, tagOf } from '../../model/person.js';
import type { Renderer } from '../../rendering/renderer.js';
import type { Digest } from '../../store/cards/digests.js';
import type { QueuedMessage } from '../../store/queue/queue.js';
import type { Outcome } from '../../store/queue/settlement.js';
import type { Store } from '../../store/store.js';
import { classifyError } from '../classify-error.js';
import type { CrashGuard } from '../crash-guard.js';
import { isSuspect } from '../order.js';
import { readPending, SUPERSEDED, type PendingPost } from '../pending-post.js';
import { peopleOn } from '../thread-note.js';
import { DigestEntries } from './digest-entries.js';

/** Kept free for the digest's heading and envelope. */
const FRAME_BYTES = 3000;
/** A keyed entry takes this much more than its size, as room for its edits. */
const ROOM_TO_GROW = 1.15;
/** A name in the mention line, and its entity. */
const MENTION_BYTES = 500;
const MAX_MENTIONS = 50;
/** Teams' limit. */
const MAX_TAGS = 10;

/** What one send in a storm does with the messages at the front of a lane. */
export interface DigestPlan {
  /** The messages that need not be sent, by the outcome to record for them. */
  skipped: Map<Outcome, QueuedMessage[]>;
  /** The messages that go into `digest`, as new entries or as edits of its entries. */
  packed: PendingPost[];
  digest: Digest | undefined;
  /** How many of the messages it took to fill the digest, if they did. */
  filledBy: number | undefined;
}

interface PlannerOptions {
  store: Store;
  renderer: Renderer;
  guard: CrashGuard;
  size: SizeLimit;
}

/** Whether the messages behind one may still join the digest. */
type Step = 'go on' | 'stop';

/** The digest that entries go into. The first message that could be packed chooses it. */
type Target =
  { state: 'unchosen' } | { state: 'new'; digest: Digest } | { state: 'editing'; digest: Digest };

/** What the latest message with a key, among those met so far, said. */
type KeyState = 'open' | 'resolved';

/**
 * Plans one digest: a new one, or the one that the first message edits. An edit has no place in the
 * channel's order, so messages may pass edits and edits may pass messages, but never their own key's.
 */
export class DigestPlanner {
  private readonly skipped = new Map<Outcome, QueuedMessage[]>();
  private readonly packed: PendingPost[] = [];
  private readonly keys = new Map<string, KeyState>();
  private readonly hooks = new Map<string | null, Hook | undefined>();
  private target: Target = { state: 'unchosen' };
  private room: number;
  private isFull = false;
  private readonly entries: DigestEntries;

  constructor(
    private readonly messages: QueuedMessage[],
    private readonly options: PlannerOptions,
  ) {
    this.room = options.size.bytes - FRAME_BYTES;
    this.entries = new DigestEntries(
      options.renderer,
      options.guard.isWatching ? [] : messages.filter(isCardJob),
    );
  }

  async plan(): Promise<DigestPlan> {
    let passed = 0;
    for (const message of this.messages) {
      // One that has been interrupted goes alone, so that nothing waits on its next try.
      if (message.interruptions > 0) break;
      const step = this.options.guard.draw(message, () => this.consider(message));
      if ((await step.catch(stopAtFaultyMessage)) === 'stop') break;
      passed++;
    }
    const { skipped, packed, target } = this;
    const digest = target.state === 'unchosen' ? undefined : target.digest;
    return { skipped, packed, digest, filledBy: this.isFull ? passed : undefined };
  }

  private async consider(message: QueuedMessage): Promise<Step> {
    const hook = await this.hookOf(message);
    if (!hook?.rules.digest || !isCardJob(message) || !isPackable(message)) return 'stop';
    const pending = await readPending(message, hook, this.options.store, this.options.renderer);
    return this.followKey(pending) ?? this.place(pending);
  }

  /** Deals with a message that its key keeps out of this digest; undefined for any other. */
  private followKey(pending: PendingPost): Step | undefined {
    const { message, hook, post, edited, needless } = pending;
    if (!message.key) return undefined;
    const key = hook.id + message.key;
    const before = this.keys.get(key);
    const after: KeyState = post.alert?.resolved ? 'resolved' : 'open';
    const isOvertaken =
      message.isOutdated &&
      edited &&
      after === 'open' &&
      !post.outcome &&
      newPeople(message.mention ?? [], edited.mentioned).length === 0;
    const outcome = isOvertaken ? SUPERSEDED : needless;
    if (!before && outcome) {
      this.skipped.set(outcome, [...(this.skipped.get(outcome) ?? []), message]);
      return 'go on';
    }
    this.keys.set(key, after);
    if (!before) return undefined;
    // An alert that fires anew is a new card, which has a place. Anything else is a later edit.
    return before === 'resolved' && after === 'open' ? 'stop' : 'go on';
  }

  private async place(pending: PendingPost): Promise<Step> {
    const { edited } = pending;
    // It edits a card of its own: it goes alone, at once if nothing is ahead of it.
    if (edited && !edited.digestId) return this.packed.length > 0 ? 'go on' : 'stop';

    if (this.target.state === 'unchosen') this.target = await this.choose(pending);
    const { target } = this;
    if (target.state === 'unchosen') return 'stop';
    const belongs = target.state === 'new' ? !edited : edited?.digestId === target.digest.id;
    return belongs ? this.pack(pending, target.digest) : 'go on';
  }

  /** Stays unchosen if the digest that the post edits is no longer kept. */
  private async choose({ message, hook, edited }: PendingPost): Promise<Target> {
    if (!edited?.digestId) {
      const location = { activityIds: [] };
      return {
        state: 'new',
        digest: { id: message.id, sender: hook.name, entries: [], location },
      };
    }
    const digest = await this.options.store.digests.get(edited.digestId);
    if (!digest) return { state: 'unchosen' };
    this.room -= this.options.size.measure(digest.entries.map(({ elements }) => elements));
    this.room -= (digest.mentioned?.length ?? 0) * MENTION_BYTES;
    return { state: 'editing', digest };
  }

  private async pack(pending: PendingPost, digest: Digest): Promise<Step> {
    const { message, hook, edited } = pending;
    const cardId = edited?.id ?? message.id;
    const index = edited
      ? digest.entries.findIndex((entry) => entry.cardId === cardId)
      : digest.entries.length;
    if (index < 0) return 'stop';
    const isNamed = hook.name !== digest.sender;
    const elements = await this.entries.of(message, hook, { isNamed, room: this.room });
    if (!elements) return 'stop';

    const joining = newPeople(peopleOn(pending), digest.mentioned ?? []);
    const mentioned = [...(digest.mentioned ?? []), ...joining];
    const cost =
      this.costOf(elements, digest.entries[index]?.elements, message.key !== undefined) +
      joining.length * MENTION_BYTES;
    this.isFull = cost > this.room || !fitsOneMessage(mentioned);
    if (this.isFull) return 'stop';
    this.room -= cost;
    digest.mentioned = mentioned;
    digest.entries[index] = { cardId, elements };
    this.packed.push(pending);
    return 'go on';
  }

  private costOf(entry: Element[], replaced: Element[] | undefined, isKeyed: boolean): number {
    const size = this.options.size.measure(entry);
    return replaced
      ? size - this.options.size.measure(replaced)
      : size * (isKeyed ? ROOM_TO_GROW : 1);
  }

  private async hookOf({ hookId }: QueuedMessage): Promise<Hook | undefined> {
    if (!this.hooks.has(hookId))
      this.hooks.set(hookId, hookId ? await this.options.store.hooks.get(hookId) : undefined);
    return this.hooks.get(hookId);
  }
}

function fitsOneMessage(people: string[]): boolean {
  return people.length <= MAX_MENTIONS && people.filter(tagOf).length <= MAX_TAGS;
}

/** A post that is no reply, and of which Teams has neither taken a part nor refused the size. */
function isPackable(message: QueuedMessage<CardJob>): boolean {
  const { kind, alertRef, mention, threadKey, progress, shrinks } = message;
  // Hookline's own alerts and fallbacks come in storms too.
  const isPost = kind === 'post' || alertRef !== undefined || mention !== undefined;
  return isPost && !threadKey && !progress && shrinks === 0 && !isSuspect(message);
}

/** A message that cannot be read or drawn fails by itself, once it is at the head. */
function stopAtFaultyMessage(error: unknown): Step {
  if (classifyError(error) === 'fail') return 'stop';
  throw error;
}
