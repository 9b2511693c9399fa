import type { Escalation } from './route.js';
import type { Troubles } from './troubles.js';

/** The kinds of timer, each with the data that it stores. service/schedule.ts names their handlers. */
interface TimerData {
  escalation: Escalation & { alertId: string };
  /** The id of the post whose time for answers ends. */
  question: string;
  /** `watchedSince` is when the hook got its current period. */
  heartbeat: { watchedSince: number };
  mute: null;
  feed: null;
  notice: Troubles;
  /** The time at which the hook expires. */
  expiry: number;
  /** Finishes a large retry or discard, and frees what a removed hook has stored. */
  'clean-up': null;
}

export type TimerKind = keyof TimerData;

/** Something to do for a hook at a set time. */
export interface Timer<Kind extends TimerKind = TimerKind> {
  /** Unique among all kinds. Setting a timer replaces any earlier one with the same id. */
  id: string;
  kind: Kind;
  hookId: string;
  dueAt: number;
  data: TimerData[Kind];
}

/** For the kinds of which a hook has one timer at most. */
export function hookTimerId(kind: TimerKind, hookId: string): string {
  return `${kind} ${hookId}`;
}

export function hookTimer<Kind extends TimerKind>(
  kind: Kind,
  hookId: string,
  dueAt: number,
  data: TimerData[Kind],
): Timer<Kind> {
  return { id: hookTimerId(kind, hookId), kind, hookId, dueAt, data };
}
