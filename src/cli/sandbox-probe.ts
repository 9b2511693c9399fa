import { Agent } from 'undici';
import { z } from 'zod';
import { isLoopbackUrl } from '../net/loopback.js';
import { outboundThrough } from '../net/outbound.js';
import { SECOND } from '../runtime/clock.js';
import { tryParseJson } from '../text/json.js';
import { serverUrl } from './api-client.js';

const sandbox = z.object({ sandbox: z.literal(true), token: z.string().optional() });

/** Whether the server is a sandbox, and its admin token if it has made its own. */
export async function findSandbox(
  server: string | undefined,
): Promise<{ token?: string } | undefined> {
  const url = `${serverUrl(server)}/sandbox/admin`;
  if (!URL.canParse(url) || !isLoopbackUrl(url)) return undefined;
  const agent = new Agent();
  const answer = await outboundThrough(agent)({ method: 'POST', url, timeoutMs: 5 * SECOND })
    .catch(() => undefined)
    .finally(() => agent.close());
  return sandbox.safeParse(tryParseJson(answer?.text ?? '')).data;
}
