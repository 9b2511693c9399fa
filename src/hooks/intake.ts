import { laneOf, type Hook } from '../model/hook.js';
import type { Body } from '../rendering/jobs.js';
import type { Renderer } from '../rendering/renderer.js';
import { HooklineError } from '../runtime/errors.js';
import type { Log } from '../runtime/log.js';
import type { TokenStore } from '../store/hooks/tokens.js';
import type { MessageKeys, Outbox } from '../store/queue/outbox.js';

/** Takes senders' payloads into the outbox. */
export class Intake {
  constructor(
    private readonly tokens: TokenStore,
    private readonly outbox: Outbox,
    private readonly renderer: Renderer,
    private readonly log: Log,
  ) {}

  async hookFor(token: string): Promise<Hook> {
    const hook = await this.tokens.hookOf(token);
    if (!hook)
      throw new HooklineError(
        'not-found',
        'No hook has this URL. It may have been rotated or removed.',
      );
    return hook;
  }

  /** Resolves once the message is on disk, to its id and the format that it was taken for. */
  async accept(
    hook: Hook,
    body: Body,
    {
      kind = 'post',
      key,
      threadKey,
      idempotencyKey,
    }: MessageKeys & { kind?: 'post' | 'card' } = {},
  ): Promise<{ id: string; format: string | undefined }> {
    checkOpen(hook);
    const post = await this.renderer.parse(hook, kind, body);
    const id = await this.outbox.enqueue({
      key: key ?? post.key,
      threadKey,
      idempotencyKey,
      hookId: hook.id,
      lane: laneOf(hook),
      kind,
      summary: post.summary,
      payload: post.json,
      notes: post.notes,
    });
    for (const note of post.notes) this.log.info({ hookId: hook.id, messageId: id }, note);
    return { id, format: post.format };
  }
}

export function checkOpen({ goneReason, expired }: Hook): void {
  if (goneReason) throw new HooklineError('gone', goneReason);
  if (expired) throw new HooklineError('gone', 'This hook has expired.');
}
