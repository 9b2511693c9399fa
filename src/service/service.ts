import type { AnswerWaiters } from '../actions/answer-waiters.js';
import type { Hooks } from '../hooks/hooks.js';
import type { Host } from '../http/host.js';
import { SECOND, within } from '../runtime/clock.js';
import type { Store } from '../store/store.js';
import { mountDoors } from './doors.js';
import { openFoundation } from './foundation.js';
import type { ServiceOptions } from './options.js';
import { createParts, type Parts } from './parts.js';
import { mountRoutes } from './routes.js';
import { startSchedule, type Schedule } from './schedule.js';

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
  const schedule = startSchedule(parts);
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
    stop: () => (stopping ??= stop(parts, schedule)),
  };
}

async function idle({ background, store, clock }: Parts): Promise<void> {
  await background.settled();
  while (await store.lanes.haveWork()) await clock.sleep(10);
}

/** From the outside in, so that each part outlasts those that use it. */
async function stop(parts: Parts, { scheduler, timers }: Schedule): Promise<void> {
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
  await Promise.allSettled([
    parts.notices.saveRefusals(),
    store.signIn.save(),
    store.uptime.extend(),
  ]);
  await lease.surrender().catch((err: unknown) => log.warn({ err }, 'The lease is left to lapse'));
  await store.database.close();
}
