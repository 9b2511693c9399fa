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

/** What the sample cards' buttons call. Each checks its token as a real target should. */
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
}
