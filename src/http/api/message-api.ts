import { z } from 'zod';
import type { Config } from '../../config/config-schema.js';
import { HooklineError, parseOrRefuse } from '../../errors.js';
import { maskSecrets } from '../../formats/mask.js';
import type { Hooks } from '../../hooks/hooks.js';
import { preview } from '../../hooks/preview.js';
import { MESSAGE_STATUSES } from '../../store/message-log.js';
import type { Store } from '../../store/store.js';
import type { Api } from './api.js';
import { clickView, messageView } from './views.js';

const MAX_PAGE = 1000;

const logQuery = z.object({
  limit: z.coerce
    .number()
    .int()
    .min(1)
    .transform((limit) => Math.min(limit, MAX_PAGE))
    .default(50),
  cursor: z.coerce.number().int().optional(),
  status: z.enum(MESSAGE_STATUSES).optional(),
});

/** `found` holds one row more than `limit` if there is a next page. */
function pageOf<Row>(
  found: Row[],
  limit: number,
  view: (row: Row) => object,
  cursorOf: (row: Row) => number,
): object {
  const last = found.length > limit ? found[limit - 1] : undefined;
  return { items: found.slice(0, limit).map(view), next: last ? String(cursorOf(last)) : null };
}

/** A hook's log of messages and clicks. */
export function mountMessageApi(api: Api, hooks: Hooks, store: Store, config: Config): void {
  api.route('get', '/hooks/:id/messages', async (request) => {
    const hook = await hooks.get(request.params.id ?? '');
    const { limit, cursor, status } = parseOrRefuse(logQuery, Object.fromEntries(request.query));
    const found = await store.messages.list(hook.id, { limit: limit + 1, before: cursor, status });
    return { status: 200, body: pageOf(found, limit, messageView, ({ seq }) => seq) };
  });

  api.route('get', '/hooks/:id/messages/:messageId', async (request) => {
    const hook = await hooks.get(request.params.id ?? '');
    const found = await store.messages.get(hook.id, request.params.messageId ?? '');
    if (!found) throw new HooklineError('not-found', 'This hook has no such message.');
    const { payload, ...message } = found;
    const clicks = await store.clicks.list(hook.id, { limit: MAX_PAGE, messageId: message.id });
    const detail = {
      payload: maskSecrets(JSON.parse(payload)),
      ...preview(found, config, hook),
      clicks: clicks.map(clickView),
    };
    return { status: 200, body: { ...messageView(message), ...detail } };
  });

  api.route('post', '/hooks/:id/retry', async (request) => ({
    status: 200,
    body: { replayed: await hooks.retry(await hooks.get(request.params.id ?? '')) },
  }));

  api.route('post', '/hooks/:id/messages/:messageId/retry', async (request) => {
    const replayed = await hooks.retry(
      await hooks.get(request.params.id ?? ''),
      request.params.messageId ?? '',
    );
    if (replayed === 0)
      throw new HooklineError('conflict', 'This hook has no failed message with that id.');
    return { status: 200, body: { replayed } };
  });

  api.route('get', '/hooks/:id/clicks', async (request) => {
    const hook = await hooks.get(request.params.id ?? '');
    const { limit, cursor } = parseOrRefuse(logQuery, Object.fromEntries(request.query));
    const found = await store.clicks.list(hook.id, { limit: limit + 1, before: cursor });
    return { status: 200, body: pageOf(found, limit, clickView, ({ clickedAt }) => clickedAt) };
  });
}
