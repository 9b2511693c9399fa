import { maskSecrets } from '../../formats/mask.js';
import type { Hook } from '../../model/hook.js';
import { isCardJob } from '../../model/job.js';
import { labelsOf, type Labels } from '../../model/labels.js';
import type { Renderer } from '../../rendering/renderer.js';
import { HooklineError } from '../../runtime/errors.js';
import { MEGABYTE } from '../../runtime/limits.js';
import type { MessageLog, OpenedMessage } from '../../store/queue/message-log.js';
import type { LabelView } from './route-views.js';

const RECENT = { rows: 200, posts: 50, characters: MEGABYTE };
const OFFERED = { names: 100, values: 20, valueLength: 200, characters: 32 * 1024 };

/** Labels as the log may show them. */
export function maskLabels(labels: Labels): Labels {
  const masked = maskSecrets(Object.fromEntries(labels)) as Record<string, string>;
  return new Map(Object.entries(masked));
}

/** A logged message's labels, with secrets masked. One that cannot be read has only its URL's. */
export async function loggedLabels(
  renderer: Renderer,
  hook: Hook,
  { kind, payload, job }: OpenedMessage,
): Promise<Labels> {
  if (kind === 'reply') return new Map();
  const entries = await renderer.labels(hook, { kind, payload }).catch((error: unknown) => {
    if (error instanceof HooklineError && error.code === 'bad-request') return [];
    throw error;
  });
  return maskLabels(labelsOf((isCardJob(job) && job.urlLabels) || [], entries));
}

/** The labels of a hook's latest posts by name, each with its newest values first. */
export async function recentLabels(
  log: MessageLog,
  renderer: Renderer,
  hook: Hook,
): Promise<LabelView[]> {
  const seen = new Map<string, Set<string>>();
  let room = OFFERED.characters;
  for await (const message of recentPosts(log, hook)) {
    for (const [name, value] of await loggedLabels(renderer, hook, message)) {
      if (!seen.has(name) && seen.size < OFFERED.names) seen.set(name, new Set());
      const values = seen.get(name);
      if (!values || values.has(value) || values.size === OFFERED.values) continue;
      if (value.length > Math.min(room, OFFERED.valueLength)) continue;
      values.add(value);
      room -= value.length;
    }
  }
  return [...seen]
    .map(([name, values]) => ({ name, values: [...values] }))
    .sort((a, b) => a.name.localeCompare(b.name));
}

/** One copy of each, newest first. */
async function* recentPosts(log: MessageLog, hook: Hook): AsyncGenerator<OpenedMessage> {
  const rows = await log.list(hook.id, { limit: RECENT.rows });
  const ids = new Map(
    rows.filter(({ kind }) => kind === 'post').map(({ id, postId }) => [postId ?? id, id]),
  );
  let room = RECENT.characters;
  for (const id of [...ids.values()].slice(0, RECENT.posts)) {
    const message = await log.get(hook.id, id);
    if (!message) continue;
    yield message;
    room -= message.payload.length;
    if (room <= 0) return;
  }
}
