import type { RetryWrite } from '../store/database/retry-write.js';
import type { Head } from '../store/queue/heads.js';
import type { QueuedMessage } from '../store/queue/queue.js';
import type { Outcome } from '../store/queue/settlement.js';
import type { CrashGuard } from './crash-guard.js';
import type { Destination } from './destinations/destination.js';

/** A lane's hooks in the order in which they are served. */
export interface Schedule {
  heads: Head[];
  /** How many messages wait, counted no further than makes a difference. */
  depth: number;
  takesTurns: boolean;
  /** More waits than could be sent one by one. */
  isStorm: boolean;
}

/** One chance to send in a lane. */
export interface SendContext {
  lane: string;
  schedule: Schedule;
  destination: Destination;
  guard: CrashGuard;
  /** As in `HeldLane`. */
  persist: RetryWrite;
}

/** The result of one chance to send. It is empty if nothing was sent and the lane can go on. */
export interface SendResult {
  /** The messages that leave the queue, and what to record about them. */
  settled?: { messages: QueuedMessage[]; outcome: Outcome };
  /** The lane has nothing to do before this time. */
  resumeAt?: number;
}
