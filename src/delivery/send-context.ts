import type { RetryWrite } from '../store/database/retry-write.js';
import type { Head } from '../store/queue/heads.js';
import type { QueuedMessage } from '../store/queue/queue.js';
import type { Outcome } from '../store/queue/settlement.js';
import type { CrashGuard } from './crash-guard.js';
import type { Destination } from './destinations/destination.js';

/** The next message of each hook in a lane, in the order in which the hooks are served. */
export interface Schedule {
  heads: Head[];
  /** How many messages wait. A backlog larger than one digest may not be counted in full. */
  depth: number;
  takesTurns: boolean;
  /** True if the waiting messages would take too long to send one by one. */
  isStorm: boolean;
}

/** What is needed for one attempt to send a lane's next message or digest. */
export interface SendContext {
  lane: string;
  schedule: Schedule;
  destination: Destination;
  guard: CrashGuard;
  /** Retries a write through a database outage. See `HeldLane.persist`. */
  persist: RetryWrite;
}

/** The result of one attempt. It is empty if nothing was sent and the lane can go on. */
export interface SendResult {
  /** The messages that leave the queue, and what to record about them. */
  settled?: { messages: QueuedMessage[]; outcome: Outcome };
  /** The lane has nothing to do before this time. */
  resumeAt?: number;
}
