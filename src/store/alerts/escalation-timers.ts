import type { Alert } from '../../model/alert.js';
import type { Escalation } from '../../model/route.js';
import type { Timer } from '../../model/timer.js';
import { SECOND } from '../../runtime/clock.js';
import { sha256 } from '../../runtime/secrets.js';

export const ESCALATION = 'escalation';
/** Of one alert. A label can name whom to tell, so its sender could ask for ever more. */
const MAX_ESCALATIONS = 20;

export interface EscalationData extends Escalation {
  alertId: string;
}

/** Timers for those of the escalations that the alert has not had, which it notes. */
export function escalationTimers(alert: Alert, escalations: Escalation[], now: number): Timer[] {
  const timers: Timer[] = [];
  for (const escalation of alert.resolved ? [] : escalations) {
    const id = sha256(JSON.stringify([alert.id, escalation]));
    if (alert.escalations.includes(id) || alert.escalations.length === MAX_ESCALATIONS) continue;
    alert.escalations = [...alert.escalations, id];
    const data: EscalationData = { ...escalation, alertId: alert.id };
    const dueAt = now + escalation.afterSeconds * SECOND;
    timers.push({ id, kind: ESCALATION, hookId: alert.hookId, dueAt, data });
  }
  return timers;
}
