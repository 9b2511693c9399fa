import { z } from 'zod';
import { WORKFLOW_LIMITATIONS } from '../../delivery/workflow-destination.js';
import { HooklineError, parseOrRefuse } from '../../errors.js';
import type { Hooks } from '../../hooks/hooks.js';
import { rulesChange } from '../../hooks/rules.js';
import { isLoopbackUrl } from '../../loopback.js';
import type { Hook } from '../../store/hooks.js';

import type { Store } from '../../store/store.js';
import type { Roster } from '../../teams/roster.js';
import { jsonBody } from '../body.js';
import type { Request } from '../exchange.js';
import type { Api } from './api.js';
import { channelView, hookView } from './views.js';

const isWorkflowUrl = (url: string): boolean =>
  URL.parse(url)?.protocol === 'https:' || (url.startsWith('http:') && isLoopbackUrl(url));

const newHook = rulesChange
  .extend({
    name: z.string(),
    channelId: z.string().min(1).optional(),
    workflowUrl: z.string().trim().refine(isWorkflowUrl, 'must be an https URL').optional(),
  })
  .refine(
    ({ channelId, workflowUrl }) => !channelId !== !workflowUrl,
    'Give either channelId or workflowUrl.',
  );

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
    const { name, channelId, workflowUrl, ...rules } = parseOrRefuse(
      newHook,
      await jsonBody(request),
    );
    const place = channelId === undefined ? undefined : await roster.findPlace(channelId);
    if (channelId && !place) {
      throw new HooklineError(
        'not-found',
        'channelId is no conversation that the bot has met. Install the app there.',
      );
    }
    const hook = await hooks.create({ name, place, workflowUrl, rules, createdBy: 'the admin' });
    const limitations = hook.viaWorkflow ? WORKFLOW_LIMITATIONS : undefined;
    return {
      status: 201,
      body: { ...hookView(hook), url: await hooks.issueUrl(hook), limitations },
    };
  });

  api.route('get', '/hooks/:id', async (request) => ({
    status: 200,
    body: hookView(await hookOf(request)),
  }));

  api.route('patch', '/hooks/:id', async (request) => {
    const hook = await hookOf(request);
    return {
      status: 200,
      body: hookView(await hooks.change(hook, parseOrRefuse(rulesChange, await jsonBody(request)))),
    };
  });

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
}
