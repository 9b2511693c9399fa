import { z } from 'zod';
import { HooklineError, parseOrRefuse } from '../../errors.js';
import type { Hooks } from '../../hooks/hooks.js';
import type { Hook } from '../../store/hooks.js';
import { MESSAGE_STATUSES } from '../../store/message-log.js';
import type { Store } from '../../store/store.js';
import type { Roster } from '../../teams/roster.js';
import { jsonBody } from '../body.js';
import type { Request } from '../exchange.js';
import type { Api } from './api.js';
import { channelView, hookView, messageView } from './views.js';

const newHook = z.object({ name: z.string(), channelId: z.string().min(1) });
const logQuery = z.object({
  limit: z.coerce
    .number()
    .int()
    .min(1)
    .transform((limit) => Math.min(limit, 1000))
    .default(50),
  cursor: z.coerce.number().int().optional(),
  status: z.enum(MESSAGE_STATUSES).optional(),
});

export function mountHookApi(api: Api, hooks: Hooks, store: Store, roster: Roster): void {
  const hookOf = (request: Request): Promise<Hook> => hooks.get(request.params.id ?? '');

  api.route('get', '/channels', async () => {
    const items = (await store.directory.places()).map(channelView);
    return { status: 200, body: { items } };
  });

  api.route('get', '/hooks', async () => ({
    status: 200,
    body: { items: (await hooks.list()).map(hookView) },
  }));

  api.route('post', '/hooks', async (request) => {
    const { name, channelId } = parseOrRefuse(newHook, await jsonBody(request));
    const place = await roster.findPlace(channelId);
    if (!place) {
      throw new HooklineError(
        'not-found',
        'channelId is no conversation that the bot has met. Install the app there.',
      );
    }
    const hook = await hooks.create({ name, place, createdBy: 'the admin' });
    return { status: 201, body: { ...hookView(hook), url: await hooks.issueUrl(hook) } };
  });

  api.route('get', '/hooks/:id', async (request) => ({
    status: 200,
    body: hookView(await hookOf(request)),
  }));

  api.route('del', '/hooks/:id', async (request) => {
    await hooks.remove(await hookOf(request));
    return { status: 204 };
  });

  api.route('post', '/hooks/:id/rotate', async (request) => {
    const hook = await hookOf(request);
    return { status: 200, body: { ...hookView(hook), url: await hooks.rotate(hook) } };
  });

  api.route('post', '/hooks/:id/test', async (request) => ({
    status: 202,
    body: { id: await hooks.test(await hookOf(request)) },
  }));

  api.route('get', '/hooks/:id/messages', async (request) => {
    const hook = await hookOf(request);
    const { limit, cursor, status } = parseOrRefuse(logQuery, Object.fromEntries(request.query));
    const found = await store.messages.list(hook.id, { limit: limit + 1, before: cursor, status });
    const page = found.slice(0, limit);
    const next = found.length > limit ? String(page.at(-1)?.seq) : null;
    return { status: 200, body: { items: page.map(messageView), next } };
  });
}
