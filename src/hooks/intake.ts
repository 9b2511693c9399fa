import { randomUUID } from 'node:crypto';
import type { Core } from '../delivery/core.js';
import type { UploadedFile } from '../model/file.js';
import { laneOf, type Hook } from '../model/hook.js';
import type { PostJob } from '../model/job.js';
import { labelsOf } from '../model/labels.js';
import type { PayloadKind } from '../model/message.js';
import type { Body } from '../rendering/jobs.js';
import { membersNamedBy } from '../rules/alerts/alert-members.js';
import type { IncomingPost } from '../rules/fan-out.js';
import { applyRoutes } from '../rules/routing.js';
import { HooklineError } from '../runtime/errors.js';
import { MEGABYTE } from '../runtime/limits.js';
import type { Load } from '../runtime/load.js';
import { sha256 } from '../runtime/secrets.js';
import { batched } from '../store/database/batched.js';
import { bytesOfFiles } from '../store/files.js';
import type { Shortage } from '../store/queue/job-inserter.js';
import { acceptPosts, noteHeard } from './accept-posts.js';

/** How a sender ties a post to earlier ones. Each is stored as a hash, so any text will do. */
export interface MessageKeys {
  /** Edit the card that has this key. */
  key?: string;
  /** Reply under the card that has this key. */
  threadKey?: string;
  /** A repeat is acknowledged and not posted. */
  idempotencyKey?: string;
}

export interface PostOptions extends MessageKeys, Pick<PostJob, 'urlLabels'> {
  kind?: PayloadKind;
  files?: UploadedFile[];
}

interface IntakeParts extends Core {
  load: Load;
  /** Called for each post that is refused because its hook is full. */
  onFull: (hookId: string, reason: string) => void;
}

/** Takes senders' payloads into the outbox. Posts that arrive together share one commit. */
export class Intake {
  private readonly commit = batched(
    (posts: IncomingPost[]) => {
      const hookIds = posts.map(({ job }) => job.hookId);
      const heard = posts.flatMap(({ job }) => (job.kind === 'post' ? job.hookId : []));
      this.parts.load.noteCommit(posts.length);
      return this.parts.store.intake.write(hookIds, async (tx) => {
        await noteHeard(tx, heard);
        return acceptPosts(tx, posts, 'refuse');
      });
    },
    ({ job, routing, files }) =>
      job.payload.length * (routing.copies.length || 1) + bytesOfFiles(files),
  );

  private readonly recordPing = batched(async (hookIds: string[]) => {
    await this.parts.store.intake.write(hookIds, (tx) => noteHeard(tx, hookIds));
    return hookIds;
  });

  constructor(private readonly parts: IntakeParts) {}

  async hookFor(token: string): Promise<Hook> {
    const { uptime, intake } = this.parts.store;
    const hook = await uptime.watch(intake.hookOfToken(token));
    if (!hook)
      throw new HooklineError(
        'not-found',
        'No hook has this URL. It may have been rotated or removed.',
      );
    return hook;
  }

  /** Resolves once the post is on disk. Returns its id, and the format that it was recognised as. */
  async accept(
    hook: Hook,
    body: Body,
    options: PostOptions = {},
  ): Promise<{ id: string; format: string | undefined }> {
    checkOpen(hook);
    const { uptime } = this.parts.store;
    // A cron job's bare `curl -X POST` only says that it is alive.
    if (hook.rules.expectEverySeconds !== null && isBlank(body)) {
      await uptime.watch(this.recordPing(hook.id));
      return { id: randomUUID(), format: undefined };
    }
    const post = await this.prepare(hook, body, options);
    const id = await uptime.watch(this.commit(post));
    if (typeof id !== 'string') throw this.refusalFor(hook, id);
    for (const note of post.job.notes ?? [])
      this.parts.log.info({ hookId: hook.id, messageId: id }, note);
    return { id, format: post.format };
  }

  /** Reads a payload and matches it to the hook's routes. It stores nothing. */
  async prepare(
    hook: Hook,
    body: Body,
    { kind = 'post', urlLabels, files, ...given }: PostOptions = {},
  ): Promise<IncomingPost & { format: string | undefined }> {
    const read = await this.parts.renderer.parse(hook, kind, body);
    const routing = applyRoutes(hook, urlLabels ? labelsOf(urlLabels, read.labels) : read.labels);
    const { id: hookId } = hook;
    const { summary, alert: report } = read;
    const key = hashOf(given.key ?? read.key);
    const isMuted = hook.mutedUntil !== null;
    const sharesKey = given.key === undefined && read.sharesKey;
    const mayRemind = hook.rules.reminders && !isMuted;
    const post = report && key && { hookId, key, summary, report, sharesKey, mayRemind };
    return {
      job: {
        type: 'post',
        hookId,
        lane: laneOf(hook),
        kind,
        summary,
        payload: read.json,
        notes: [...read.notes, ...routing.problems],
        key,
        threadKey: hashOf(given.threadKey ?? read.threadKey),
        idempotencyKey: hashOf(given.idempotencyKey ?? read.deliveryId),
        urlLabels,
        hint: body.hint,
      },
      routing,
      isMuted,
      files,
      version: given.key === undefined ? read.version : undefined,
      isComment: read.threadKey !== undefined,
      alert: post ? { post, members: membersNamedBy(post) } : undefined,
      format: read.format,
    };
  }

  private refusalFor(hook: Hook, { cause, backlog, storedBytes }: Shortage): HooklineError {
    if (cause === 'removed') return new HooklineError('not-found', 'This hook has been removed.');
    if (cause === 'files')
      return new HooklineError(
        'too-large',
        'The files are larger than this hook’s whole quota (HOOKLINE_HOOK_QUOTA_MB).',
      );
    const held = `${backlog} messages wait, and with any firing alerts it holds ${Math.round(storedBytes / MEGABYTE)} MB.`;
    const reason = {
      backlog: `This hook’s backlog is full: ${backlog} messages wait.`,
      disk: `The server’s disk has no more room for this hook: ${held}`,
      quota: `This hook’s quota (HOOKLINE_HOOK_QUOTA_MB) is used up: ${held}`,
    }[cause];
    this.parts.onFull(hook.id, reason);
    return new HooklineError('unavailable', `${reason} Try again later.`);
  }
}

function hashOf(key: string | undefined): string | undefined {
  return key ? sha256(key) : undefined;
}

/** Whether the body is empty, apart from a line end such as `echo` adds. */
function isBlank({ bytes, form }: Body): boolean {
  return !form?.files.length && bytes.length <= 16 && Buffer.from(bytes).toString().trim() === '';
}

export function checkOpen({ goneReason, expired }: Hook): void {
  if (goneReason) throw new HooklineError('gone', goneReason);
  if (expired) throw new HooklineError('gone', 'This hook has expired.');
}
