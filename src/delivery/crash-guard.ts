import type { Queue, QueuedMessage } from '../store/queue/queue.js';

/** Beside the first crash, which only shows that the lane is to be watched. */
const MAX_INTERRUPTIONS = 2;

/**
 * Ends a message that kills the process each time that it is drawn. The claim on a lane is the
 * record of an attempt: once a process has died holding one, each message gets a record of its own.
 */
export class CrashGuard {
  constructor(
    private readonly queue: Queue,
    readonly isWatching: boolean,
  ) {}

  async draw<Result>(message: QueuedMessage, work: () => Promise<Result>): Promise<Result> {
    const { seq, interruptions } = message;
    if (interruptions >= MAX_INTERRUPTIONS)
      throw new Error(`Hookline stopped ${interruptions + 1} times while drawing this message.`);
    if (!this.isWatching && interruptions === 0) return work();

    await this.queue.setInterruptions(seq, interruptions + 1);
    return work().finally(() => this.queue.setInterruptions(seq, 0));
  }
}
