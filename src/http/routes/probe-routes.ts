import { LATE, SECOND, within } from '../../runtime/clock.js';
import { HooklineError } from '../../runtime/errors.js';
import type { Metrics } from '../../runtime/metrics.js';
import { sameSecret } from '../../runtime/secrets.js';
import { bearerOf } from '../exchange.js';
import type { Host } from '../host.js';

export function mountProbes(host: Host, ping: () => Promise<void>): void {
  host.route('get', '/healthz', () => ({ status: 200, body: { status: 'ok' } }));

  host.route('get', '/readyz', async () => {
    const answer = await within(2 * SECOND, ping()).catch((error: unknown) => {
      if (error instanceof HooklineError) throw error;
      return LATE;
    });
    if (answer === LATE)
      throw new HooklineError('unavailable', 'The database cannot be written to.');
    return { status: 200, body: { status: 'ready' } };
  });
}

export function mountMetrics(host: Host, metrics: Metrics, tokens: (string | undefined)[]): void {
  host.route('get', '/metrics', async (request) => {
    const given = bearerOf(request);
    if (!given || !tokens.some((token) => token && sameSecret(given, token))) {
      throw new HooklineError('unauthorized', 'Send HOOKLINE_METRICS_TOKEN as a bearer token.');
    }
    return {
      status: 200,
      headers: { 'content-type': metrics.contentType },
      body: await metrics.report(),
    };
  });
}
