import type { Clock } from '../clock.js';
import { messageOf } from '../errors.js';
import type { Log } from '../log.js';
import { persist } from '../store/persist.js';
import type { Outcome, QueuedMessage } from '../store/queue.js';
import type { Store } from '../store/store.js';
import { GCC_SERVICE_URL } from '../teams/service-urls.js';
import { nextAttemptAt, RETRY_HORIZON } from './backoff.js';
import type { Destinations } from './destinations.js';
import { NotYet } from './pacer.js';
import type { PostSender } from './post-sender.js';
import { judge } from './verdict.js';
import type { Next, Shift } from './worker.js';

/** Down to an eighth of the limit. */
const MAX_SHRINKS = 3;

interface CourierOptions {
  store: Store;
  destinations: Destinations;
  sender: PostSender;
  clock: Clock;
  log: Log;
}

/** Delivers the message at the head of a lane, and records what became of it. */
export class Courier {
  constructor(private readonly options: CourierOptions) {}

  async deliverNext(shift: Shift): Promise<Next> {
    const { store, destinations, sender, clock } = this.options;
    const message = await store.queue.head(shift.lane);
    if (!message) return { resumeAt: clock.now() };
    if (message.retryAt && message.retryAt > clock.now()) return { resumeAt: message.retryAt };

    const hook = message.hookId ? await store.hooks.get(message.hookId) : undefined;
    let outcome: Outcome;
    try {
      outcome = await sender.send(
        message,
        hook,
        await destinations.of(shift, hook, message.urgent),
      );
    } catch (error) {
      return error instanceof NotYet
        ? { resumeAt: error.readyAt }
        : this.handleFailure(message, error, shift);
    }
    await persist(() => store.queue.settle([message], outcome), shift.isOn, clock);
    return 'more';
  }

  private async handleFailure(
    message: QueuedMessage,
    error: unknown,
    { lane }: Shift,
  ): Promise<Next> {
    const { store, clock, log } = this.options;
    const now = clock.now();
    const reason = messageOf(error);
    const verdict = judge(error);
    const fields = { messageId: message.id, hookId: message.hookId, reason };

    if (verdict === 'shrink' && message.shrinks < MAX_SHRINKS) {
      await store.queue.shrink(message.id);
      return 'more';
    }
    if (verdict === 'move') await store.directory.moveService(lane, GCC_SERVICE_URL);
    if (
      (verdict === 'retry' || verdict === 'move') &&
      now - (message.failingSince ?? now) < RETRY_HORIZON
    ) {
      const retryAt = Math.ceil(nextAttemptAt(error, message.attempts, now));
      log.warn(fields, 'A message will be tried again');
      await store.queue.postpone(message, reason, retryAt);
      return { resumeAt: retryAt };
    }
    log.error(fields, 'A message failed');
    if (verdict === 'gone') await store.directory.setConversationGone(lane, reason);
    await store.queue.settle([message], { error: reason });
    return 'more';
  }
}
