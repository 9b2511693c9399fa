import type { Core } from '../delivery/core.js';
import type { Hook } from '../model/hook.js';
import type { IncomingPost } from '../rules/fan-out.js';
import { checkHeartbeat, outagePayload, routeOutage, type Outage } from '../rules/heartbeat.js';
import type { ClaimedTimer } from '../store/timers.js';
import { acceptPosts } from './accept-posts.js';
import type { Intake } from './intake.js';

/** Handles a heartbeat's timer: raises an alert if the hook is silent, and resolves it at the next post. */
export async function watchHeartbeat(
  { store, intake, clock }: Core & { intake: Intake },
  timer: ClaimedTimer<'heartbeat'>,
): Promise<void> {
  const hook = await store.hooks.get(timer.hookId);
  const hearing = await store.write([timer.hookId], (tx) => tx.account(timer.hookId));
  if (!hook || !hearing) return store.timers.cancel([timer.id]);
  const state = { ...timer.data, ...hearing, upSince: await store.uptime.extend() };
  const { checkAt, outage } = checkHeartbeat(hook, state, clock.now());
  // Nobody could resume a removed hook, so a message for a paused one would wait for ever.
  const posts =
    outage && !(hook.removed && hook.paused) ? [await postOf(intake, hook, outage)] : [];

  await store.write([hook.id], async (tx) => {
    // A post that has arrived since the check ends a silence, so the check must run again.
    const isSilent = outage ? !outage.endedAt : hearing.silentSince !== null;
    const account = tx.account(hook.id);
    const isOutdated = isSilent && account?.heardAt !== hearing.heardAt;
    const dueAt = isOutdated ? clock.now() : checkAt;
    const isHeld = await tx.timers.finish(timer, dueAt === undefined ? undefined : { dueAt });
    if (!isHeld || isOutdated || !outage || !account) return;
    account.silentSince = isSilent ? outage.since : null;
    await acceptPosts(tx, posts, 'queue-anyway');
  });
}

async function postOf(intake: Intake, hook: Hook, outage: Outage): Promise<IncomingPost> {
  const bytes = Buffer.from(JSON.stringify(outagePayload(hook, outage)));
  return routeOutage(await intake.prepare(hook, { bytes }, { kind: 'card' }));
}
