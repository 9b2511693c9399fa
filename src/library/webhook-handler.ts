import { ANSWER_WITHIN } from '../bot/door.js';
import type { WebhookDoor } from '../bot/webhook-door.js';
import { Router } from '../commands/router.js';
import { errorResponse } from '../http/exchange.js';
import { Background } from '../runtime/background.js';
import { Cache } from '../runtime/cache.js';
import { systemClock, withDeadline } from '../runtime/clock.js';
import { HooklineError } from '../runtime/errors.js';
import { createLog } from '../runtime/log.js';
import type { App } from './app.js';
import { internalsOf } from './internals.js';

const REMEMBERED_ACTIVITIES = 10_000;

export interface WebhookOptions {
  /** The security token that Teams showed. */
  secret: string;
  /** The name that people mention it by. Without it, the first mention is taken for its own. */
  name?: string;
  /** True the first time that it sees a key. By default the latest keys are kept in memory. */
  isNew?: (key: string) => Promise<boolean>;
}

export interface WebhookRequest {
  /** Exactly as it arrived: JSON that was parsed and written again has another signature. */
  body: string | Uint8Array | ArrayBuffer;
  headers:
    | { get(name: string): string | null | undefined }
    | Readonly<Record<string, string | string[] | undefined>>;
}

export interface WebhookResponse {
  status: number;
  headers: Record<string, string>;
  body: string;
}

/** An app's commands as an outgoing webhook for any framework. It needs no server and no store. */
export function createWebhookHandler(
  app: App,
  options: WebhookOptions,
): (request: WebhookRequest) => Promise<WebhookResponse> {
  if (!options.secret)
    throw new HooklineError('bad-setting', 'createWebhookHandler needs the webhook’s secret.');
  const opening = openDoor(app, options);
  return async ({ body, headers }) => {
    const request = { body: bytesOf(body), authorization: authorizationOf(headers) };
    try {
      const response = await withDeadline(
        ANSWER_WITHIN.webhook,
        async (deadline) => (await opening).receive(options.name ?? '', { ...request, deadline }),
        systemClock,
      );
      return {
        status: response.status,
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify(response.body),
      };
    } catch (error) {
      if (!(error instanceof HooklineError)) throw error;
      return {
        status: errorResponse(error, 'text').status,
        headers: { 'content-type': 'text/plain' },
        body: error.message,
      };
    }
  };
}

async function openDoor(
  app: App,
  { secret, isNew = rememberLatest() }: WebhookOptions,
): Promise<WebhookDoor> {
  const { registry, templates, options } = internalsOf(app);
  const log = options.log ?? createLog('info');
  // botbuilder is slow to load, and those who import only `verifySignature` do not need it.
  const [{ WebhookDoor }, { Handler }] = await Promise.all([
    import('../bot/webhook-door.js'),
    import('../bot/handler.js'),
  ]);
  const handler = new Handler(new Router([registry], templates, log));
  return new WebhookDoor({
    handler,
    secretOf: () => secret,
    isNew,
    background: new Background(log),
    clock: systemClock,
    log,
  });
}

function rememberLatest(): (key: string) => Promise<boolean> {
  const seen = new Cache<true>(REMEMBERED_ACTIVITIES);
  return (key) => {
    const isNew = !seen.has(key);
    if (isNew) seen.set(key, true);
    return Promise.resolve(isNew);
  };
}

function bytesOf(body: WebhookRequest['body']): Buffer {
  return typeof body === 'string'
    ? Buffer.from(body)
    : Buffer.from(body instanceof ArrayBuffer ? new Uint8Array(body) : body);
}

function authorizationOf(headers: WebhookRequest['headers']): string | undefined {
  const found: unknown =
    typeof headers.get === 'function'
      ? headers.get('authorization')
      : Object.entries(headers).find(([name]) => name.toLowerCase() === 'authorization')?.[1];
  return [found].flat().find((value) => typeof value === 'string');
}
