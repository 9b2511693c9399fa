import { cardMessage } from '../cards/card.js';
import { digestCard } from '../cards/digest.js';
import { summaryOf } from '../cards/summary.js';
import { SECOND, type Clock } from '../clock.js';
import type { Digest } from '../store/digests.js';
import type { Outcome, QueuedMessage } from '../store/queue.js';
import type { Store } from '../store/store.js';
import { ignoreVanished, type Destination } from './destination.js';
import { DigestPlanner } from './digest-plan.js';
import { cardOf, resolutionNote, type Draft, type Drafter } from './draft.js';
import { timeToSend } from './rates.js';
import { isSamePost, show } from './show.js';
import { judge } from './verdict.js';

/** A backlog that would take longer than this to send is a storm. */
const STORM_BACKLOG = 30 * SECOND;
/** One more than the most that any destination takes in that time. */
const ENOUGH_TO_TELL = 61;
const MAX_ENTRIES = 100;
/** Between digests that are not full. At this pace a storm never exhausts the hourly limit. */
const GATHERING_TIME = 2.1 * SECOND;

/** Messages that have been dealt with, and what to record of them. */
export interface Round {
  messages: QueuedMessage[];
  outcome: Outcome;
  /** When more will have gathered. */
  resumeAt?: number;
}

interface Storm {
  until: number;
  gatherUntil: number;
  /** Halved whenever a digest is refused, until the entry at fault goes alone. */
  maxEntries: number;
}

/** Sends many messages as one when a channel cannot keep up, and edits such digests afterwards. */
export class DigestSender {
  private readonly storms = new Map<string, Storm>();

  constructor(
    private readonly store: Store,
    private readonly drafter: Drafter,
    private readonly clock: Clock,
  ) {}

  /** Undefined when the head of the lane should go alone. */
  async send(
    lane: string,
    head: QueuedMessage,
    destination: Destination,
  ): Promise<Round | undefined> {
    const storm = await this.stormIn(lane, destination);
    if (!storm && !(await this.editsDigest(head))) return undefined;

    if (storm && (await this.isGathering(lane, storm)))
      return { messages: [], outcome: {}, resumeAt: storm.gatherUntil };

    const upcoming = await this.store.queue.upcoming(lane, storm?.maxEntries ?? 1);
    const { superseded, packed, digest } = await new DigestPlanner(
      this.store,
      this.drafter,
      destination.size,
    ).planFor(upcoming);
    if (superseded.length > 0) return { messages: superseded, outcome: { shownAs: 'superseded' } };
    if (!digest || packed.length === 0 || digest.entries.length < 2) return undefined;

    try {
      const outcome = await this.show(digest, packed, destination);
      if (storm) this.prolong(storm, packed.length, upcoming.length);
      return { messages: packed.map(({ message }) => message), outcome };
    } catch (error) {
      if (judge(error) !== 'fail' && judge(error) !== 'shrink') throw error;
      if (!storm || packed.length === 1) return undefined;
      storm.maxEntries = Math.ceil(packed.length / 2);
      return { messages: [], outcome: {} };
    }
  }

  private async show(digest: Digest, packed: Draft[], destination: Destination): Promise<Outcome> {
    const card = digestCard(
      digest.sender,
      digest.entries.map(({ elements }) => elements),
    );
    const summary = summaryOf(`${digest.entries.length} messages from ${digest.sender}`);
    const showing = {
      parts: [cardMessage(card, summary)],
      places: [digest.placement],
      progress: null,
    };
    const { threadId, activityIds } = await show(destination, {
      ...showing,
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

  private async stormIn(lane: string, { budget }: Destination): Promise<Storm | undefined> {
    const now = this.clock.now();
    const known = this.storms.get(lane);
    if (known && known.until > now) return known;
    this.storms.delete(lane);

    const depth = await this.store.queue.depth(lane, ENOUGH_TO_TELL);
    if (
      depth < 2 ||
      timeToSend(budget, await this.store.budgets.read(budget.id), depth, now) < STORM_BACKLOG
    )
      return undefined;
    const storm = { until: now + STORM_BACKLOG, gatherUntil: 0, maxEntries: MAX_ENTRIES };
    this.storms.set(lane, storm);
    return storm;
  }

  /** A storm lasts for as long as more gathers than could have been sent one by one. */
  private prolong(storm: Storm, entries: number, waiting: number): void {
    const tookAll = entries === waiting && waiting < storm.maxEntries;
    if (tookAll) storm.gatherUntil = this.clock.now() + GATHERING_TIME;
    if (entries > 4) storm.until = this.clock.now() + STORM_BACKLOG;
    storm.maxEntries = Math.min(MAX_ENTRIES, storm.maxEntries * 2);
  }

  private async isGathering(lane: string, { gatherUntil }: Storm): Promise<boolean> {
    return (
      gatherUntil > this.clock.now() &&
      (await this.store.queue.depth(lane, MAX_ENTRIES)) < MAX_ENTRIES
    );
  }

  private async editsDigest({ hookId, key }: QueuedMessage): Promise<boolean> {
    return Boolean(hookId && (await this.store.cards.find(hookId, 'key', key))?.digestId);
  }
}
