import { z } from 'zod';
import type { Hooks } from '../../hooks/hooks.js';
import type { Hook } from '../../model/hook.js';
import { isCardJob } from '../../model/job.js';
import type { Renderer } from '../../rendering/renderer.js';
import { HooklineError, parseOrRefuse } from '../../runtime/errors.js';
import { MAX_POST_BYTES } from '../../runtime/limits.js';
import type { MessageLog, OpenedMessage } from '../../store/queue/message-log.js';
import type { Store } from '../../store/store.js';
import { uploadOf } from '../body/upload.js';
import { charsetOf, headerOf } from '../exchange.js';
import { eventHintOf } from '../service-headers.js';
import type { Api } from './api.js';
import { logPage, logPageQuery } from './log-page.js';
import { loggedLabels } from './logged-labels.js';
import { MAX_PAGE, pageOf, pageSize } from './paging.js';
import { withPicturesInside } from './preview-pictures.js';
import {
  clickView,
  messageView,
  refusalView,
  type MessageDetail,
  type MessageView,
} from './views.js';

const clickQuery = z.object({
  limit: pageSize.default(50),
  cursor: z.coerce.number().int().optional(),
});

/** The details of a refused post. */
const NOTHING_STORED: Omit<MessageDetail, keyof MessageView> = {
  cards: [],
  warnings: [],
  payload: null,
  clicks: [],
  labels: {},
  matchedRoutes: [],
  copies: [],
};

export async function findMessage(log: MessageLog, hook: Hook, id: string): Promise<OpenedMessage> {
  const found = await log.get(hook.id, id);
  if (!found) throw new HooklineError('not-found', 'This hook has no such message.');
  return found;
}

/** A hook's log of messages and clicks. */
export function mountMessageApi(api: Api, hooks: Hooks, store: Store, renderer: Renderer): void {
  api.hookRoute('get', '/messages', async (hook, { query }) => ({
    status: 200,
    body: await logPage(store, hook, parseOrRefuse(logPageQuery, Object.fromEntries(query))),
  }));

  api.hookRoute('get', '/messages/:messageId', async (hook, { params }) => {
    const refusal = (await store.refusals.list(hook.id)).find(({ id }) => id === params.messageId);
    if (refusal) return { status: 200, body: { ...refusalView(refusal), ...NOTHING_STORED } };
    const found = await findMessage(store.messages, hook, params.messageId ?? '');
    const { payload, job, ...message } = found;
    const { hint, matched = [] } = isCardJob(job) ? job : {};
    const [, ...copies] = await store.messages.copies(hook.id, message.id);
    const clicks = await store.clicks.list(hook.id, { limit: MAX_PAGE, messageId: message.id });
    const view = messageView(hook, message);
    const { cards, warnings } = await renderer.preview(hook, { kind: job.kind, payload, hint });
    const body: MessageDetail = {
      ...view,
      cards,
      warnings: [...view.notes, ...warnings],
      payload: await renderer.mask(hook, payload),
      clicks: clicks.map(clickView),
      labels: Object.fromEntries(await loggedLabels(renderer, hook, found)),
      matchedRoutes: matched,
      copies: copies.map((copy) => messageView(hook, copy)),
    };
    return { status: 200, body };
  });

  api.hookRoute('post', '/retry', async (hook, _request, caller) => ({
    status: 200,
    body: { replayed: await hooks.retry(hook, undefined, caller.actor()) },
  }));

  api.hookRoute('post', '/messages/:messageId/retry', async (hook, { params }, caller) => {
    const replayed = await hooks.retry(hook, params.messageId ?? '', caller.actor());
    if (replayed === 0)
      throw new HooklineError(
        'conflict',
        'This hook has no failed or discarded message with that id.',
      );
    return { status: 200, body: { replayed } };
  });

  api.hookRoute('get', '/clicks', async (hook, { query }) => {
    const { limit, cursor = 0 } = parseOrRefuse(clickQuery, Object.fromEntries(query));
    const found = await store.clicks.list(hook.id, { limit: limit + 1, skip: Math.max(0, cursor) });
    return { status: 200, body: pageOf(found, limit, clickView, () => cursor + limit) };
  });

  api.hookRoute('post', '/preview', async (hook, request) => {
    const hint = eventHintOf(request);
    await request.body(MAX_POST_BYTES);
    const { body, files } = await uploadOf({
      bytes: await request.content(),
      contentType: headerOf(request, 'content-type'),
      charset: charsetOf(request),
      hint,
    });
    const { json, notes } = await renderer.parse(hook, 'post', body);
    const preview = await renderer.preview(hook, { kind: 'post', payload: json, hint });
    const { cards, warnings } = withPicturesInside(preview, files);
    return { status: 200, body: { cards, warnings: [...notes, ...warnings] } };
  });
}
