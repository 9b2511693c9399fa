import type { Hook } from '../model/hook.js';
import { asCopies, newJobId } from '../model/job.js';
import type { Timer } from '../model/timer.js';
import { nextAlert, type AlertEvent, type AlertStep } from '../rules/alerts/alert-life.js';
import { refreshJobs } from '../rules/alerts/alert-refresh.js';
import type { Write } from '../store/write.js';

/** Applies an event to a stored alert, in a write that has locked the hook, and refreshes its cards. */
export async function applyAlertEvent(
  tx: Write,
  hook: Hook,
  alertId: string,
  event: AlertEvent,
): Promise<AlertStep> {
  const [before] = await tx.alerts.load([alertId]);
  const step = nextAlert(before, event, tx.now);
  const { alert, refresh } = step;
  if (alert) tx.alerts.apply({ alerts: [alert], memberships: [] });
  if (!alert || !refresh) return step;

  const { lanes } = (await tx.keyLanes.load([alert])).get(alert);
  const latestPost = await tx.messages.contentOf(alert.messageId);
  const jobs = refreshJobs(hook, alert, refresh, { lanes, latestPost });
  const shownIn = jobs.map(({ lane }) => lane);
  tx.keyLanes.addLanes(alert, shownIn);
  tx.enqueue(...asCopies(newJobId(tx.now), jobs));
  return step;
}

/** Handles an escalation's timer. */
export async function escalate(tx: Write, timer: Timer<'escalation'>): Promise<void> {
  const hook = await tx.hooks.get(timer.hookId);
  if (!hook || hook.removed) return;
  const { alertId, ...escalation } = timer.data;
  const event = { type: 'escalate', escalation, mutedUntil: hook.mutedUntil } as const;
  const { postponedUntil } = await applyAlertEvent(tx, hook, alertId, event);
  if (postponedUntil) await tx.timers.set([{ ...timer, dueAt: postponedUntil }]);
}
