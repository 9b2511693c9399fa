import type { AnswerWaiters } from '../actions/answer-waiters.js';
import { findAwaitedChannels } from '../hooks/declared.js';
import type { Hooks } from '../hooks/hooks.js';
import type { TimerRunner } from '../hooks/timer-runner.js';
import type { Host } from '../http/host.js';
import { MINUTE, SECOND, within } from '../runtime/clock.js';
import { Scheduler } from '../runtime/scheduler.js';
import { sealOldText } from '../store/keys/old-text.js';
import { prune, pruneRemovedHooks } from '../store/retention.js';
import type { Store } from '../store/store.js';
import { mountDoors } from './doors.js';
import { openFoundation } from './foundation.js';
import type { ServiceOptions } from './options.js';
import { createParts, type Parts } from './parts.js';
import { mountRoutes } from './routes.js';
import { stepAsideForNewerSchema } from './step-aside.js';
import { createTimerRunner } from './timers.js';

const FINISH_WITHIN = 10 * SECOND;

export interface Service {
  /** The base of hook URLs. */
  url: string;
  host: Host;
  hooks: Hooks;
  store: Store;
  waiters: AnswerWaiters;
  /** Resolves once no handler is running and nothing is queued. */
  idle(): Promise<void>;
  /** Finishes the requests and sends under way, then closes everything. */
  stop(): Promise<void>;
}

export async function startService(options: ServiceOptions): Promise<Service> {
  const parts = createParts(await openFoundation(options));
  mountRoutes(parts);
  mountDoors(parts);
  const timers = createTimerRunner(parts);
  const scheduler = scheduleJobs(parts, timers);
  stepAsideForNewerSchema(parts, scheduler);
  parts.worker.start();
  // A rekey must see every replica that has started. If this fails, the worker tries again.
  await parts.lease.renew().catch(() => undefined);

  const { url, host, hooks, store } = parts;
  let stopping: Promise<void> | undefined;
  return {
    url,
    host,
    hooks,
    store,
    waiters: parts.waiters,
    idle: () => idle(parts),
    stop: () => (stopping ??= stop(parts, scheduler, timers)),
  };
}

function scheduleJobs(
  { settings, store, vault, clicks, notices, heartbeats, channels, clock, log }: Parts,
  timers: TimerRunner,
): Scheduler {
  const scheduler = new Scheduler(clock, log);
  scheduler.every(SECOND / 2, 'look for due timers', (signal) => timers.poll(signal));
  scheduler.every(SECOND / 2, 'watch heartbeats', () => heartbeats.tick());
  scheduler.every(SECOND / 2, 'release what waits for an install', () =>
    store.awaitedChannels.release(),
  );
  scheduler.every(MINUTE, 'look for declared channels', () => findAwaitedChannels(store, channels));
  scheduler.every(
    2 * SECOND,
    'look for interrupted clicks',
    async () => void (await clicks.endOrphans()),
  );
  scheduler.every(2 * SECOND, 'look for failures to tell of', (signal) => notices.look(signal));
  scheduler.every(SECOND, 'record whether the bot can sign in', () => store.signIn.save());
  scheduler.every(SECOND, 'finish a retry or a discard', (signal) => store.backlogs.sweep(signal));
  scheduler.every(5 * SECOND, 'free what removed hooks held', (signal) =>
    pruneRemovedHooks(store.database.sql, store.quota.isDiskShort, clock, signal),
  );
  scheduler.every(5 * SECOND, 'seal old text', (signal) =>
    sealOldText(store.database, vault, signal),
  );
  scheduler.every(10 * MINUTE, 'prune old data', (signal) =>
    prune(store.database.sql, settings, clock, signal),
  );
  return scheduler;
}

async function idle({ background, store, clock }: Parts): Promise<void> {
  await background.settled();
  while (await store.lanes.haveWork()) await clock.sleep(10);
}

/** From the outside in, so that each part outlasts those that use it. */
async function stop(parts: Parts, scheduler: Scheduler, timers: TimerRunner): Promise<void> {
  const { host, background, caller, channels, renderer, worker, agent, pacer, lease, store, log } =
    parts;
  parts.fetcher.stop();
  parts.waiters.stop();
  await host.close();
  await within(FINISH_WITHIN, background.settled(), parts.clock);
  caller.stop();
  channels.stop();
  renderer.stop();
  const stopped = Promise.all([
    scheduler.stop().then(() => timers.settled()),
    within(SECOND, background.settled(), parts.clock).then(() => worker.stop()),
  ]);
  await within(FINISH_WITHIN, stopped, parts.clock);
  await agent.destroy();
  await stopped;
  await pacer.idle();
  await Promise.allSettled([parts.notices.saveRefusals(), store.signIn.save()]);
  await lease.surrender().catch((err: unknown) => log.warn({ err }, 'The lease is left to lapse'));
  await store.database.close();
}
