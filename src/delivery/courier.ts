import { SECOND, type Clock } from '../clock.js';
import { messageOf } from '../errors.js';
import type { Log } from '../log.js';
import type { Metrics } from '../metrics.js';
import { persist } from '../store/persist.js';
import type { QueuedMessage } from '../store/queue.js';
import type { Store } from '../store/store.js';
import { GCC_SERVICE_URL } from '../teams/service-urls.js';
import { nextAttemptAt, RETRY_HORIZON } from './backoff.js';
import type { Destinations } from './destinations.js';
import type { DigestSender, Round } from './digest-sender.js';
import { NotYet } from './pacer.js';
import type { PostSender } from './post-sender.js';
import { judge } from './verdict.js';
import type { Next, Shift } from './worker.js';

/** Down to an eighth of the limit. */
const MAX_SHRINKS = 3;

interface CourierOptions {
  store: Store;
  destinations: Destinations;
  posts: PostSender;
  digests: DigestSender;
  metrics: Metrics;
  clock: Clock;
  log: Log;
}

/** Delivers what is at the head of a lane, and records what became of it. */
export class Courier {
  constructor(private readonly options: CourierOptions) {}

  async deliverNext(shift: Shift): Promise<Next> {
    const { store, metrics, clock } = this.options;
    const head = await store.queue.head(shift.lane);
    if (!head) return { resumeAt: clock.now() };
    if (head.retryAt && head.retryAt > clock.now()) return { resumeAt: head.retryAt };

    let round: Round;
    try {
      round = await this.send(head, shift);
    } catch (error) {
      return error instanceof NotYet
        ? { resumeAt: error.readyAt }
        : this.handleFailure(head, error, shift);
    }
    const { messages, outcome, resumeAt } = round;
    if (messages.length > 0)
      await persist(() => store.queue.settle(messages, outcome), shift.isOn, clock);
    for (const { createdAt } of messages)
      metrics.deliverySeconds.observe((clock.now() - createdAt) / SECOND);
    return resumeAt === undefined ? 'more' : { resumeAt };
  }

  private async send(head: QueuedMessage, shift: Shift): Promise<Round> {
    const { store, destinations, posts, digests } = this.options;
    const hook = head.hookId ? await store.hooks.get(head.hookId) : undefined;
    const destination = await destinations.of(shift, hook, head.urgent);
    const round =
      hook?.rules.digest && !head.urgent
        ? await digests.send(shift.lane, head, destination)
        : undefined;
    return round ?? { messages: [head], outcome: await posts.send(head, hook, destination) };
  }

  private async handleFailure(
    message: QueuedMessage,
    error: unknown,
    { lane }: Shift,
  ): Promise<Next> {
    const { store, metrics, clock, log } = this.options;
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
      metrics.failures.inc({ kind: 'retried' });
      await store.queue.postpone(message, reason, retryAt);
      return { resumeAt: retryAt };
    }
    log.error(fields, 'A message failed');
    metrics.failures.inc({ kind: 'permanent' });
    if (verdict === 'gone') await store.directory.setConversationGone(lane, reason);
    await store.queue.settle([message], { error: reason });
    return 'more';
  }
}
