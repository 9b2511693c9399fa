import { noteTrouble } from '../delivery/note-trouble.js';
import { showInstant } from '../formats/alerts/time.js';
import { directLane } from '../model/lane.js';
import type { Refusal, RefusalCause } from '../model/refusal.js';
import type { Timer } from '../model/timer.js';
import type { Troubles } from '../model/troubles.js';
import { noticeJob } from '../rules/messages.js';
import { lossMessage } from '../rules/notices/notice-cards.js';
import { nextNotice } from '../rules/notices/notice-timer.js';
import { Cache } from '../runtime/cache.js';
import { MINUTE, type Clock } from '../runtime/clock.js';
import type { Log } from '../runtime/log.js';
import type { Store } from '../store/store.js';
import type { Write } from '../store/write.js';

/** A hook's refusals for one cause within this time count as one, and cost one write. */
const SAME_REFUSAL = MINUTE;
/** A wrong signature gets no notice, or anyone who had only the URL could make the bot post. */
const ANNOUNCED_CAUSES: RefusalCause[] = ['size', 'json'];

/** Tells a hook's channel what has gone wrong, or the hook's creator if the channel is gone. */
export class Notices {
  /** Both are keyed by hook and cause. */
  private readonly recentRefusals: Cache<true>;
  private readonly unsavedRefusals = new Map<string, { hookId: string; trouble: Troubles }>();

  constructor(
    private readonly store: Store,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {
    this.recentRefusals = new Cache(10_000, { lifetime: SAME_REFUSAL, clock });
  }

  /** Logs a refused post, and tells the channel if it was too large or its JSON was broken. */
  noteRefusal(hookId: string, refusal: Refusal): void {
    this.store.refusals.note(hookId, refusal);
    if (ANNOUNCED_CAUSES.includes(refusal.cause)) this.announce(hookId, refusal);
  }

  /** Keeps a refusal in memory until `saveRefusals`, so that refusing a post costs no write. */
  announce(hookId: string, { cause, httpStatus, reason }: Refusal): void {
    const key = `${hookId} ${cause}`;
    if (this.recentRefusals.has(key)) return;
    this.recentRefusals.set(key, true);
    const line = `At ${showInstant(this.clock.now())} a sender got ${httpStatus}. ${reason}`;
    const refusals = { [`status ${httpStatus}`]: line };
    this.unsavedRefusals.set(key, { hookId, trouble: { refusals } });
  }

  async saveRefusals(): Promise<void> {
    await this.store.refusals.save();
    for (const [key, { hookId, trouble }] of this.unsavedRefusals) {
      await this.store.write([hookId], (tx) => noteTrouble(tx, hookId, trouble));
      this.unsavedRefusals.delete(key);
    }
  }

  /** Searches for late backlogs. Other troubles are noted as they happen, but no event marks a delay. */
  async noteDelays(): Promise<void> {
    for (const hookId of await this.store.troubles.newlyLate()) {
      await this.store.write([hookId], async (tx) => {
        await tx.troubles.setDelayTold(hookId, tx.now);
        await noteTrouble(tx, hookId, { isBehind: true });
      });
    }
  }

  /**
   * Tells a hook's creator when the bot loses the hook's channel, and resumes the hook's notices when
   * the channel is back. Returns whether it found any such hook.
   */
  async followChannels(): Promise<boolean> {
    const hookIds = await this.store.troubles.changedChannels();
    for (const hookId of hookIds)
      await this.store.write([hookId], (tx) => this.followChannel(tx, hookId));
    return hookIds.length > 0;
  }

  private async followChannel(tx: Write, hookId: string): Promise<void> {
    const hook = await tx.hooks.get(hookId);
    if (!hook || !(await tx.troubles.setLossTold(hookId, hook.goneReason !== null))) return;
    const { conversationId: memberOf, creatorId: person, goneReason: reason } = hook;
    if (!reason) await tx.timers.bringForward('notice', [hookId]);
    else if (memberOf && person)
      tx.enqueue(noticeJob(hook, directLane({ memberOf, person }), lossMessage(hook)));
    else
      this.log.warn({ hookId, reason }, 'A hook has lost its channel, and its maker is not known');
  }
}

/** Handles a `notice` timer. The hook is locked, so no trouble can slip in before the commit. */
export async function tellChannel(tx: Write, { hookId, data }: Timer<'notice'>): Promise<void> {
  const hook = await tx.hooks.get(hookId);
  if (!hook) return;
  // The data of a damaged timer is null.
  const troubles = { ...data };
  const { failedSince, isBehind } = troubles;
  const stored = {
    failures: failedSince ? await tx.troubles.failuresSince(hookId, failedSince) : undefined,
    waitingSince: isBehind ? await tx.troubles.lateSince(hookId) : undefined,
    hasQueuedNotice: await tx.troubles.hasQueuedNotice(hook),
  };
  const { job, timer } = nextNotice(hook, troubles, stored, tx.now);
  if (job) tx.enqueue(job);
  if (timer) await tx.timers.set([timer]);
  // If a delay ended before its notice was due, the next delay must still be reported.
  if (isBehind && (job || !timer))
    await tx.troubles.setDelayTold(hookId, stored.waitingSince ? tx.now : 0);
}
