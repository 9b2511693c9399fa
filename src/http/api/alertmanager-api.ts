import { z } from 'zod';
import { originOf } from '../../model/alertmanager-url.js';
import { HooklineError, parseOrRefuse } from '../../runtime/errors.js';
import type { HookStore } from '../../store/hooks/hooks.js';
import { jsonBody } from '../body/json-body.js';
import type { Api } from './api.js';

const bearer = z.strictObject({
  token: z
    .string()
    .max(8000)
    .trim()
    .overwrite((token) => token.replace(/^bearer\s+/i, ''))
    .regex(/^[!-~]+$/, 'must be a token of ASCII characters, without spaces'),
});

/** The bearer token of a hook's Silence buttons, which can be written and never read. */
export function mountAlertmanagerApi(api: Api, hooks: HookStore): void {
  api.hookRoute('put', '/alertmanager-token', async (hook, request) => {
    const { token } = parseOrRefuse(bearer, await jsonBody(request));
    const origin = originOf(hook.rules.alertmanagerUrl);
    if (!origin)
      throw new HooklineError('conflict', 'Set alertmanagerUrl first: a token is for one host.');
    await hooks.setAlertmanagerCredential(hook.id, { origin, authorization: `Bearer ${token}` });
    return { status: 204 };
  });

  api.hookRoute('del', '/alertmanager-token', async (hook) => {
    await hooks.setAlertmanagerCredential(hook.id, undefined);
    return { status: 204 };
  });
}
