import { HooklineError } from '../errors.js';
import type { Payload } from '../formats/payload.js';
import { readPost } from '../formats/read-post.js';
import type { Hook, HookStore } from '../store/hooks.js';
import type { Outbox } from '../store/outbox.js';

/** Takes senders' payloads into the outbox. */
export class Intake {
  constructor(
    private readonly hooks: HookStore,
    private readonly outbox: Outbox,
  ) {}

  async hookFor(token: string): Promise<Hook> {
    const hook = await this.hooks.byToken(token);
    if (!hook)
      throw new HooklineError(
        'not-found',
        'No hook has this URL. It may have been rotated or removed.',
      );
    return hook;
  }

  /** Resolves to the message's id once it is on disk. */
  async accept(hook: Hook, payload: Payload): Promise<string> {
    if (hook.goneReason) throw new HooklineError('gone', hook.goneReason);
    const { summary } = readPost(payload.value);
    const lane = hook.conversationId ?? hook.id;
    return this.outbox.enqueue({
      hookId: hook.id,
      lane,
      kind: 'post',
      summary,
      payload: payload.json,
    });
  }
}
