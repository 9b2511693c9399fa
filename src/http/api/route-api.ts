import { z } from 'zod';
import { checkWorkflowRoutes } from '../../hooks/route-access.js';
import type { Hook } from '../../model/hook.js';
import { labelsOf, type LabelEntries, type Labels } from '../../model/labels.js';
import { routes } from '../../model/route.js';
import type { Renderer } from '../../rendering/renderer.js';
import type { MessageLog } from '../../store/queue/message-log.js';
import { isTooDeep } from '../../text/nesting.js';
import { parseFields } from '../../text/parse-fields.js';
import { jsonBody } from '../body/json-body.js';
import { urlLabelsOf } from '../url-labels.js';
import type { Api } from './api.js';
import { loggedLabels, maskLabels, recentLabels } from './logged-labels.js';
import { findMessage } from './message-api.js';
import { routeTestView } from './route-views.js';

const routeTest = z
  .strictObject({
    messageId: z
      .string()
      .regex(/^[\w-]{1,100}$/, 'must be the id of a message')
      .optional(),
    payload: z
      .unknown()
      .refine((value) => !isTooDeep(value), 'is nested too deeply')
      .optional(),
    routes: routes.optional(),
  })
  .refine(
    ({ messageId, payload }) => (messageId === undefined) !== (payload === undefined),
    'Give either messageId or payload.',
  );

/** What helps to write routes: the labels that posts have, and a trial that posts nothing. */
export function mountRouteApi(api: Api, log: MessageLog, renderer: Renderer): void {
  async function labelsOfPayload(hook: Hook, payload: unknown): Promise<LabelEntries> {
    const bytes = Buffer.from(typeof payload === 'string' ? payload : JSON.stringify(payload));
    const { json } = await renderer.parse(hook, 'post', { bytes });
    return renderer.labels(hook, { kind: 'post', payload: json });
  }

  // Masked, or trying patterns on it would spell out what the log hides.
  async function labelsOfMessage(hook: Hook, id: string): Promise<Labels> {
    return loggedLabels(renderer, hook, await findMessage(log, hook, id));
  }

  api.hookRoute('get', '/labels', async (hook) => ({
    status: 200,
    body: { items: await recentLabels(log, renderer, hook) },
  }));

  api.hookRoute('post', '/routes/test', async (hook, request) => {
    const asked = parseFields(routeTest, await jsonBody(request));
    const rules = { ...hook.rules, routes: asked.routes ?? hook.rules.routes };
    if (hook.viaWorkflow) checkWorkflowRoutes(rules.routes);
    const labels = labelsOf(
      urlLabelsOf(request.query) ?? [],
      asked.messageId === undefined
        ? await labelsOfPayload(hook, asked.payload)
        : await labelsOfMessage(hook, asked.messageId),
    );
    return { status: 200, body: routeTestView({ ...hook, rules }, labels, maskLabels(labels)) };
  });
}
