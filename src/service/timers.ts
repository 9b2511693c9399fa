import { TimerRunner } from '../hooks/timer-runner.js';
import type { Parts } from './parts.js';

/** What each kind of timer does. */
export function createTimerRunner(parts: Parts): TimerRunner {
  const { store, lease, clock, log } = parts;
  return new TimerRunner({}, { timers: store.timers, lease, clock, log });
}
