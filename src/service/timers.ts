import { timeOutQuestion } from '../actions/kinds/answer.js';
import { READS_AT_ONCE } from '../feeds/fetcher.js';
import { escalate } from '../hooks/alert-events.js';
import { TimerRunner, type TimerHandler } from '../hooks/timer-runner.js';
import { FEED } from '../store/hooks/feeds.js';
import { HEARTBEAT } from '../store/hooks/heartbeats.js';
import type { ClaimedTimer } from '../store/timers.js';
import type { Parts } from './parts.js';

/** What each kind of timer does. */
export function createTimerRunner(parts: Parts): TimerRunner {
  const { store, heartbeats, mutes, lease, clock, log } = parts;
  const handlers: Record<string, TimerHandler> = {
    escalation: (timer) => escalate(store, timer as ClaimedTimer<'escalation'>, clock),
    [FEED]: (timer) => parts.feeds.check(timer),
    question: (timer) => timeOutQuestion(store, timer as ClaimedTimer<'question'>),
    [HEARTBEAT]: (timer) => heartbeats.check(timer as ClaimedTimer<'heartbeat'>),
    mute: (timer) => mutes.sumUp(timer),
  };
  const poolSizes = { [FEED]: READS_AT_ONCE };
  return new TimerRunner(handlers, { timers: store.timers, poolSizes, lease, clock, log });
}
