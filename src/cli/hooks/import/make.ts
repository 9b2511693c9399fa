import type { AuditView } from '../../../http/api/audit-views.js';
import type { HookView, Page } from '../../../http/api/views.js';
import { MINUTE } from '../../../runtime/clock.js';
import { HooklineError } from '../../../runtime/errors.js';
import { api } from '../group.js';
import type { WithUrl } from '../life.js';
import type { Step } from './plan.js';
import type { UrlFile } from './url-file.js';

/** How far from its note a hook may have been made: a slow answer, and clocks that differ. */
const SAME_MOMENT = 2 * MINUTE;

/** Makes the hooks one by one, so that at most one URL is ever not on disk. */
export async function makeHooks(steps: Step[], file: UrlFile): Promise<void> {
  const stop = new AbortController();
  const finishRow = (): void => stop.abort();
  process.once('SIGINT', finishRow).once('SIGTERM', finishRow);
  try {
    for (const [made, { row, name, channel }] of steps.entries()) {
      try {
        if (stop.signal.aborted) throw new HooklineError('unavailable', 'Interrupted.');
        file.expect({ channelId: channel.id, name, at: Date.now() });
        file.add(await api().call<WithUrl>('POST', '/hooks', { name, channelId: channel.id }));
      } catch (error) {
        if (!(error instanceof HooklineError)) throw error;
        throw new HooklineError(
          error.code,
          `Row ${row}: ${error.message}\nMade ${made} of ${steps.length}, whose URLs are in ${file.path}. Run the same command again to go on.`,
        );
      }
    }
  } finally {
    process.off('SIGINT', finishRow).off('SIGTERM', finishRow);
  }
}

/** The hook that the last run made just as it died, if nobody has used or touched it since. */
export async function orphanOf(file: UrlFile, hooks: HookView[]): Promise<HookView | undefined> {
  const pending = file.pending();
  if (!pending) return undefined;
  const hook = hooks.find(
    ({ channelId, name, createdAt }) =>
      channelId === pending.channelId &&
      name === pending.name &&
      Math.abs(Date.parse(createdAt) - pending.at) < SAME_MOMENT,
  );
  if (!hook || hook.health.lastHeardAt || file.hookIds().has(hook.id)) return undefined;
  const { items } = await api().call<Page<AuditView>>('GET', `/hooks/${hook.id}/audit`);
  return items.length === 1 && items[0]?.by.kind === 'admin' ? hook : undefined;
}

/** Its first URL lives on for as long as one can, in case somebody has it after all. */
export async function adopt({ id }: HookView, file: UrlFile): Promise<void> {
  file.add(await api().call<WithUrl>('POST', `/hooks/${id}/rotate`, { keepOldForHours: 30 * 24 }));
}
