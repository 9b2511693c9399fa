import type { Hook } from '../model/hook.js';
import { isCardJob } from '../model/job.js';
import { directAddressOf } from '../model/lane.js';
import { SECOND } from '../runtime/clock.js';
import { messageOf } from '../runtime/errors.js';
import { StoreUnavailable } from '../store/database/database.js';
import type { Head } from '../store/queue/heads.js';
import type { QueuedMessage } from '../store/queue/queue.js';
import type { Outcome } from '../store/queue/settlement.js';
import { GCC_SERVICE_URL } from '../teams/service-urls.js';
import { planRetry } from './backoff.js';
import { classifyError } from './classify-error.js';
import { CrashGuard } from './crash-guard.js';
import { ChatRefused, type Destination } from './destinations/destination.js';
import type { Destinations } from './destinations/destinations.js';
import type { DigestSender } from './digests/digest-sender.js';
import { fallBack } from './fall-back.js';
import { deliverJob } from './handlers/handlers.js';
import type { HandlerParts } from './handlers/job-context.js';
import { noteTrouble } from './note-trouble.js';
import { dueHeads, hasWaitedLong, inTurns, isStorm } from './order.js';
import { RateLimited, type Pacer } from './pacing/pacer.js';
import type { Schedule, SendContext, SendResult } from './send-context.js';
import type { HeldLane, Next } from './worker.js';

/** Each time that Teams finds a message too large, its parts are halved. */
const MAX_SHRINKS = 3;
const CARD_NOT_STORED = 'It was posted, but its card could not be stored, so it cannot be edited.';

interface DispatcherOptions extends HandlerParts {
  destinations: Destinations;
  pacer: Pacer;
  digests: DigestSender;
  strictOrder: boolean;
}

/** Delivers what is next in a lane, and records what became of it. */
export class Dispatcher {
  /** The sends that could not be recorded, by lane. A lane sends nothing else until its send is recorded. */
  private readonly unrecorded = new Map<string, SendResult>();

  constructor(private readonly options: DispatcherOptions) {}

  async deliverNext(held: HeldLane): Promise<Next> {
    const result = this.unrecorded.get(held.lane) ?? (await this.sendNext(held));
    if (result.settled) {
      this.unrecorded.set(held.lane, result);
      await this.record(result.settled, held);
      this.unrecorded.delete(held.lane);
    }
    return result.resumeAt === undefined ? 'more' : { resumeAt: result.resumeAt };
  }

  private async sendNext(held: HeldLane): Promise<SendResult> {
    const { lane, persist } = held;
    const { store, destinations, pacer, strictOrder, clock } = this.options;
    const heads = dueHeads(await store.queue.heads(lane), clock.now(), strictOrder);
    if ('resumeAt' in heads) return heads;

    let [head] = heads;
    try {
      // All of a lane's hooks have one destination.
      let hook = await this.hookOf(head);
      const destination = await destinations.of(held, hook, head.urgent);
      const sends = await store.budgets.read(destination.budget.id);
      // After a wait for the rate limit, start again: a different message may be next by then.
      if (!head.urgent && (await pacer.waitsFor(destination.budget, sends))) return {};

      const schedule = this.scheduleOf(heads, destination, sends);
      head = schedule.heads[0] ?? head;
      if (head !== heads[0]) hook = await this.hookOf(head);
      const guard = new CrashGuard(store.queue, held.followsCrash(), persist);
      return await this.send(head, hook, { lane, schedule, destination, guard, persist });
    } catch (error) {
      if (error instanceof RateLimited) return { resumeAt: error.readyAt };
      if (classifyError(error) === 'interrupted') throw error;
      const [message] = await persist(() => store.queue.load([head.seq]));
      if (message) await this.handleFailure(message, error, held);
      return {};
    }
  }

  private scheduleOf(heads: Head[], { budget }: Destination, sends: number[]): Schedule {
    const now = this.options.clock.now();
    const depth = heads.reduce((sum, { backlog }) => sum + backlog, 0);
    const storm = isStorm(depth, budget, sends, now);
    const takesTurns = !this.options.strictOrder && (storm || hasWaitedLong(heads, now));
    return { heads: takesTurns ? inTurns(heads, now) : heads, depth, takesTurns, isStorm: storm };
  }

  private async send(
    head: Head,
    hook: Hook | undefined,
    context: SendContext,
  ): Promise<SendResult> {
    const { store, digests } = this.options;
    const [message] = await store.queue.load([head.seq]);
    if (!message) return {};
    const result = hook?.rules.digest ? await digests.send(message, hook, context) : undefined;
    if (result) return result;
    const outcome = await deliverJob(message, { ...this.options, ...context, hook });
    return { settled: { messages: [message], outcome } };
  }

  private async record(
    { messages, outcome }: NonNullable<SendResult['settled']>,
    { lane, persist }: HeldLane,
  ): Promise<void> {
    const { store, metrics, clock, log } = this.options;
    const hookIds = messages.map(({ hookId }) => hookId);
    const settle = (as: Outcome): Promise<void> =>
      persist(() => store.write(hookIds, (tx) => tx.settle(messages, as)));
    try {
      await settle(outcome);
    } catch (err) {
      if (err instanceof StoreUnavailable) throw err;
      // Teams has the messages, so they must leave the queue even if the database refuses their cards.
      log.error({ err, lane }, 'A posted card could not be stored');
      const bare = { ...outcome, cards: [], digest: undefined, note: CARD_NOT_STORED };
      await settle(bare);
    }
    for (const { createdAt } of messages)
      metrics.deliverySeconds.observe(Math.max(0, clock.now() - createdAt) / SECOND);
  }

  private async handleFailure(
    message: QueuedMessage,
    error: unknown,
    { lane, persist }: HeldLane,
  ): Promise<void> {
    const { store, metrics, clock, log } = this.options;
    const reason = messageOf(error);
    const kind = classifyError(error);
    const fields = { messageId: message.id, hookId: message.hookId, reason };

    if (kind === 'shrink' && message.shrinks < MAX_SHRINKS)
      return persist(() => store.queue.shrink(message));
    if (kind === 'move') {
      const conversationId = directAddressOf(lane)?.memberOf ?? lane;
      await persist(() => store.directory.moveService(conversationId, GCC_SERVICE_URL));
    }
    const retry = planRetry(error, message, clock.now());
    if (retry) {
      log.warn(fields, 'A message will be tried again');
      metrics.failures.inc({ kind: 'retried' });
      return persist(() => store.queue.postpone(message, retry));
    }
    const address = directAddressOf(lane);
    if (error instanceof ChatRefused && address && isCardJob(message))
      return persist(() =>
        store.write([message.hookId], (tx) => fallBack(tx, message, address, reason)),
      );
    log.error(fields, 'A message failed');
    metrics.failures.inc({ kind: 'permanent' });
    if (kind === 'gone') await persist(() => store.directory.setConversationGone(lane, reason));
    await persist(() =>
      store.write([message.hookId], async (tx) => {
        await tx.settle([message], { status: 'failed', error: reason });
        if (message.hookId)
          await noteTrouble(tx, message.hookId, { failedSince: Math.floor(tx.now) });
      }),
    );
  }

  private async hookOf({ hookId }: Head): Promise<Hook | undefined> {
    return hookId ? this.options.store.hooks.get(hookId) : undefined;
  }
}
