import { MINUTE, SECOND } from '../runtime/clock.js';
import type { Matchers, SilenceScope } from './silence.js';

/** The most alerts of one group that are followed. */
export const MAX_MEMBERS = 1000;

/**
 * The same report within this time is a repeat and not a reminder. The sender has retried it, or the
 * other Alertmanager of a high-availability pair has sent it too.
 */
export const REPEAT_WINDOW = { sameSource: 3 * SECOND, otherSource: 2 * MINUTE };

/** One alert of a group. */
export interface Member {
  fingerprint: string;
  /** One short line that sets it apart from the others. */
  name: string;
  /** Higher is worse. */
  rank: number;
  resolved: boolean;
  startedAt?: number;
}

/** What Alertmanager and Grafana say of a group of alerts. */
export interface AlertGroup {
  members: Member[];
  /** The worst rank and the latest start among the firing alerts that `members` has no room for. */
  unfollowed?: { rank: number; startedAt: number };
  /** The sender's own address, which differs between the two of an HA pair. */
  source?: string;
  /** The labels that its firing alerts share. May be empty, and then no silence can be made. */
  matchers: Matchers;
  /** Alertmanager's form for such a silence, filled in. */
  silenceForm?: string;
}

export interface AlertState {
  resolved: boolean;
  /** When the oldest of its alerts began. */
  startedAt?: number;
  /** When the last of its alerts ended, if it is resolved. */
  endedAt?: number;
  /** Of its severity, the worst in a group. Higher is worse. */
  rank?: number;
}

/** What one post says of an alert. */
export interface AlertReport extends AlertState {
  group?: AlertGroup;
}

/** Something about an alert that people must hear, which an edit would not tell them. */
export interface News {
  serial: number;
  text: string;
  /** Beside those whom its routes mention. */
  mention?: string[];
}

/** An alert from its first firing to its end, the same for all copies of its card. */
export interface Alert extends Pick<AlertGroup, 'source' | 'unfollowed'> {
  /** Random, since its buttons carry it. */
  id: string;
  hookId: string;
  /** The hashed key of its cards. */
  key: string;
  resolved: boolean;
  summary: string;
  /** The latest post about it, and when that came in. */
  messageId: string;
  updatedAt: number;
  createdAt: number;
  /** By its sender's clock. */
  startedAt?: number;
  /** When the newest of its alerts began, by the same clock. */
  lastStartedAt?: number;
  /** The alerts that were parts of its group until a post named them together. Their cards end with it. */
  absorbed?: Pick<Alert, 'id' | 'hookId' | 'key'>[];
  /** When people were last told of it. */
  toldAt: number;
  /** The latest, oldest first. */
  news: News[];
  /** The ids of the timers that have been set to escalate it. */
  escalations: string[];
  /**
   * Those of its latest post. In an alert without `scopes` they are only its group's labels, which
   * match too much, so a silence is never made from this field.
   */
  matchers: Matchers;
  /** What the cards of its recent posts would silence, the latest last. Older versions stored none. */
  scopes?: SilenceScope[];
  acknowledged?: { by: string; at: number };
  /** Older versions did not store the silence's `matchers`. */
  silenced?: { by: string; until: number; matchers?: Matchers };
}

/** Records which alert a member was last reported in. */
export interface Membership {
  /** A hash of the hook, the sender's key and the member's fingerprint. */
  id: string;
  /** The hook whose quota it counts against. Null if a version from before schema 19 wrote it. */
  hookId: string | null;
  alertId: string;
  /** Null once the member has resolved. */
  rank: number | null;
  /** When the member resolved, or was first left out of its alert's posts. Null while it fires. */
  leftAt: number | null;
}

/** The alerts and memberships to store after an event. */
export interface AlertChanges {
  alerts: Alert[];
  memberships: Membership[];
}

/** The stored alerts that a batch of posts may be about. */
export interface KnownAlerts {
  alert(id: string): Alert | undefined;
  membership(id: string): Membership | undefined;
  /** The members that have not left the alert. */
  membersOf(alertId: string): Membership[];
}
