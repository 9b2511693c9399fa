import { designOf, type Config } from '../config/config-schema.js';
import { HooklineError } from '../errors.js';
import { readDesignedPost } from '../formats/custom-template.js';
import { parsePayload } from '../formats/payload.js';
import { laneOf, type Hook, type HookStore } from '../store/hooks.js';
import type { MessageKeys, Outbox } from '../store/outbox.js';

/** Takes senders' payloads into the outbox. */
export class Intake {
  constructor(
    private readonly hooks: HookStore,
    private readonly outbox: Outbox,
    private readonly config: Config,
    private readonly maxBacklog: number,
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
  async accept(
    hook: Hook,
    { bytes, contentType }: { bytes: Buffer; contentType?: string },
    {
      kind = 'post',
      key,
      threadKey,
      idempotencyKey,
    }: MessageKeys & { kind?: 'post' | 'card' } = {},
  ): Promise<string> {
    if (hook.goneReason) throw new HooklineError('gone', hook.goneReason);
    if (hook.expired) throw new HooklineError('gone', 'This hook has expired.');
    if (hook.backlog >= this.maxBacklog) {
      throw new HooklineError(
        'unavailable',
        `This hook’s backlog is full: ${hook.backlog} messages wait. Try again later.`,
      );
    }
    const payload = parsePayload(bytes, contentType);
    const post = readDesignedPost(
      payload.value,
      kind === 'post' ? designOf(this.config, hook) : undefined,
    );
    return this.outbox.enqueue({
      key: key ?? post.key,
      threadKey,
      idempotencyKey,
      hookId: hook.id,
      lane: laneOf(hook),
      kind,
      summary: post.summary,
      payload: payload.json,
    });
  }
}
