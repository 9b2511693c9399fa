import { escalate } from '../hooks/escalation.js';
import { TimerRunner } from '../hooks/timer-runner.js';
import { ESCALATION } from '../store/alerts/escalation-timers.js';
import type { Parts } from './parts.js';

/** What each kind of timer does. */
export function createTimerRunner(parts: Parts): TimerRunner {
  const { store, lease, clock, log } = parts;
  const handlers = { [ESCALATION]: escalate(store, clock) };
  return new TimerRunner(handlers, { timers: store.timers, lease, clock, log });
}
