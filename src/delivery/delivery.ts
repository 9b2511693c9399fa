import type { Answer, Outbound } from '../net/outbound.js';
import type { Renderer } from '../rendering/renderer.js';
import type { Clock } from '../runtime/clock.js';
import { messageOf } from '../runtime/errors.js';
import { watchLoad } from '../runtime/load.js';
import type { Log } from '../runtime/log.js';
import type { Metrics } from '../runtime/metrics.js';
import { retryingWrites } from '../store/database/retry-write.js';
import type { Store } from '../store/store.js';
import type { BotToken } from '../teams/bot-token.js';
import { Connector, type Pace } from '../teams/connector.js';
import { NoAnswer } from '../teams/refusal.js';
import type { ServiceUrlCheck } from '../teams/service-urls.js';
import { explainRefusedCredentials } from '../teams/sign-in-fixes.js';
import { Destinations } from './destinations/destinations.js';
import { DigestSender } from './digests/digest-sender.js';
import { Dispatcher } from './dispatcher.js';
import { Lease } from './lease.js';
import { Pacer } from './pacing/pacer.js';
import { teamsBudgets } from './pacing/rates.js';
import { Replies } from './replies.js';
import { Worker } from './worker.js';

interface DeliveryOptions {
  store: Store;
  renderer: Renderer;
  bot: { appId: string; token: BotToken; isTrusted: ServiceUrlCheck };
  outbound: Outbound;
  buttonLifetime: number;
  strictOrder: boolean;
  isBusy?: () => boolean;
  metrics: Metrics;
  clock: Clock;
  log: Log;
}

/** Everything that sends to Teams, sharing one pacer. */
export interface Delivery {
  /** For calls made while a person waits. They go ahead of the outbox's. */
  connector: Connector;
  replies: Replies;
  worker: Worker;
  lease: Lease;
  pacer: Pacer;
}

export function createDelivery(options: DeliveryOptions): Delivery {
  const { store, renderer, bot, buttonLifetime, strictOrder, metrics, clock, log } = options;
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
    store,
    destinations: new Destinations({ store, connector, outbound, pacer, clock }),
    pacer,
    renderer,
    buttonLifetime,
    digests: new DigestSender(store, renderer, clock, options.isBusy ?? watchLoad()),
    strictOrder,
    metrics,
    clock,
    log,
  });
  const lease = new Lease(store.replicas, clock);
  const worker = new Worker({
    lanes: store.lanes,
    announcements: store.announcements,
    lease,
    deliverNext: (held) => dispatcher.deliverNext(held),
    clock,
    log,
  });
  const replies = new Replies(connector, store, retryingWrites(options));
  return { connector, replies, worker, lease, pacer };
}
