import type { Answer, Outbound } from '../net/outbound.js';
import { messageOf } from '../runtime/errors.js';
import { retryingWrites } from '../store/database/retry-write.js';
import type { BotToken } from '../teams/bot-token.js';
import { Connector, type Pace } from '../teams/connector.js';
import { NoAnswer } from '../teams/refusal.js';
import type { ServiceUrlCheck } from '../teams/service-urls.js';
import { explainRefusedCredentials } from '../teams/sign-in-fixes.js';
import type { Core } from './core.js';
import { Destinations } from './destinations/destinations.js';
import { DigestSender } from './digests/digest-sender.js';
import { Dispatcher } from './dispatcher.js';
import { Lease } from './lease.js';
import { Pacer } from './pacing/pacer.js';
import { teamsBudgets } from './pacing/rates.js';
import { Replies } from './replies.js';
import { Worker } from './worker.js';

interface DeliveryOptions extends Core {
  bot: { appId: string; token: BotToken; isTrusted: ServiceUrlCheck };
  outbound: Outbound;
  buttonLifetime: number;
  strictOrder: boolean;
  isBusy: () => boolean;
}

/** Everything that sends to Teams, sharing one pacer. */
export interface Delivery {
  /** For calls that a person is waiting for. They are paced ahead of the outbox's calls. */
  connector: Connector;
  replies: Replies;
  worker: Worker;
  lease: Lease;
  pacer: Pacer;
}

export function createDelivery(options: DeliveryOptions): Delivery {
  const { store, renderer, bot, metrics, clock } = options;
  const outbound: Outbound = async (call): Promise<Answer> => {
    const answer = await options.outbound(call).catch((cause: unknown) => {
      throw new NoAnswer(messageOf(cause), { cause });
    });
    if (answer.status === 429) metrics.throttles.inc({ by: '429' });
    return answer;
  };
  const pacer = new Pacer(store.budgets, clock, () => metrics.throttles.inc({ by: 'pacing' }));
  const pace: Pace = (cost, send) => pacer.pace(teamsBudgets(cost), true, send);
  const onSignIn = (error?: unknown): void =>
    store.signIn.note(error === undefined ? undefined : explainRefusedCredentials(error));
  const connector = new Connector({ ...bot, outbound, pace, onSignIn });

  const dispatcher = new Dispatcher({
    ...options,
    destinations: new Destinations({ ...options, connector, outbound, pacer }),
    pacer,
    digests: new DigestSender(store, renderer, clock, options.isBusy),
  });
  const lease = new Lease(store.replicas, clock);
  const worker = new Worker({
    ...options,
    lease,
    deliverNext: (held) => dispatcher.deliverNext(held),
  });
  const replies = new Replies(connector, store, retryingWrites(options));
  return { connector, replies, worker, lease, pacer };
}
