import type { Hook } from '../model/hook.js';
import type { IncomingPost } from '../rules/fan-out.js';
import { checkHeartbeat, outagePayload, routeOutage, type Outage } from '../rules/heartbeat.js';
import type { Clock } from '../runtime/clock.js';
import type { Store } from '../store/store.js';
import type { ClaimedTimer } from '../store/timers.js';
import { acceptPosts } from './accept-posts.js';
import type { Intake } from './intake.js';

/** Raises an alert when a hook hears nothing for its period, and resolves it at the next post. */
export class Heartbeats {
  constructor(
    private readonly store: Store,
    private readonly intake: Intake,
    private readonly clock: Clock,
  ) {}

  /** Handles a heartbeat's timer. */
  async check(timer: ClaimedTimer<'heartbeat'>): Promise<void> {
    const { store, clock } = this;
    const hook = await store.hooks.get(timer.hookId);
    const hearing = await store.write([timer.hookId], (tx) => tx.account(timer.hookId));
    if (!hook || !hearing) return store.timers.cancel([timer.id]);
    const state = { ...timer.data, ...hearing, upSince: await store.uptime.extend() };
    const { checkAt, outage } = checkHeartbeat(hook, state, clock.now());
    // Nobody could resume a removed hook, so a message for a paused one would wait for ever.
    const posts = outage && !(hook.removed && hook.paused) ? [await this.postOf(hook, outage)] : [];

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

  private async postOf(hook: Hook, outage: Outage): Promise<IncomingPost> {
    const bytes = Buffer.from(JSON.stringify(outagePayload(hook, outage)));
    return routeOutage(await this.intake.prepare(hook, { bytes }, { kind: 'card' }));
  }
}
