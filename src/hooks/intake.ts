import { randomUUID } from 'node:crypto';
import { laneOf, type Hook } from '../model/hook.js';
import { labelsOf } from '../model/labels.js';
import { routingOf, type CopyRouting } from '../model/routing.js';
import type { Body } from '../rendering/jobs.js';
import type { Renderer } from '../rendering/renderer.js';
import { HooklineError } from '../runtime/errors.js';
import type { Log } from '../runtime/log.js';
import type { TokenStore } from '../store/hooks/tokens.js';
import type { MessageKeys, NewMessage, Outbox } from '../store/queue/outbox.js';

export interface PostOptions
  extends MessageKeys, Pick<CopyRouting, 'urlLabels'>, Pick<NewMessage, 'files'> {
  kind?: 'post' | 'card';
}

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
    options: PostOptions = {},
  ): Promise<{ id: string; format: string | undefined }> {
    checkOpen(hook);
    // A cron job's bare `curl -X POST` only says that it is alive.
    if (hook.rules.expectEverySeconds !== null && isBlank(body)) {
      await this.outbox.hear(hook.id);
      return { id: randomUUID(), format: undefined };
    }
    const { message, format } = await this.prepare(hook, body, options);
    const id = await this.outbox.enqueue(message);
    for (const note of message.notes ?? []) this.log.info({ hookId: hook.id, messageId: id }, note);
    return { id, format };
  }

  /** Reads and routes a payload, and stores nothing. */
  async prepare(
    hook: Hook,
    body: Body,
    { kind = 'post', key, threadKey, idempotencyKey, urlLabels, files }: PostOptions = {},
  ): Promise<{ message: NewMessage; format: string | undefined }> {
    const post = await this.renderer.parse(hook, kind, body);
    const labels = urlLabels ? labelsOf(urlLabels, post.labels) : post.labels;
    const { matched, copies, escalations, problems } = routingOf(hook, labels);
    const isMuted = hook.mutedUntil !== null;
    const alert = post.alert && {
      report: post.alert,
      sharesKey: key === undefined && post.sharesKey,
      reminds: hook.rules.reminders && !isMuted,
    };
    const message = {
      key: key ?? post.key,
      threadKey: threadKey ?? post.threadKey,
      idempotencyKey: idempotencyKey ?? post.deliveryId,
      hookId: hook.id,
      lane: laneOf(hook),
      kind,
      summary: post.summary,
      payload: post.json,
      files,
      notes: [...post.notes, ...problems],
      routing: {
        matched,
        copies,
        escalations,
        urlLabels,
        hint: body.hint,
        isMuted,
        alert,
        version: key === undefined ? post.version : undefined,
        isComment: post.threadKey !== undefined,
      },
    };
    return { message, format: post.format };
  }
}

/** Nothing, or the line end that `echo` adds. */
function isBlank({ bytes, form }: Body): boolean {
  return !form?.files.length && bytes.length <= 16 && Buffer.from(bytes).toString().trim() === '';
}

export function checkOpen({ goneReason, expired }: Hook): void {
  if (goneReason) throw new HooklineError('gone', goneReason);
  if (expired) throw new HooklineError('gone', 'This hook has expired.');
}
