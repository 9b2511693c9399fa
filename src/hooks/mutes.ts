import type { Actor } from '../model/audit.js';
import type { Hook } from '../model/hook.js';
import { hookTimer } from '../model/timer.js';
import { muteSummary } from '../rules/mute-summary.js';
import { DAY, SECOND, type Clock } from '../runtime/clock.js';
import { HooklineError } from '../runtime/errors.js';
import type { Store } from '../store/store.js';
import type { ClaimedTimer } from '../store/timers.js';
import type { Audit } from './audit.js';

const MAX_DAYS = 30;

/** A muted hook logs its posts without posting them. When a mute ends, its timer posts a summary. */
export class Mutes {
  constructor(
    private readonly store: Store,
    private readonly clock: Clock,
    private readonly audit: Audit,
  ) {}

  /** Returns the time at which the mute ends. */
  async mute(hook: Hook, ms: number, by?: Actor): Promise<number> {
    if (!(ms >= SECOND && ms <= MAX_DAYS * DAY))
      throw new HooklineError('bad-request', `A mute’s duration is 1 second to ${MAX_DAYS} days.`);
    const until = Math.round(this.clock.now() + ms);
    await this.store.write([hook.id], async (tx) => {
      await tx.mutes.muteUntil(hook.id, until);
      await tx.timers.set([hookTimer('mute', hook.id, until, null)]);
    });
    await this.audit.record(hook, { action: 'muted', until }, by);
    return until;
  }

  /** Returns false if the hook was not muted. */
  async unmute(hook: Hook, by?: Actor): Promise<boolean> {
    const wasMuted = await this.store.write([hook.id], async (tx) => {
      if (!(await tx.hooks.get(hook.id))?.mutedUntil) return false;
      await tx.mutes.end(hook.id);
      await tx.timers.set([hookTimer('mute', hook.id, this.clock.now(), null)]);
      return true;
    });
    if (wasMuted) await this.audit.record(hook, { action: 'unmuted' }, by);
    return wasMuted;
  }

  /** Handles a mute's timer: posts the summary, and closes the mute. */
  async sumUp(timer: ClaimedTimer): Promise<void> {
    const { store } = this;
    const hook = await store.hooks.get(timer.hookId);
    const summary = hook && !hook.removed && muteSummary(hook, await store.mutes.report(hook.id));
    await store.write([timer.hookId], async (tx) => {
      if (!(await tx.timers.finish(timer)) || !summary) return;
      await tx.mutes.close(timer.hookId);
      await tx.timers.bringForward('heartbeat', [timer.hookId]);
      tx.enqueue(summary);
    });
  }
}
