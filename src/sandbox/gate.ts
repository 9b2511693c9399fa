import { headerOf, type Request } from '../http/exchange.js';
import type { Gate } from '../http/host.js';
import { isLoopbackUrl } from '../net/loopback.js';
import { HooklineError } from '../runtime/errors.js';
import { isObject, tryParseJson } from '../text/json.js';
import type { Identity } from './teams/identity.js';
import { TENANT_ID } from './teams/workspace.js';

const PROXY_HEADERS = ['forwarded', 'x-forwarded-for', 'x-forwarded-host'];

/**
 * Keeps the sandbox to this machine: listening on loopback stops neither a tunnel nor another
 * site's page in the user's browser. With a `signer`, it also signs for the Playground, so that
 * the service itself needs no way in without a token.
 */
export function sandboxGate(signer: Identity | undefined): Gate {
  return async (request, route) => {
    if (!isLocal(request))
      throw new HooklineError('forbidden', 'The sandbox serves this machine only.');
    const isUnsigned = request.incoming.url === '/api/messages' && !request.headers.authorization;
    return route(signer && isUnsigned ? await signed(request, signer) : request);
  };
}

function isLocal(request: Request): boolean {
  const own = `http://${headerOf(request, 'host') ?? ''}`;
  const origin = headerOf(request, 'origin') ?? own;
  return (
    isLoopbackUrl(own) && origin === own && !PROXY_HEADERS.some((name) => name in request.headers)
  );
}

async function signed(request: Request, signer: Identity): Promise<Request> {
  const activity = tryParseJson((await request.body()).toString());
  if (!isObject(activity)) return request;
  const channelData = {
    tenant: { id: TENANT_ID },
    ...(isObject(activity.channelData) && activity.channelData),
  };
  const body = Buffer.from(JSON.stringify({ ...activity, channelId: 'msteams', channelData }));
  const authorization = `Bearer ${await signer.sign({ serviceurl: activity.serviceUrl })}`;
  return {
    ...request,
    headers: { ...request.headers, authorization },
    body: () => Promise.resolve(body),
  };
}
