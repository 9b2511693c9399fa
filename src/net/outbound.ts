import { startTimer, systemClock, type Clock } from '../runtime/clock.js';
import { MEGABYTE } from '../runtime/limits.js';
import { decodeText } from '../text/encoding.js';
import { tryParseJson } from '../text/json.js';
import type { ForwardProxy } from './proxies.js';
import { isProxyStatus, proxyRefusal } from './proxy-error.js';
import { RoutingAgent, type AgentResponse, type Network } from './routing-agent.js';

const MAX_ANSWER_BYTES = MEGABYTE;

export interface Call {
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  url: string;
  headers?: Record<string, string>;
  body?: string;
  /** For the whole exchange. */
  timeoutMs: number;
  signal?: AbortSignal;
  /** How much of the answer is read, if not 1 MB. */
  maxBytes?: number;
}

export interface Answer {
  status: number;
  ok: boolean;
  header(name: string): string | undefined;
  headers: AgentResponse['headers'];
  /** Empty when `oversized`, as `text` is. */
  bytes: Buffer;
  text: string;
  oversized: boolean;
  /** Set for plain http through a proxy, where the answer may be the proxy's own. */
  forwardedBy?: ForwardProxy;
}

/** Makes one HTTP call: never retried, never redirected, its answer read up to a limit. */
export type Outbound = (call: Call) => Promise<Answer>;

export class CallTimeout extends Error {
  override readonly name = 'CallTimeout';
}

export function outboundThrough(
  agent: Pick<RoutingAgent, 'request'>,
  clock: Clock = systemClock,
): Outbound {
  return async ({ url, timeoutMs, signal, maxBytes = MAX_ANSWER_BYTES, ...options }) => {
    const stop = new AbortController();
    const abandon = (): void => stop.abort();
    const expire = (): void =>
      stop.abort(new CallTimeout(`No answer within ${timeoutMs / 1000} s`));
    const cancelTimeout = startTimer(clock, timeoutMs, expire);
    signal?.addEventListener('abort', abandon);
    try {
      signal?.throwIfAborted();
      const { origin, pathname, search } = new URL(url);
      return await read(
        await agent.request({ ...options, origin, path: pathname + search, signal: stop.signal }),
        maxBytes,
      );
    } finally {
      cancelTimeout();
      signal?.removeEventListener('abort', abandon);
    }
  };
}

/** For rare calls. Each has a connection of its own, so the caller has nothing to close. */
export function oneOffOutbound(network: Network): Outbound {
  return (call) => {
    const agent = new RoutingAgent(network);
    return outboundThrough(agent, network.clock)(call).finally(() => agent.destroy());
  };
}

/**
 * For servers that explain their errors in JSON, as Microsoft's do. Any other error page that comes
 * over plain http through a proxy is taken for the proxy's refusal, and thrown as a `ProxyError`.
 */
export function blamingProxy(outbound: Outbound): Outbound {
  return async (call) => {
    const answer = await outbound(call);
    const { forwardedBy, status, text } = answer;
    if (forwardedBy && isProxyStatus(status) && tryParseJson(text) === undefined)
      throw proxyRefusal(forwardedBy, status);
    return answer;
  };
}

async function read(
  { statusCode, headers, body, forwardedBy }: AgentResponse,
  maxBytes: number,
): Promise<Answer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > maxBytes) break;
    chunks.push(chunk);
  }
  const oversized = size > maxBytes;
  const bytes = Buffer.concat(oversized ? [] : chunks);
  return {
    status: statusCode,
    ok: statusCode >= 200 && statusCode < 300,
    header: (name) => [headers[name]].flat()[0],
    headers,
    bytes,
    text: decodeText(bytes),
    oversized,
    forwardedBy,
  };
}
