import type { Core } from '../delivery/core.js';
import { isRemovedForGood } from '../model/hook.js';
import { SECOND } from '../runtime/clock.js';
import { pruneRemovedHooks } from '../store/retention.js';
import type { ClaimedTimer } from '../store/timers.js';

/** How often to check whether a removed hook's last messages have been sent. */
const UNTIL_EMPTY = 5 * SECOND;

/** Handles a clean-up timer: finishes the hook's retry or discard, and frees what a removed hook has stored. */
export async function cleanUp(
  { store, clock }: Core,
  timer: ClaimedTimer,
  stopping: AbortSignal,
): Promise<void> {
  await store.backlogs.sweep(timer.hookId, stopping);
  const hook = await store.hooks.get(timer.hookId);
  const isAbandoned = hook && isRemovedForGood(hook);
  if (isAbandoned && hook.backlog === 0)
    await pruneRemovedHooks(store.database.sql, store.quota.isDiskShort, clock, stopping);
  const isDone = !stopping.aborted && !(isAbandoned && hook.backlog > 0);
  await store.timers.finish(timer, isDone ? undefined : { dueAt: clock.now() + UNTIL_EMPTY });
}
