import { parsePayload } from '../formats/payload.js';
import type { Intake } from '../hooks/intake.js';
import type { Host } from './host.js';

export function mountHookRoutes(host: Host, intake: Intake): void {
  host.route('post', '/hook/:token', async (request) => {
    const body = await request.body();
    const hook = await intake.hookFor(request.params.token ?? '');
    const id = await intake.accept(hook, parsePayload(body));
    // Senders check for exactly this body, so the id travels in a header.
    return { status: 200, headers: { 'request-id': id }, body: '1' };
  });
}
