import { z } from 'zod';
import type { Config } from '../../config/config-schema.js';
import { HooklineError, parseOrRefuse } from '../../errors.js';
import { maskSecrets } from '../../formats/mask.js';
import type { Hooks } from '../../hooks/hooks.js';
import { preview } from '../../hooks/preview.js';
import { MESSAGE_STATUSES } from '../../store/message-log.js';
import type { Store } from '../../store/store.js';
import type { Api } from './api.js';
import { messageView } from './views.js';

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

/** A hook's message log. */
export function mountMessageApi(api: Api, hooks: Hooks, store: Store, config: Config): void {
  api.route('get', '/hooks/:id/messages', async (request) => {
    const hook = await hooks.get(request.params.id ?? '');
    const { limit, cursor, status } = parseOrRefuse(logQuery, Object.fromEntries(request.query));
    const found = await store.messages.list(hook.id, { limit: limit + 1, before: cursor, status });
    const page = found.slice(0, limit);
    const next = found.length > limit ? String(page.at(-1)?.seq) : null;
    return { status: 200, body: { items: page.map(messageView), next } };
  });

  api.route('get', '/hooks/:id/messages/:messageId', async (request) => {
    const hook = await hooks.get(request.params.id ?? '');
    const found = await store.messages.get(hook.id, request.params.messageId ?? '');
    if (!found) throw new HooklineError('not-found', 'This hook has no such message.');
    const { payload: json, ...message } = found;
    const payload: unknown = JSON.parse(json);
    const { cards, warnings } = preview(payload, config, hook);
    return {
      status: 200,
      body: { ...messageView(message), payload: maskSecrets(payload), cards, warnings },
    };
  });
}
