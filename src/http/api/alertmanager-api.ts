import { z } from 'zod';
import { assertNotDeclared } from '../../hooks/declared.js';
import type { Hooks } from '../../hooks/hooks.js';
import { bearerToken, originOf } from '../../model/alertmanager-url.js';
import { HooklineError, parseOrRefuse } from '../../runtime/errors.js';
import { jsonBody } from '../body/json-body.js';
import type { Api } from './api.js';

const bearer = z.strictObject({ token: bearerToken });

/** The bearer token of a hook's Silence buttons, which can be written and never read. */
export function mountAlertmanagerApi(api: Api, hooks: Hooks): void {
  api.hookRoute('put', '/alertmanager-token', async (hook, request, caller) => {
    assertNotDeclared(hook);
    const { token } = parseOrRefuse(bearer, await jsonBody(request));
    const origin = originOf(hook.rules.alertmanagerUrl);
    if (!origin)
      throw new HooklineError('conflict', 'Set alertmanagerUrl first: a token is for one host.');
    const credential = { origin, authorization: `Bearer ${token}` };
    await hooks.setAlertmanagerCredential(hook, credential, caller.actor());
    return { status: 204 };
  });

  api.hookRoute('del', '/alertmanager-token', async (hook, _request, caller) => {
    await hooks.setAlertmanagerCredential(hook, undefined, caller.actor());
    return { status: 204 };
  });
}
