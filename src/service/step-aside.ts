import { SECOND } from '../runtime/clock.js';
import { HooklineError } from '../runtime/errors.js';
import type { Scheduler } from '../runtime/scheduler.js';
import { MIGRATIONS, storedVersion } from '../store/database/migrate.js';
import type { Parts } from './parts.js';

const LIVENESS_PROBE = /^\/healthz\/?(\?|$)/;

/**
 * Once a newer Hookline has upgraded the database, stops all work and answers 503. PostgreSQL
 * already refuses this replica's writes, but a row that it misread could still lead to an answer
 * that senders do not retry. The process stays up, because a restart of this version would fail.
 */
export function stepAsideForNewerSchema(parts: Parts, scheduler: Scheduler): void {
  const { store, host, worker, waiters, background, log } = parts;
  if (store.database.engine === 'sqlite') return;
  const known = MIGRATIONS.length;

  const look = scheduler.every(5 * SECOND, 'look for a newer schema', async () => {
    const schema = await storedVersion(store.database.sql);
    if (schema <= known) return;
    log.warn(
      { schema, known },
      'A newer Hookline has upgraded the database. This replica has stopped working, and can be shut down',
    );
    host.guard((request, route) => {
      if (LIVENESS_PROBE.test(request.incoming.url ?? '')) return route(request);
      throw new HooklineError(
        'unavailable',
        'A newer Hookline has taken over from this replica. Try again.',
      );
    });
    waiters.stop();
    // Not awaited, since the scheduler waits for this very job.
    background.run(Promise.all([scheduler.stop(), worker.stop()]));
  });
  store.announcements.on('schema', look);
}
