import type { Hook } from '../model/hook.js';
import { asCopies, newJobId } from '../model/job.js';
import { nextAlert, type AlertEvent, type AlertStep } from '../rules/alerts/alert-life.js';
import { refreshJobs } from '../rules/alerts/alert-refresh.js';
import type { Clock } from '../runtime/clock.js';
import type { Store } from '../store/store.js';
import type { ClaimedTimer } from '../store/timers.js';
import type { Write } from '../store/write.js';

/** Applies an event to a stored alert, in a write that has locked the hook, and refreshes its cards. */
export async function applyAlertEvent(
  tx: Write,
  hook: Hook,
  alertId: string,
  event: AlertEvent,
  now: number,
): Promise<AlertStep> {
  const [before] = await tx.alerts.load([alertId]);
  const step = nextAlert(before, event, now);
  await saveAlertStep(tx, hook, step, now);
  return step;
}

/** The alert must have been loaded in this write. */
export async function saveAlertStep(
  tx: Write,
  hook: Hook,
  { alert, refresh }: AlertStep,
  now: number,
): Promise<void> {
  if (!alert) return;
  tx.alerts.apply({ alerts: [alert], memberships: [] });
  if (!refresh) return;
  const { lanes } = (await tx.keyLanes.load([alert])).get(alert);
  const latestPost = await tx.messages.contentOf(alert.messageId);
  const jobs = refreshJobs(hook, alert, refresh, { lanes, latestPost });
  tx.keyLanes.addLanes(
    alert,
    jobs.map(({ lane }) => lane),
  );
  tx.enqueue(...asCopies(newJobId(now), jobs));
}

/** Handles an escalation's timer. */
export async function escalate(
  store: Store,
  timer: ClaimedTimer<'escalation'>,
  clock: Clock,
): Promise<void> {
  await store.write([timer.hookId], async (tx) => {
    const hook = await tx.hooks.get(timer.hookId);
    if (!(await tx.timers.finish(timer)) || !hook || hook.removed) return;
    const { alertId, ...escalation } = timer.data;
    const event = { type: 'escalate', escalation, mutedUntil: hook.mutedUntil } as const;
    const { postponedUntil } = await applyAlertEvent(tx, hook, alertId, event, clock.now());
    if (postponedUntil) await tx.timers.set([{ ...timer, dueAt: postponedUntil }]);
  });
}
