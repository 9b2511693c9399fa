import { withNews } from '../model/alert-changes.js';
import { showSpan, type Clock, SECOND } from '../runtime/clock.js';
import type { EscalationData } from '../store/alerts/escalation-timers.js';
import type { Store } from '../store/store.js';
import type { TimerHandler } from './timer-runner.js';

/** Mentions the next people when nobody has taken an alert in time. */
export function escalate({ hooks, alerts, timers }: Store, clock: Clock): TimerHandler {
  return async (timer) => {
    const { alertId, afterSeconds, mention } = timer.data as EscalationData;
    const hook = await hooks.get(timer.hookId);
    if (!hook || hook.removed) {
      await timers.finish(timer);
      return;
    }

    await alerts.change(hook, alertId, async (alert, transaction) => {
      // Alertmanager does not say when a silenced alert ends, so a silence counts as taking it.
      const isOpen = alert && !alert.resolved && !alert.acknowledged && !alert.silenced;
      const dueAt = hook.mutedUntil ?? 0;
      const isPutOff = isOpen && dueAt > clock.now();
      const isHeld = await timers.finish(timer, isPutOff ? { dueAt } : undefined, transaction);
      if (!isHeld || !isOpen || isPutOff) return undefined;
      const note = `Not acknowledged in ${showSpan(afterSeconds * SECOND)}.`;
      return { alert: withNews(alert, { text: `🚨 ${note} ${alert.summary}`, mention }), note };
    });
  };
}
