import { SECOND, type Clock } from '../../runtime/clock.js';
import { MAX_LANE_DELAY } from '../order.js';

const MAX_ENTRIES = 100;
/** The pause between digests that are not full. This pace never exhausts the hourly limit. */
export const SUSTAINED_PACE = 2.1 * SECOND;
/** After this many refusals, bisection has found no faulty entry, so Teams must refuse all digests. */
const GIVE_UP_AFTER = 9;
/** After giving up on digests, the lane tries one again on every nth send. */
const TRY_AGAIN_EVERY = 5;

/** The state of a lane whose messages arrive faster than Teams allows them to be sent one by one. */
export class Storm {
  /** How many messages to consider for the next digest. */
  lookAhead = MAX_ENTRIES;
  private prolongedAt: number;
  private gatheringSince = -Infinity;
  /** The messages of the last refused digest, one of which is at fault. */
  private suspects = new Set<number>();
  private refusals = 0;
  private sendsSinceRefusal = 0;

  constructor(private readonly clock: Clock) {
    this.prolongedAt = clock.monotonic();
  }

  get isOver(): boolean {
    return this.clock.monotonic() - this.prolongedAt >= MAX_LANE_DELAY;
  }

  /** Returns the wall-clock time until which to wait for a fuller digest, if the lane should wait. */
  gathersUntil(depth: number): number | undefined {
    const wait = Math.ceil(this.gatheringSince + SUSTAINED_PACE - this.clock.monotonic());
    return depth < MAX_ENTRIES && wait > 0 ? this.clock.now() + wait : undefined;
  }

  /** Picks the messages for the next digest. After a refusal, it bisects to find the faulty one. */
  narrow(upcoming: number[]): number[] {
    if (this.refusals >= GIVE_UP_AFTER && ++this.sendsSinceRefusal < TRY_AGAIN_EVERY)
      return upcoming.slice(0, 1);
    const suspects = upcoming.filter((seq) => this.suspects.has(seq));
    const middle = suspects[Math.ceil(suspects.length / 2) - 1];
    return middle === undefined ? upcoming : upcoming.slice(0, upcoming.indexOf(middle) + 1);
  }

  /** Records a sent digest. One with more than four entries prolongs the storm. */
  noteSent(entries: number, waiting: number, filledBy: number | undefined): void {
    if (entries >= waiting) this.gatheringSince = this.clock.monotonic();
    if (entries > 4) this.prolongedAt = this.clock.monotonic();
    // Loading far more than fits would cost more than sending it.
    const enough = filledBy === undefined ? this.lookAhead * 2 : Math.ceil(filledBy * 1.25) + 2;
    this.lookAhead = Math.min(MAX_ENTRIES, enough);
    this.refusals = 0;
  }

  noteRefused(seqs: number[]): void {
    this.suspects = new Set(seqs);
    this.prolongedAt = this.clock.monotonic();
    this.refusals++;
    this.sendsSinceRefusal = 0;
  }

  noteTooLarge(entries: number): void {
    this.lookAhead = Math.max(2, Math.ceil(entries / 2));
  }
}
