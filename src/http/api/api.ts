import { HooklineError } from '../../errors.js';
import { sameSecret } from '../../secrets.js';
import { bearerOf, type Request, type Route } from '../exchange.js';
import type { Host } from '../host.js';

/** Mounts routes under /api/v1, each behind the admin token. */
export class Api {
  constructor(
    private readonly host: Host,
    private readonly adminToken: string | undefined,
  ) {}

  route(method: Parameters<Host['route']>[0], path: string, route: Route): void {
    this.host.route(method, `/api/v1${path}`, async (request) => {
      this.authenticate(request);
      return { ...(await route(request)), headers: { 'cache-control': 'no-store' } };
    });
  }

  private authenticate(request: Request): void {
    const token = bearerOf(request);
    if (token && this.adminToken && sameSecret(token, this.adminToken)) return;
    throw new HooklineError(
      'unauthorized',
      'Send the server’s HOOKLINE_ADMIN_TOKEN as a bearer token.',
    );
  }
}
