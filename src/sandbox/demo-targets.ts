import { randomUUID } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import { z } from 'zod';
import { verifyActionToken } from '../actions/verify-token.js';
import { jsonBody } from '../http/body/json-body.js';
import type { Request } from '../http/exchange.js';
import type { Host } from '../http/host.js';
import { SECOND } from '../runtime/clock.js';
import { parseOrRefuse } from '../runtime/errors.js';

/** Longer than Teams waits for the answer to a click. */
const REPAIR_TIME = 5.5 * SECOND;

export const ALERTMANAGER_PATH = '/sandbox/targets/alertmanager';

/** What Alertmanager requires of a new silence. */
const silence = z.object({
  matchers: z
    .array(z.object({ name: z.string().min(1), value: z.string(), isRegex: z.boolean() }))
    .min(1),
  startsAt: z.iso.datetime({ offset: true }),
  endsAt: z.iso.datetime({ offset: true }),
  createdBy: z.string(),
  comment: z.string(),
});

/** What the sample cards' buttons call. An HttpPOST's target checks its token, as a real one should. */
export function mountDemoTargets(host: Host, issuer: string): void {
  async function clickerOf(request: Request): Promise<string> {
    const audience = `http://${request.headers.host ?? ''}`;
    const { name } = await verifyActionToken(request.headers.authorization, {
      issuer,
      audience,
      body: await request.body(),
    });
    return name;
  }

  host.route('post', '/sandbox/targets/fix-queue', async (request) => {
    const name = await clickerOf(request);
    await setTimeout(REPAIR_TIME);
    return {
      status: 200,
      headers: {
        'card-update-in-body': 'true',
        'card-action-status': 'The queue is moving again.',
      },
      body: {
        themeColor: '2EB886',
        title: 'The order queue is moving again',
        text: `${name} restarted its consumer.`,
      },
    };
  });

  host.route('post', '/sandbox/targets/comment', async (request) => {
    await clickerOf(request);
    const { comment } = parseOrRefuse(z.object({ comment: z.string() }), await jsonBody(request));
    const status = Buffer.from(`Comment saved: ${comment.replace(/[\s\p{Cc}]+/gu, ' ')}`).toString(
      'latin1',
    );
    return { status: 200, headers: { 'card-action-status': status } };
  });

  host.route('post', `${ALERTMANAGER_PATH}/api/v2/silences`, async (request) => {
    parseOrRefuse(silence, await jsonBody(request));
    return { status: 200, body: { silenceID: randomUUID() } };
  });
}
