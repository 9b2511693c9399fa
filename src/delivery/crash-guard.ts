import type { RetryWrite } from '../store/database/retry-write.js';
import type { Queue, QueuedMessage } from '../store/queue/queue.js';

/** A message fails after this many crashes. A lane's first crash is not counted: it starts the counting. */
const MAX_INTERRUPTIONS = 2;

/**
 * Fails a message that crashes the process each time that it is rendered. Counting attempts costs
 * two writes, so the guard counts only after a process has died while holding the lane.
 */
export class CrashGuard {
  constructor(
    private readonly queue: Queue,
    readonly isWatching: boolean,
    private readonly persist: RetryWrite,
  ) {}

  async draw<Result>(message: QueuedMessage, work: () => Promise<Result>): Promise<Result> {
    const { seq, interruptions } = message;
    if (interruptions >= MAX_INTERRUPTIONS)
      throw new Error(`Hookline stopped ${interruptions + 1} times while drawing this message.`);
    if (!this.isWatching && interruptions === 0) return work();

    // Both writes are retried, because a count that is left raised would look like a crash.
    await this.persist(() => this.queue.setInterruptions(seq, interruptions + 1));
    return work().finally(() => this.persist(() => this.queue.setInterruptions(seq, 0)));
  }
}
