import { showInstant } from '../../formats/alerts/time.js';
import { laneOf, type Hook } from '../../model/hook.js';
import { directLane } from '../../model/lane.js';
import type { Refusal, RefusalCause } from '../../model/refusal.js';
import { noticeJob } from '../../rules/messages.js';
import { MINUTE, SECOND, type Clock } from '../../runtime/clock.js';
import type { Log } from '../../runtime/log.js';
import type { Store } from '../../store/store.js';
import { lossMessage, troubleMessage } from './notice-cards.js';

/** The first wait also lets out a backlog that is old only because Hookline was down. */
const BETWEEN_LOOKS_FOR_DELAYS = 20 * SECOND;
/** A hook's refusals for one cause within this time count as one, and cost one write. */
const SAME_REFUSAL = MINUTE;
/** A wrong signature is not among these: whoever has only the URL must not make the bot speak. */
const ANNOUNCED_CAUSES: RefusalCause[] = ['size', 'json'];

/** Tells a hook's channel what has gone wrong, or its maker when the channel is gone. */
export class Notices {
  private readonly refusedAt = new Map<string, number>();
  private readonly unsavedRefusals = new Map<
    string,
    { hookId: string; line: string; topic: string }
  >();
  private lookedForDelaysAt: number;

  constructor(
    private readonly store: Store,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {
    this.lookedForDelaysAt = clock.now();
  }

  /** Logs a refused post, and tells the channel if it was too large or its JSON was broken. */
  noteRefusal(hookId: string, refusal: Refusal): void {
    this.store.refusals.note(hookId, refusal);
    if (ANNOUNCED_CAUSES.includes(refusal.cause)) this.announce(hookId, refusal);
  }

  async look(stopping: AbortSignal): Promise<void> {
    const { troubles } = this.store;
    await this.saveRefusals();
    const now = Math.floor(this.clock.now());
    const withDelays = Math.abs(now - this.lookedForDelaysAt) >= BETWEEN_LOOKS_FOR_DELAYS;
    if (withDelays) this.lookedForDelaysAt = now;
    await troubles.rewindToldTimes(now);
    await this.each(await troubles.changedChannels(), stopping, (hook) => this.tellMaker(hook));
    await this.each(await troubles.dueHooks(now, { withDelays }), stopping, (hook) =>
      this.tellChannel(hook, now),
    );
  }

  async saveRefusals(): Promise<void> {
    await this.store.refusals.save();
    for (const [key, { hookId, line, topic }] of this.unsavedRefusals) {
      await this.store.troubles.noteRefusal(hookId, line, topic);
      this.unsavedRefusals.delete(key);
    }
  }

  announce(hookId: string, { cause, httpStatus, reason }: Refusal): void {
    const now = this.clock.now();
    const key = `${hookId} ${cause}`;
    if (Math.abs(now - (this.refusedAt.get(key) ?? 0)) < SAME_REFUSAL) return;
    this.refusedAt.set(key, now);
    const topic = `a sender got ${httpStatus}.`;
    this.unsavedRefusals.set(key, {
      hookId,
      topic,
      line: `At ${showInstant(now)} ${topic} ${reason}`,
    });
  }

  private async each(
    hookIds: string[],
    stopping: AbortSignal,
    tell: (hook: Hook) => Promise<void>,
  ): Promise<void> {
    for (const hookId of hookIds) {
      if (stopping.aborted) return;
      try {
        const hook = await this.store.hooks.get(hookId);
        if (hook) await tell(hook);
      } catch (err) {
        this.log.warn({ err, hookId }, 'A notice will be tried again');
      }
      // SQLite answers without a turn of the event loop, which requests need.
      await new Promise(setImmediate);
    }
  }

  private async tellChannel(hook: Hook, now: number): Promise<void> {
    const { troubles, write } = this.store;
    const found = await troubles.of(hook.id, now);
    if (!found) return;
    await write([], async (tx) => {
      if (await tx.troubles.claim(found))
        tx.enqueue(noticeJob(hook, laneOf(hook), troubleMessage(hook, found)));
    });
  }

  private async tellMaker(hook: Hook): Promise<void> {
    const { troubles, write } = this.store;
    const { id: hookId, conversationId: memberOf, creatorId: person, goneReason: reason } = hook;
    if (reason && memberOf && person) {
      const notice = noticeJob(hook, directLane({ memberOf, person }), lossMessage(hook));
      await write([], async (tx) => {
        if (await tx.troubles.setLossTold(hookId, true)) tx.enqueue(notice);
      });
    } else if ((await troubles.setLossTold(hookId, reason !== null)) && reason) {
      this.log.warn({ hookId, reason }, 'A hook has lost its channel, and its maker is not known');
    }
  }
}
