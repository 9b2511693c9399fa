import { DialogTokens } from '../../hooks/dialog-tokens.js';
import { assertNotRemoved } from '../../hooks/hooks.js';
import type { Hook } from '../../model/hook.js';
import { HooklineError } from '../../runtime/errors.js';
import { sameSecret } from '../../runtime/secrets.js';
import type { Entra } from '../../teams/entra.js';
import { bearerOf, type Request, type Response } from '../exchange.js';
import type { Host, Method } from '../host.js';
import { adminCaller, userCaller, type Caller, type CallerParts } from './caller.js';

interface ApiOptions extends CallerParts {
  adminToken: string | undefined;
  dialogTokens: DialogTokens;
  entra: Entra;
}

/** Mounts routes under /api/v1, each for the admin or for a signed-in person. */
export class Api {
  constructor(
    private readonly host: Host,
    private readonly options: ApiOptions,
  ) {}

  route(
    method: Method,
    path: string,
    route: (request: Request, caller: Caller) => Promise<Response>,
  ): void {
    this.host.route(method, `/api/v1${path}`, async (request) => ({
      ...(await route(request, await this.authenticate(request))),
      headers: { 'cache-control': 'no-store' },
    }));
  }

  /** A route under /hooks/{id}, which runs only if the caller may manage that hook. A removed one can only be read. */
  hookRoute(
    method: Method,
    path: string,
    route: (hook: Hook, request: Request, caller: Caller) => Promise<Response>,
  ): void {
    this.route(method, `/hooks/:id${path}`, async (request, caller) => {
      const { hook } = await caller.hook(request.params.id ?? '', 'manage');
      if (method !== 'get') assertNotRemoved(hook);
      return route(hook, request, caller);
    });
  }

  private async authenticate(request: Request): Promise<Caller> {
    const { adminToken, dialogTokens, entra } = this.options;
    const token = bearerOf(request);
    // No body is read unless the token proves good.
    if (token) request.chargeTo(`api ${token}`);
    if (token && adminToken && sameSecret(token, adminToken)) return adminCaller(this.options);
    if (token?.split('.').length !== 3) {
      throw new HooklineError(
        'unauthorized',
        'Send the server’s HOOKLINE_ADMIN_TOKEN as a bearer token.',
      );
    }
    if (DialogTokens.looksLike(token))
      return userCaller(await dialogTokens.verify(token), this.options);
    const { objectId, tenantId, name } = await entra.user(token);
    return userCaller({ userId: objectId, tenantId, name }, this.options);
  }
}
