import { PROGRAM, type Actor, type Deed } from '../model/audit.js';
import type { Hook } from '../model/hook.js';
import type { Clock } from '../runtime/clock.js';
import type { Log } from '../runtime/log.js';
import type { AuditStore } from '../store/hooks/audit.js';

const MAX_NAME_LENGTH = 256;

/** Writes down who did what to a hook, once it is done. */
export class Audit {
  constructor(
    private readonly store: AuditStore,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  /** A deed with no fields or no messages has changed nothing, and is left out. */
  async record(hook: Hook, deed: Deed, by: Actor = PROGRAM): Promise<void> {
    if (deed.fields?.length === 0 || deed.count === 0) return;
    const entry = {
      ...deed,
      by: { ...by, name: by.name.slice(0, MAX_NAME_LENGTH).toWellFormed() },
      hookName: hook.name,
      teamName: hook.spaceName,
      channelId: hook.conversationId,
      channelName: hook.conversationName,
    };
    try {
      await this.store.add(hook.id, Math.floor(this.clock.now()), entry);
    } catch (error) {
      // The deed stands, and its answer may hold the only copy of a URL.
      this.log.error({ err: error, hookId: hook.id, entry }, 'An audit entry could not be stored');
    }
  }
}
