import type { Hook } from '../model/hook.js';
import { SECOND, type Clock } from '../runtime/clock.js';
import { messageOf } from '../runtime/errors.js';
import type { Log } from '../runtime/log.js';
import type { Metrics } from '../runtime/metrics.js';
import { persist } from '../store/database/retry-write.js';
import type { Head } from '../store/queue/heads.js';
import type { QueuedMessage } from '../store/queue/queue.js';
import type { Store } from '../store/store.js';
import { GCC_SERVICE_URL } from '../teams/service-urls.js';
import { retryAfter } from './backoff.js';
import { judge } from './classify-error.js';
import { CrashGuard } from './crash-guard.js';
import type { Destination } from './destinations/destination.js';
import type { Destinations } from './destinations/destinations.js';
import type { DigestSender } from './digests/digest-sender.js';
import { dueHeads, hasWaitedLong, inTurns, isStorm } from './order.js';
import { NotYet, type Pacer } from './pacing/pacer.js';
import type { PostSender } from './post-sender.js';
import type { Lineup, Round, Turn } from './send-context.js';
import type { Next, Shift } from './worker.js';

/** Down to an eighth of the limit. */
const MAX_SHRINKS = 3;

interface CourierOptions {
  store: Store;
  destinations: Destinations;
  pacer: Pacer;
  posts: PostSender;
  digests: DigestSender;
  strictOrder: boolean;
  metrics: Metrics;
  clock: Clock;
  log: Log;
}

/** Delivers what is next in a lane, and records what became of it. */
export class Courier {
  constructor(private readonly options: CourierOptions) {}

  async deliverNext(shift: Shift): Promise<Next> {
    const { store, destinations, pacer, strictOrder, clock } = this.options;
    const heads = dueHeads(await store.queue.heads(shift.lane), clock.now(), strictOrder);
    if ('resumeAt' in heads) return heads;

    let [head] = heads;
    try {
      // All of a lane's hooks have one destination.
      let hook = await this.hookOf(head);
      const destination = await destinations.of(shift, hook, head.urgent);
      const sends = await store.budgets.read(destination.budget.id);
      // The choice is made when there is room to send it: another may be next by then.
      if (!head.urgent && (await pacer.waitsFor(destination.budget, sends))) return 'more';

      const lineup = this.lineUp(heads, destination, sends);
      head = lineup.heads[0] ?? head;
      if (head !== heads[0]) hook = await this.hookOf(head);
      const guard = new CrashGuard(store.queue, shift.followsCrash());
      const round = await this.send(head, hook, { lane: shift.lane, lineup, destination, guard });
      return await this.record(round, shift);
    } catch (error) {
      if (error instanceof NotYet) return { resumeAt: error.readyAt };
      if (judge(error) === 'interrupted') throw error;
      const [message] = await store.queue.load([head.seq]);
      if (message) await this.handleFailure(message, error, shift);
      return 'more';
    }
  }

  private lineUp(heads: Head[], { budget }: Destination, sends: number[]): Lineup {
    const now = this.options.clock.now();
    const storm = isStorm(heads, budget, sends, now);
    const takesTurns = !this.options.strictOrder && (storm || hasWaitedLong(heads, now));
    return { heads: takesTurns ? inTurns(heads, now) : heads, takesTurns, isStorm: storm };
  }

  private async send(head: Head, hook: Hook | undefined, turn: Turn): Promise<Round> {
    const { store, posts, digests } = this.options;
    const [message] = await store.queue.load([head.seq]);
    if (!message) return { messages: [], outcome: {} };
    const mayPack = hook?.rules.digest && !message.urgent;
    const round = mayPack ? await digests.send(message, turn) : undefined;
    return round ?? { messages: [message], outcome: await posts.send(message, hook, turn) };
  }

  private async record({ messages, outcome, resumeAt }: Round, shift: Shift): Promise<Next> {
    const { store, metrics, clock } = this.options;
    const settle = (): Promise<void> => store.queue.settle(messages, outcome);
    if (messages.length > 0) await persist(settle, shift.isOn, clock);
    for (const { createdAt } of messages)
      metrics.deliverySeconds.observe(Math.max(0, clock.now() - createdAt) / SECOND);
    return resumeAt === undefined ? 'more' : { resumeAt };
  }

  private async handleFailure(message: QueuedMessage, error: unknown, shift: Shift): Promise<void> {
    const { store, metrics, clock, log } = this.options;
    const reason = messageOf(error);
    const verdict = judge(error);
    const fields = { messageId: message.id, hookId: message.hookId, reason };

    if (verdict === 'shrink' && message.shrinks < MAX_SHRINKS)
      return store.queue.shrink(message.id);
    if (verdict === 'move') await store.directory.moveService(shift.lane, GCC_SERVICE_URL);
    const retry = retryAfter(error, message, clock.now());
    if (retry) {
      log.warn(fields, 'A message will be tried again');
      metrics.failures.inc({ kind: 'retried' });
      return store.queue.postpone(message, retry);
    }
    log.error(fields, 'A message failed');
    metrics.failures.inc({ kind: 'permanent' });
    if (verdict === 'gone') await store.directory.setConversationGone(shift.lane, reason);
    await store.queue.settle([message], { error: reason });
  }

  private async hookOf({ hookId }: Head): Promise<Hook | undefined> {
    return hookId ? this.options.store.hooks.get(hookId) : undefined;
  }
}
