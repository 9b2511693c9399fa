import { Agent } from 'undici';
import { z } from 'zod';
import { loadEnvironment } from '../config/environment.js';
import { outboundThrough, type Call } from '../net/outbound.js';
import { SECOND } from '../runtime/clock.js';
import { HooklineError, messageOf } from '../runtime/errors.js';
import { MEGABYTE } from '../runtime/limits.js';
import { tryParseJson } from '../text/json.js';

const refusal = z.object({ error: z.object({ message: z.string() }) });

export function serverUrl(given: string | undefined): string {
  const env = loadEnvironment();
  const local = `http://127.0.0.1:${env.PORT?.trim() || 3978}`;
  return (given ?? (env.HOOKLINE_PUBLIC_URL?.trim() || local)).replace(/\/+$/, '');
}

/** Calls /api/v1 of a running Hookline as its admin. */
export class ApiClient {
  private readonly base: string;
  private readonly token: string;

  constructor(server: string | undefined, token?: string) {
    this.base = serverUrl(server);
    this.token = token ?? loadEnvironment().HOOKLINE_ADMIN_TOKEN?.trim() ?? '';
    if (!this.token) {
      throw new HooklineError(
        'bad-setting',
        'HOOKLINE_ADMIN_TOKEN is missing. Set it to the same value as the server’s.',
      );
    }
  }

  async call<Result>(method: Call['method'], path: string, body?: unknown): Promise<Result> {
    const agent = new Agent();
    const answer = await outboundThrough(agent)({
      method,
      url: `${this.base}/api/v1${path}`,
      headers: { authorization: `Bearer ${this.token}`, 'content-type': 'application/json' },
      body: body === undefined ? undefined : JSON.stringify(body),
      timeoutMs: 60 * SECOND,
      maxBytes: 256 * MEGABYTE,
    })
      .catch((error: unknown) => {
        const fix = 'Start it, or name it with --server.';
        throw new HooklineError(
          'unavailable',
          `No Hookline answers at ${this.base} (${messageOf(error)}). ${fix}`,
        );
      })
      .finally(() => agent.close());

    const result = tryParseJson(answer.text);
    if (answer.ok) return result as Result;
    const reason = refusal.safeParse(result).data?.error.message;
    throw new HooklineError('bad-request', reason ?? `${this.base} answered ${answer.status}.`);
  }
}
