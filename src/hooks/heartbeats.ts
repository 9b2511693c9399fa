import { showInstant } from '../formats/alerts/time.js';
import { laneOf, type Hook } from '../model/hook.js';
import { SECOND, showSpan, type Clock } from '../runtime/clock.js';
import type { HeartbeatData } from '../store/hooks/heartbeats.js';
import type { NewMessage } from '../store/queue/outbox.js';
import type { Store } from '../store/store.js';
import type { ClaimedTimer } from '../store/timers.js';
import { LONGEST_STALL } from '../store/uptime.js';
import type { Intake } from './intake.js';

/** For what does not wake a watch: an expiry, or the early end of a mute. */
const LOOK_AGAIN = 15 * SECOND;

interface Silence {
  since: number;
  description: string;
  endedAt?: number;
}

/** Raises an alert when a hook hears nothing for its period, and resolves it at the next post. */
export class Heartbeats {
  constructor(
    private readonly store: Store,
    private readonly intake: Intake,
    private readonly clock: Clock,
  ) {}

  /** Runs more than once a second. With no hook to watch, it writes nothing. */
  async tick(): Promise<void> {
    const { heartbeats, uptime } = this.store;
    if (!(await heartbeats.areAnyWatched())) return;
    await uptime.extend();
    await heartbeats.wakeRecovered();
  }

  /** What a hook's timer does. */
  async check(timer: ClaimedTimer): Promise<void> {
    const { hooks, heartbeats } = this.store;
    const hook = await hooks.get(timer.hookId);
    if (!hook) return this.end(timer);
    const { heardAt, silentSince } = await heartbeats.hearing(hook.id);
    const ending = endingOf(hook);
    if (silentSince === null) return ending ? this.end(timer) : this.watch(timer, hook, heardAt);

    const isHeard = heardAt !== null && heardAt > silentSince;
    const description = isHeard ? `A post came after ${showSpan(heardAt - silentSince)}.` : ending;
    if (!description) return this.putOff(timer, this.clock.now() + LOOK_AGAIN);
    return this.resolve(timer, hook, { since: silentSince, description });
  }

  private async watch(timer: ClaimedTimer, hook: Hook, heardAt: number | null): Promise<void> {
    const now = this.clock.now();
    const period = (hook.rules.expectEverySeconds ?? 0) * SECOND;
    const since = Math.max((timer.data as HeartbeatData).watchedSince, heardAt ?? 0);
    if (now < since + period) return this.putOff(timer, since + period);
    // A muted alert would have no card, and so nobody would be told once the mute is over.
    if (hook.mutedUntil) return this.putOff(timer, Math.min(hook.mutedUntil, now + LOOK_AGAIN));

    const upSince = await this.store.uptime.extend();
    // A replica that has just started may not know yet that another was up all along.
    if (now < upSince + LONGEST_STALL) return this.putOff(timer, now + SECOND);
    if (now < upSince + period) return this.putOff(timer, upSince + period);

    const description = `It expects a post every ${showSpan(period)}. The next one resolves this.`;
    const alert = await this.messageOf(hook, { since, description });
    const { outbox, heartbeats, timers } = this.store;
    await outbox.enqueueIf([alert], async (transaction) => {
      const isSilent = (await heartbeats.hearing(hook.id, transaction)).heardAt === heardAt;
      const dueAt = isSilent ? now + LOOK_AGAIN : now;
      if (!(await timers.finish(timer, { dueAt }, transaction)) || !isSilent) return false;
      await heartbeats.setSilentSince(hook.id, since, transaction);
      return true;
    });
  }

  private async resolve(timer: ClaimedTimer, hook: Hook, silence: Silence): Promise<void> {
    const { outbox, heartbeats, timers } = this.store;
    const now = this.clock.now();
    // Nobody could resume it, so the message would wait for ever.
    const isStuck = hook.removed && hook.paused;
    const messages = isStuck ? [] : [await this.messageOf(hook, { ...silence, endedAt: now })];
    await outbox.enqueueIf(messages, async (transaction) => {
      if (!(await timers.finish(timer, { dueAt: now }, transaction))) return false;
      await heartbeats.setSilentSince(hook.id, null, transaction);
      return true;
    });
  }

  private async end(timer: ClaimedTimer): Promise<void> {
    await this.store.timers.finish(timer);
  }

  private async putOff(timer: ClaimedTimer, dueAt: number): Promise<void> {
    await this.store.timers.finish(timer, { dueAt });
  }

  /** Routes may send it elsewhere, but not drop it: a Watchdog's hook drops everything. */
  private async messageOf(hook: Hook, silence: Silence): Promise<NewMessage> {
    const bytes = Buffer.from(JSON.stringify(payloadOf(hook, silence)));
    const { message } = await this.intake.prepare(hook, { bytes }, { kind: 'card' });
    const { routing } = message;
    if (!routing) return message;
    const own = [{ lane: laneOf(hook), mention: [] }];
    // In a mute it only turns its cards green, and is no post that was kept back.
    const copies = routing.isMuted ? [] : routing.copies.length > 0 ? routing.copies : own;
    return { ...message, routing: { ...routing, copies } };
  }
}

/** Why the hook is no longer watched. */
function endingOf({ removed, expired, rules }: Hook): string | undefined {
  if (removed) return 'The hook has been removed.';
  if (expired) return 'The hook has expired.';
  return rules.expectEverySeconds === null ? 'Its heartbeat has been turned off.' : undefined;
}

/** In Alertmanager's shape, so that it gets the buttons, labels and escalation of any other alert. */
function payloadOf({ name }: Hook, { since, description, endedAt }: Silence): object {
  const status = endedAt === undefined ? 'firing' : 'resolved';
  const labels = { alertname: 'HeartbeatMissed', severity: 'critical', hook: name };
  return {
    status,
    groupKey: 'hookline heartbeat',
    title: `“${name}” ${endedAt === undefined ? 'has been' : 'was'} silent since ${showInstant(since) ?? ''}`,
    alerts: [
      {
        status,
        fingerprint: 'heartbeat',
        labels,
        annotations: { description },
        startsAt: new Date(since),
        endsAt: endedAt && new Date(endedAt),
      },
    ],
  };
}
