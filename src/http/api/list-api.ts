import { z } from 'zod';
import type { Hooks } from '../../hooks/hooks.js';
import type { Hook } from '../../model/hook.js';
import { parseOrRefuse } from '../../runtime/errors.js';
import type { Store } from '../../store/store.js';
import type { Api } from './api.js';
import { hookViewer } from './hook-viewer.js';
import { pageOf, pageSize } from './paging.js';
import { channelView, lostHookView, type ListedHook } from './views.js';

const scope = z.object({ teamId: z.string().optional(), openIn: z.string().optional() });

// A cursor holds a place in the order, so it outlives the hook that it was made from.
const cursorOf = ({ id, name }: Hook): string => Buffer.from(`${id} ${name}`).toString('base64url');
const hookCursor = z
  .string()
  .transform((cursor) => Buffer.from(cursor, 'base64url').toString())
  .pipe(z.string().regex(/^[\w-]+ \P{Cc}+$/u, 'must be the “next” of an earlier page'))
  .transform((text) => ({
    id: text.slice(0, text.indexOf(' ')),
    name: text.slice(text.indexOf(' ') + 1),
  }));
const hookQuery = scope.extend({
  limit: pageSize.optional(),
  cursor: hookCursor.optional(),
  unusedDays: z.coerce.number().int().min(1).optional(),
});

/** The lists of channels and of hooks. */
export function mountListApi(api: Api, hooks: Hooks, store: Store): void {
  api.route('get', '/channels', async ({ query }, caller) => {
    const places = await caller.places(parseOrRefuse(scope, Object.fromEntries(query)));
    return { status: 200, body: { items: places.map(channelView) } };
  });

  api.route('get', '/hooks', async ({ query }, caller) => {
    const { limit, cursor, unusedDays, ...asked } = parseOrRefuse(
      hookQuery,
      Object.fromEntries(query),
    );
    const { spaceIds, rights } = await caller.reach(asked);
    const found = await hooks.list({
      spaceIds,
      conversationIds: rights && [...rights.keys()],
      after: cursor,
      limit: limit && limit + 1,
    });
    const fullView = await hookViewer(store, found, unusedDays);
    const view = (hook: Hook): ListedHook =>
      rights?.get(hook.conversationId ?? '') === 'remove' ? lostHookView(hook) : fullView(hook);
    return {
      status: 200,
      body: limit ? pageOf(found, limit, view, cursorOf) : { items: found.map(view) },
    };
  });
}
