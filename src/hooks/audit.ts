import { PROGRAM, type Actor, type AuditEvent } from '../model/audit.js';
import type { Hook } from '../model/hook.js';
import type { Clock } from '../runtime/clock.js';
import type { Log } from '../runtime/log.js';
import type { AuditStore } from '../store/hooks/audit.js';

const MAX_NAME_LENGTH = 256;

/** Records who did what to a hook, after the change has been made. */
export class Audit {
  constructor(
    private readonly store: AuditStore,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  /** An event that lists no fields, or counts no messages, has changed nothing and is not recorded. */
  async record(hook: Hook, event: AuditEvent, by: Actor = PROGRAM): Promise<void> {
    if (event.fields?.length === 0 || event.count === 0) return;
    const entry = {
      ...event,
      by: { ...by, name: by.name.slice(0, MAX_NAME_LENGTH).toWellFormed() },
      hookName: hook.name,
      teamName: hook.spaceName,
      channelId: hook.conversationId,
      channelName: hook.conversationName,
    };
    try {
      await this.store.add(hook.id, Math.floor(this.clock.now()), entry);
    } catch (error) {
      // The change has been made, and its response may hold the only copy of a URL, so it must not fail.
      this.log.error({ err: error, hookId: hook.id, entry }, 'An audit entry could not be stored');
    }
  }
}
