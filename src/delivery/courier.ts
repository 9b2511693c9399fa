import { cardMessage, type Message } from '../cards/card.js';
import type { Clock } from '../clock.js';
import { messageOf } from '../errors.js';
import { readPost } from '../formats/read-post.js';
import type { Log } from '../log.js';
import type { Place } from '../store/directory.js';
import type { Progress, QueuedMessage } from '../store/queue.js';
import type { Store } from '../store/store.js';
import type { Connector } from '../teams/connector.js';
import { nextAttemptAt, RETRY_HORIZON } from './backoff.js';
import { judge, Undeliverable } from './verdict.js';
import { persist, type Next, type Shift } from './worker.js';

interface CourierOptions {
  store: Store;
  connector: Connector;
  clock: Clock;
  log: Log;
}

/** Delivers the message at the head of a lane, and records what became of it. */
export class Courier {
  constructor(private readonly options: CourierOptions) {}

  async deliverNext(shift: Shift): Promise<Next> {
    const { store, clock } = this.options;
    const message = await store.queue.head(shift.lane);
    if (!message) return { resumeAt: clock.now() };
    try {
      const place = await store.directory.place(shift.lane);
      if (!place || place.goneReason)
        throw new Undeliverable(place?.goneReason ?? 'Unknown channel.');
      await this.send(message, place);
    } catch (error) {
      return this.handleFailure(message, error, shift);
    }
    await persist(() => store.queue.settle([message]), shift, clock);
    return 'more';
  }

  private async send(message: QueuedMessage, place: Place): Promise<void> {
    const { store, connector } = this.options;
    const parts = await this.partsOf(message);
    const chatId = place.kind === 'team' ? undefined : place.id;
    const progress: Progress = message.progress ?? {
      threadId: message.threadId ?? chatId,
      activityIds: [],
      sent: 0,
    };
    for (const part of parts.slice(progress.sent)) {
      const sent = progress.threadId
        ? await connector.send(place, progress.threadId, part)
        : await connector.startThread(place, place.id, part);
      progress.threadId = sent.threadId;
      progress.activityIds[progress.sent++] = sent.activityId;
      if (progress.sent < parts.length) await store.queue.saveProgress(message.id, progress);
    }
  }

  private async partsOf({ kind, payload, hookId }: QueuedMessage): Promise<Message[]> {
    if (kind === 'reply') return [JSON.parse(payload) as Message];
    const hook = hookId ? await this.options.store.hooks.get(hookId) : undefined;
    const post = readPost(JSON.parse(payload));
    return post
      .draw({ sender: hook?.name, warn: () => undefined })
      .map((card) => cardMessage(card, post.summary));
  }

  private async handleFailure(message: QueuedMessage, error: unknown, shift: Shift): Promise<Next> {
    const { store, clock, log } = this.options;
    const now = clock.now();
    const reason = messageOf(error);
    const verdict = judge(error);
    const fields = { messageId: message.id, hookId: message.hookId, reason };

    if (verdict === 'retry' && now - (message.failingSince ?? now) < RETRY_HORIZON) {
      log.warn(fields, 'A message will be tried again');
      await store.queue.postpone(message, reason);
      return { resumeAt: nextAttemptAt(error, message.attempts, now) };
    }
    log.error(fields, 'A message failed');
    if (verdict === 'gone') await store.directory.setConversationGone(shift.lane, reason);
    await store.queue.settle([message], reason);
    return 'more';
  }
}
