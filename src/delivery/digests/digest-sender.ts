import { cardMessage } from '../../cards/card.js';
import { summaryOf } from '../../cards/summary.js';
import type { Hook } from '../../model/hook.js';
import { isCardJob } from '../../model/job.js';
import type { Renderer } from '../../rendering/renderer.js';
import type { Clock } from '../../runtime/clock.js';
import type { Digest } from '../../store/cards/digests.js';
import type { QueuedMessage } from '../../store/queue/queue.js';
import type { Outcome } from '../../store/queue/settlement.js';
import type { Store } from '../../store/store.js';
import { classifyError } from '../classify-error.js';
import { ignoreDeleted, type Destination } from '../destinations/destination.js';
import { keyedCard } from '../keyed-card.js';
import { isSuspect } from '../order.js';
import { cardOf, type PendingPost } from '../pending-post.js';
import { isSamePost, publish } from '../publish.js';
import type { Schedule, SendContext, SendResult } from '../send-context.js';
import { threadNote } from '../thread-note.js';
import { DigestPlanner } from './digest-plan.js';
import { Storm, SUSTAINED_PACE } from './storm.js';
import { upcoming } from './upcoming.js';

/** Sends many messages as one when a channel cannot keep up, and edits such digests afterwards. */
export class DigestSender {
  private readonly storms = new Map<string, Storm>();

  constructor(
    private readonly store: Store,
    private readonly renderer: Renderer,
    private readonly clock: Clock,
    private readonly isBusy: () => boolean,
  ) {}

  /** Sends or edits one digest. Returns undefined if the caller should send `head` by itself. */
  async send(
    head: QueuedMessage,
    hook: Hook,
    { lane, schedule, destination, guard }: SendContext,
  ): Promise<SendResult | undefined> {
    if (isSuspect(head)) return undefined;
    // An urgent message is never packed with others, though it may edit an existing digest.
    const storm = head.urgent ? undefined : this.stormIn(lane, schedule);
    const card =
      !storm && isCardJob(head)
        ? await keyedCard(head, hook, this.store, this.renderer)
        : undefined;
    if (!storm && !card?.digestId) return undefined;

    const { depth } = schedule;
    const resumeAt = storm?.gathersUntil(depth);
    if (resumeAt !== undefined) return { resumeAt };

    const { store, renderer } = this;
    const candidates = storm
      ? await store.queue.load(storm.narrow(await upcoming(store.queue, schedule, storm.lookAhead)))
      : [head];
    const planner = new DigestPlanner(candidates, {
      store,
      renderer,
      guard,
      size: destination.size,
    });
    const { skipped, packed, digest, filledBy } = await planner.plan();
    // One outcome is recorded at a time. The next plan finds the remaining messages again.
    for (const [outcome, messages] of skipped) return { settled: { messages, outcome } };
    if (!digest || !isNonEmpty(packed) || digest.entries.length < 2) return undefined;

    const messages = packed.map(({ message }) => message);
    try {
      const outcome = await this.publish(digest, packed, destination);
      storm?.noteSent(packed.length, depth, filledBy);
      // A busy process slows down in favour of intake. Teams' hourly limit sustains no more anyway.
      const yields = filledBy !== undefined && this.isBusy();
      return {
        settled: { messages, outcome },
        resumeAt: yields ? this.clock.now() + SUSTAINED_PACE : undefined,
      };
    } catch (error) {
      const kind = classifyError(error);
      if (kind !== 'fail' && kind !== 'shrink' && kind !== 'retry-briefly') throw error;
      if (!storm || packed.length === 1) return undefined;
      if (kind === 'shrink' && packed.length > 2) storm.noteTooLarge(packed.length);
      else storm.noteRefused(messages.map(({ seq }) => seq));
      return {};
    }
  }

  private async publish(
    digest: Digest,
    packed: [PendingPost, ...PendingPost[]],
    destination: Destination,
  ): Promise<Outcome> {
    const entries = digest.entries.map(({ elements }) => elements);
    const mentions = await destination.mentionsOf(digest.mentioned ?? []);
    const card = await this.renderer.digest(packed[0].hook, digest.sender, entries, mentions);
    const summary = summaryOf(`${entries.length} messages from ${digest.sender}`);
    const { threadId, activityIds } = await publish(destination, {
      parts: [cardMessage(card, summary)],
      locations: [digest.location],
      progress: null,
      saveProgress: () => Promise.resolve(),
    });

    const isEdit = isSamePost({ activityIds }, digest.location);
    const note = isEdit ? await threadNote(packed, destination) : undefined;
    if (note) await destination.post(note, threadId).catch(ignoreDeleted);
    // An entry has no Teams message of its own. If an edit outgrows the digest, it becomes a reply there.
    const cards = packed
      .filter(({ message }) => message.key !== undefined)
      .map((pending) => ({
        ...cardOf(pending, { threadId, activityIds: [] }),
        digestId: digest.id,
      }));
    return {
      status: 'delivered',
      shownAs: 'digest',
      cards,
      digest: cards.length > 0 ? { ...digest, location: { threadId, activityIds } } : undefined,
    };
  }

  private stormIn(lane: string, { isStorm }: Schedule): Storm | undefined {
    if (this.storms.get(lane)?.isOver) this.storms.delete(lane);
    if (isStorm && !this.storms.has(lane)) this.storms.set(lane, new Storm(this.clock));
    return this.storms.get(lane);
  }
}

function isNonEmpty<Item>(items: Item[]): items is [Item, ...Item[]] {
  return items.length > 0;
}
