import { SECOND, type Clock } from '../../runtime/clock.js';
import { BEHIND } from '../order.js';

const MAX_ENTRIES = 100;
/** Between digests that are not full. At this pace a storm never exhausts the hourly limit. */
export const SUSTAINED_PACE = 2.1 * SECOND;
/** More refusals in a row than finding one entry takes: Teams refuses most entries, or digests. */
const GIVE_UP_AFTER = 9;
/** From then on, one send in this many tries a digest again. */
const TRY_AGAIN_EVERY = 5;

/** How one lane packs its digests while it cannot keep up. */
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
    this.prolongedAt = clock.now();
  }

  get isOver(): boolean {
    return !this.isWithin(BEHIND, this.prolongedAt);
  }

  /** Until when to wait for a fuller digest, if at all. */
  gathersUntil(depth: number): number | undefined {
    const isGathering = depth < MAX_ENTRIES && this.isWithin(SUSTAINED_PACE, this.gatheringSince);
    return isGathering ? this.gatheringSince + SUSTAINED_PACE : undefined;
  }

  /** Those of the upcoming messages to try next: all, or the first half of the suspects. */
  narrow(upcoming: number[]): number[] {
    if (this.refusals >= GIVE_UP_AFTER && ++this.sendsSinceRefusal < TRY_AGAIN_EVERY)
      return upcoming.slice(0, 1);
    const suspects = upcoming.filter((seq) => this.suspects.has(seq));
    const middle = suspects[Math.ceil(suspects.length / 2) - 1];
    return middle === undefined ? upcoming : upcoming.slice(0, upcoming.indexOf(middle) + 1);
  }

  /** A storm lasts for as long as more gathers than could have been sent one by one. */
  noteSent(entries: number, waiting: number, filledBy: number | undefined): void {
    if (entries >= waiting) this.gatheringSince = this.clock.now();
    if (entries > 4) this.prolongedAt = this.clock.now();
    // Loading far more than fits would cost more than sending it.
    const enough = filledBy === undefined ? this.lookAhead * 2 : Math.ceil(filledBy * 1.25) + 2;
    this.lookAhead = Math.min(MAX_ENTRIES, enough);
    this.refusals = 0;
  }

  noteRefused(seqs: number[]): void {
    this.suspects = new Set(seqs);
    this.prolongedAt = this.clock.now();
    this.refusals++;
    this.sendsSinceRefusal = 0;
  }

  noteTooMuch(entries: number): void {
    this.lookAhead = Math.max(2, Math.ceil(entries / 2));
  }

  /** False too for a time in the future, which a clock that was set back has left. */
  private isWithin(span: number, since: number): boolean {
    const passed = this.clock.now() - since;
    return passed >= 0 && passed < span;
  }
}
