import { cardMessage } from '../cards/card.js';
import { summaryOf } from '../cards/summary.js';
import type { Clock } from '../clock.js';
import type { Renderer } from '../rendering/renderer.js';
import type { Digest } from '../store/digests.js';
import type { Outcome, QueuedMessage } from '../store/queue.js';
import type { Store } from '../store/store.js';
import { ignoreVanished, type Destination } from './destination.js';
import { DigestPlanner } from './digest-plan.js';
import { cardOf, resolutionNote, type Draft } from './draft.js';
import { isSamePost, show } from './show.js';
import { Storm } from './storm.js';
import { upcoming, type Lineup } from './upcoming.js';
import { judge } from './verdict.js';

/** Messages that have been dealt with, and what to record of them. */
export interface Round {
  messages: QueuedMessage[];
  outcome: Outcome;
  /** When more will have gathered. */
  resumeAt?: number;
}

/** Sends many messages as one when a channel cannot keep up, and edits such digests afterwards. */
export class DigestSender {
  private readonly storms = new Map<string, Storm>();

  constructor(
    private readonly store: Store,
    private readonly renderer: Renderer,
    private readonly clock: Clock,
  ) {}

  /** Undefined when the head of the lane should go alone. */
  async send(
    lane: string,
    head: QueuedMessage,
    lineup: Lineup,
    destination: Destination,
  ): Promise<Round | undefined> {
    // It is settled alone whether a message is the cause of Teams' 500.
    if (head.serverErrors > 0) return undefined;
    const storm = this.stormIn(lane, lineup);
    if (!storm && !(await this.editsDigest(head))) return undefined;

    const depth = lineup.heads.reduce((sum, { backlog }) => sum + backlog, 0);
    const resumeAt = storm?.gathersUntil(depth);
    if (resumeAt !== undefined) return { messages: [], outcome: {}, resumeAt };

    const { queue } = this.store;
    const seqs = await upcoming(queue, lineup, storm?.maxEntries ?? 1);
    const planner = new DigestPlanner(this.store, this.renderer, destination.size);
    const { superseded, packed, digest } = await planner.planFor(
      await queue.load(storm?.narrow(seqs) ?? seqs),
    );
    if (superseded.length > 0) return { messages: superseded, outcome: { shownAs: 'superseded' } };
    if (!digest || !isFilled(packed) || digest.entries.length < 2) return undefined;

    const messages = packed.map(({ message }) => message);
    try {
      const outcome = await this.show(digest, packed, destination);
      storm?.noteSent(packed.length, depth);
      return { messages, outcome };
    } catch (error) {
      const verdict = judge(error);
      if (verdict !== 'fail' && verdict !== 'shrink' && verdict !== 'retry-briefly') throw error;
      if (!storm || packed.length === 1) return undefined;
      if (verdict === 'shrink' && packed.length > 2) storm.noteTooMuch(packed.length);
      else storm.noteRefused(messages.map(({ seq }) => seq));
      return { messages: [], outcome: {} };
    }
  }

  private async show(
    digest: Digest,
    packed: [Draft, ...Draft[]],
    destination: Destination,
  ): Promise<Outcome> {
    const entries = digest.entries.map(({ elements }) => elements);
    const card = await this.renderer.digest(packed[0].hook, digest.sender, entries);
    const summary = summaryOf(`${entries.length} messages from ${digest.sender}`);
    const { threadId, activityIds } = await show(destination, {
      parts: [cardMessage(card, summary)],
      places: [digest.placement],
      progress: null,
      saveProgress: () => Promise.resolve(),
    });

    const note = resolutionNote(packed);
    if (note && isSamePost({ activityIds }, digest.placement))
      await destination.post(note, threadId).catch(ignoreVanished);
    // With no activity of its own, a card that later outgrows the digest is posted in its thread.
    const cards = packed
      .filter(({ message }) => message.key !== null)
      .map((draft) => ({ ...cardOf(draft, { threadId, activityIds: [] }), digestId: digest.id }));
    return {
      shownAs: 'digest',
      cards,
      digest: cards.length > 0 ? { ...digest, placement: { threadId, activityIds } } : undefined,
    };
  }

  private stormIn(lane: string, { isStorm }: Lineup): Storm | undefined {
    if (this.storms.get(lane)?.isOver) this.storms.delete(lane);
    if (isStorm && !this.storms.has(lane)) this.storms.set(lane, new Storm(this.clock));
    return this.storms.get(lane);
  }

  private async editsDigest({ hookId, key }: QueuedMessage): Promise<boolean> {
    return Boolean(hookId && (await this.store.cards.find(hookId, 'key', key))?.digestId);
  }
}

function isFilled<Item>(items: Item[]): items is [Item, ...Item[]] {
  return items.length > 0;
}
