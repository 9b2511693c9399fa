import { DAY, MINUTE, SECOND } from '../runtime/clock.js';
import type { Hook } from './hook.js';

export const AILMENTS = ['failing', 'behind', 'unused'] as const;
export const UNUSED_DAYS = 30;
const BEHIND = 5 * MINUTE;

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
}

export interface Health extends Record<(typeof AILMENTS)[number], boolean> {
  oldestWaitingSeconds: number | null;
  lastHeardAt: string | null;
  quietSince: string;
}

export function healthOf(
  hook: Hook,
  { waitedMs, isRetrying, heardAt, quietSince, quietMs }: Signs,
  { isBotRefused, unusedDays = UNUSED_DAYS }: { isBotRefused: boolean; unusedDays?: number },
): Health {
  const cannotPost = hook.goneReason !== null || (isBotRefused && !hook.viaWorkflow);
  return {
    failing: cannotPost || isRetrying || hook.failed > 0 || Boolean(hook.feedState?.error),
    behind: waitedMs !== null && waitedMs >= BEHIND,
    unused: quietMs >= unusedDays * DAY,
    oldestWaitingSeconds: waitedMs === null ? null : Math.floor(waitedMs / SECOND),
    lastHeardAt: heardAt === null ? null : new Date(heardAt).toISOString(),
    quietSince: new Date(quietSince).toISOString(),
  };
}
