import { LATE, SECOND, within } from '../clock.js';
import { HooklineError } from '../errors.js';
import type { Host } from './host.js';

export function mountProbes(host: Host, ping: () => Promise<void>): void {
  host.route('get', '/healthz', () => ({ status: 200, body: { status: 'ok' } }));

  host.route('get', '/readyz', async () => {
    const answer = await within(2 * SECOND, ping()).catch(() => LATE);
    if (answer === LATE) throw new HooklineError('unavailable', 'The database does not answer.');
    return { status: 200, body: { status: 'ready' } };
  });
}
