import type { Card } from '../cards/card.js';
import { CardTemplate } from '../cards/template.js';
import summaryTemplate from '../cards/templates/mute-summary.json' with { type: 'json' };
import type { Actor } from '../model/audit.js';
import type { Hook } from '../model/hook.js';
import { DAY, SECOND, type Clock } from '../runtime/clock.js';
import { HooklineError } from '../runtime/errors.js';
import type { MuteReport } from '../store/hooks/mutes.js';
import type { NewMessage } from '../store/queue/outbox.js';
import type { Store } from '../store/store.js';
import type { ClaimedTimer } from '../store/timers.js';
import type { Audit } from './audit.js';
import type { Intake } from './intake.js';

const MAX_DAYS = 30;
const ALERTS_SHOWN = 10;
const template = new CardTemplate(summaryTemplate);

/** A muted hook logs its posts without posting them. However a mute ends, its timer sums it up. */
export class Mutes {
  constructor(
    private readonly store: Store,
    private readonly intake: Intake,
    private readonly clock: Clock,
    private readonly audit: Audit,
  ) {}

  /** Gives the time at which it ends. */
  async mute(hook: Hook, ms: number, by?: Actor): Promise<number> {
    if (!(ms >= SECOND && ms <= MAX_DAYS * DAY))
      throw new HooklineError('bad-request', `A mute’s duration is 1 second to ${MAX_DAYS} days.`);
    const until = Math.round(this.clock.now() + ms);
    await this.store.mutes.muteUntil(hook.id, until);
    await this.audit.record(hook, { action: 'muted', until }, by);
    return until;
  }

  /** False if it was not muted. */
  async unmute(hook: Hook, by?: Actor): Promise<boolean> {
    const wasMuted = await this.store.mutes.endNow(hook.id);
    if (wasMuted) await this.audit.record(hook, { action: 'unmuted' }, by);
    return wasMuted;
  }

  /** What a mute's timer does. */
  async sumUp(timer: ClaimedTimer): Promise<void> {
    const { hooks, mutes, outbox, timers } = this.store;
    const hook = await hooks.get(timer.hookId);
    if (!hook || hook.removed) {
      await timers.finish(timer);
      return;
    }
    await outbox.enqueueIf([await this.summaryOf(hook)], async (transaction) => {
      if (!(await timers.finish(timer, undefined, transaction))) return false;
      await mutes.close(hook.id, transaction);
      return true;
    });
  }

  /** For the hook's own channel, whatever its routes say. */
  private async summaryOf(hook: Hook): Promise<NewMessage> {
    const card = summaryCard(hook, await this.store.mutes.report(hook.id));
    const bytes = Buffer.from(JSON.stringify(card));
    const { message } = await this.intake.prepare(hook, { bytes }, { kind: 'card' });
    return { ...message, routing: undefined };
  }
}

function summaryCard({ name }: Hook, { keptBack, commonest, firing }: MuteReport): Card {
  const more = firing.length - ALERTS_SHOWN;
  const alerts = [...firing.slice(0, ALERTS_SHOWN), ...(more > 0 ? [`and ${more} more`] : [])];
  return template.card({
    headline: `“${name}” is no longer muted`,
    keptBack:
      keptBack === 0
        ? 'No posts were kept back.'
        : `${keptBack} ${keptBack === 1 ? 'post was' : 'posts were'} kept back, and can be read in its log.`,
    commonest: commonest.map(({ summary, count }) => ({ line: `${count} × ${summary}` })),
    stillFiring: firing.length > 0 ? 'Still firing' : undefined,
    firing: alerts.map((line) => ({ line })),
  });
}
