import { DAY, HOUR, MINUTE, SECOND } from '../runtime/clock.js';
import type { Hook } from './hook.js';
import type { LoggedRefusal, Refusal } from './refusal.js';

export const AILMENTS = ['failing', 'behind', 'unused'] as const;
export const UNUSED_DAYS = 30;
const DELAY_SHOWN_AS_BEHIND = 5 * MINUTE;
const REFUSAL_SHOWN_AT_LEAST = HOUR;

/** What the store knows of a hook's recent life. */
export interface Signs {
  /** How long its oldest queued message has waited. */
  waitedMs: number | null;
  /** Whether that message has been tried and refused. */
  isRetrying: boolean;
  heardAt: number | null;
  /** It is known to have had no post since then, which is `quietMs` ago. */
  quietSince: number;
  quietMs: number;
  /** Its latest refusal of a post, while that still counts against its health. */
  refusal: LoggedRefusal | undefined;
}

export interface Health extends Record<(typeof AILMENTS)[number], boolean> {
  oldestWaitingSeconds: number | null;
  lastHeardAt: string | null;
  quietSince: string;
  refusal: (Refusal & { at: string }) | null;
}

/**
 * A refusal counts until the hook has accepted a later post, and for an hour at least: a sender's
 * small posts may well pass between its large ones.
 */
export function stillCounts(
  { lastAt }: LoggedRefusal,
  heardAt: number | null,
  now: number,
): boolean {
  return (heardAt ?? 0) <= lastAt || now - lastAt < REFUSAL_SHOWN_AT_LEAST;
}

export function healthOf(
  hook: Hook,
  { waitedMs, isRetrying, heardAt, quietSince, quietMs, refusal }: Signs,
  { isBotRefused, unusedDays = UNUSED_DAYS }: { isBotRefused: boolean; unusedDays?: number },
): Health {
  const cannotPost = hook.goneReason !== null || (isBotRefused && !hook.viaWorkflow);
  const cannotTakeIn = refusal !== undefined || Boolean(hook.feedState?.error);
  return {
    failing: cannotPost || cannotTakeIn || isRetrying || hook.failed > 0,
    behind: waitedMs !== null && waitedMs >= DELAY_SHOWN_AS_BEHIND,
    unused: quietMs >= unusedDays * DAY,
    oldestWaitingSeconds: waitedMs === null ? null : Math.floor(waitedMs / SECOND),
    lastHeardAt: heardAt === null ? null : new Date(heardAt).toISOString(),
    quietSince: new Date(quietSince).toISOString(),
    refusal: refusal
      ? {
          cause: refusal.cause,
          httpStatus: refusal.httpStatus,
          reason: refusal.reason,
          at: new Date(refusal.lastAt).toISOString(),
        }
      : null,
  };
}
