import type { Troubles } from '../model/troubles.js';
import { withTrouble } from '../rules/notices/notice-timer.js';
import type { Write } from '../store/write.js';

/** Adds a trouble to the next notice of a hook that the write has locked. It is safe to repeat. */
export async function noteTrouble(tx: Write, hookId: string, trouble: Troubles): Promise<void> {
  const timer = withTrouble(hookId, await tx.timers.ofHook('notice', hookId), trouble, tx.now);
  if (timer) await tx.timers.set([timer]);
}
