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
import { MAX_TAGS } from '../destinations/mention-names.js';
import { isSuspect } from '../order.js';
import { readPending, SUPERSEDED, type PendingPost } from '../pending-post.js';
import { peopleOn } from '../thread-note.js';
import { DigestEntries } from './digest-entries.js';

/** Kept free for the digest's heading and envelope. */
const FRAME_BYTES = 3000;
/** An entry with a key reserves this multiple of its size, as room for later edits. */
const ROOM_TO_GROW = 1.15;
/** The estimated size of one mention: the name in the mention line, and its entity. */
const MENTION_BYTES = 500;
const MAX_MENTIONS = 50;

/** What one send in a storm does with the messages at the front of a lane. */
export interface DigestPlan {
  /** The messages that need not be sent, by the outcome to record for them. */
  skipped: Map<Outcome, QueuedMessage[]>;
  /** The messages that go into `digest`, as new entries or as edits of its entries. */
  packed: PendingPost[];
  digest: Digest | undefined;
  /** If the digest is full, how many of the candidate messages were considered before it filled. */
  filledBy: number | undefined;
}

interface PlannerOptions {
  store: Store;
  renderer: Renderer;
  guard: CrashGuard;
  size: SizeLimit;
}

/** Whether planning goes on to the next message. */
type Step = 'go on' | 'stop';

/** The digest that entries go into. The first message that can be packed decides which it is. */
type Target =
  { state: 'unchosen' } | { state: 'new'; digest: Digest } | { state: 'editing'; digest: Digest };

/** Whether the latest message that the planner has seen with a key resolved its alert. */
type KeyState = 'open' | 'resolved';

/**
 * Plans one digest: a new one, or the existing one that the first message edits. An edit does not
 * change the order of a channel, so edits and new posts may overtake each other. Messages with the
 * same key always stay in order.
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
      // A message that may have crashed the process is sent alone, so that it cannot harm a digest.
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

  /** Returns the next step if a message's key keeps it out of this digest, and otherwise undefined. */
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
    // The key has already been seen. An alert that fires again needs a new card, which later posts
    // must not overtake. Any other message is an edit, and can wait for a later send.
    return before === 'resolved' && after === 'open' ? 'stop' : 'go on';
  }

  private async place(pending: PendingPost): Promise<Step> {
    const { edited } = pending;
    // An edit of a card outside any digest is sent alone, after anything that is packed already.
    if (edited && !edited.digestId) return this.packed.length > 0 ? 'go on' : 'stop';

    if (this.target.state === 'unchosen') this.target = await this.choose(pending);
    const { target } = this;
    if (target.state === 'unchosen') return 'stop';
    const belongs = target.state === 'new' ? !edited : edited?.digestId === target.digest.id;
    return belongs ? this.pack(pending, target.digest) : 'go on';
  }

  /** Returns `unchosen` if the digest that the post edits has been pruned. */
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

/** Thread replies are sent alone, as are messages that are partly sent, too large or suspect. */
function isPackable(message: QueuedMessage<CardJob>): boolean {
  const { kind, alertRef, mention, threadKey, progress, shrinks } = message;
  // Hookline's own alerts and fallbacks come in storms too.
  const isPost = kind === 'post' || alertRef !== undefined || mention !== undefined;
  return isPost && !threadKey && !progress && shrinks === 0 && !isSuspect(message);
}

/** Ends the digest before a message that cannot be rendered. That message later fails by itself. */
function stopAtFaultyMessage(error: unknown): Step {
  if (classifyError(error) === 'fail') return 'stop';
  throw error;
}
