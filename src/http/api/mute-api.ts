import { z } from 'zod';
import type { Mutes } from '../../hooks/mutes.js';
import { DURATION_EXAMPLES, parseDuration } from '../../model/duration.js';
import { parseOrRefuse } from '../../runtime/errors.js';
import { jsonBody } from '../body/json-body.js';
import type { Api } from './api.js';

const error = `must be a length of time, ${DURATION_EXAMPLES}`;
const muting = z.strictObject({
  duration: z.string(error).transform(parseDuration).pipe(z.number(error)),
});

export function mountMuteApi(api: Api, mutes: Mutes): void {
  api.hookRoute('post', '/mute', async (hook, request, caller) => {
    const { duration } = parseOrRefuse(muting, await jsonBody(request));
    const until = await mutes.mute(hook, duration, caller.actor());
    return { status: 200, body: { mutedUntil: new Date(until).toISOString() } };
  });

  api.hookRoute('del', '/mute', async (hook, _request, caller) => {
    await mutes.unmute(hook, caller.actor());
    return { status: 204 };
  });
}
