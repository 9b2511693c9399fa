import type { Sign } from '../../model/trial.js';
import { SECOND, showSpan } from '../../runtime/clock.js';
import { failed, ok, skipped, type Finding } from '../finding.js';
import type { Trial } from './trial.js';

const LOOK_EVERY = SECOND / 2;
/** How long a press may still be on its way. */
const GRACE = 10 * SECOND;

export async function awaitPress(trial: Trial): Promise<Finding> {
  const { line, trialId, waitMs, signal, clock, saysPressed } = trial;
  trial.prompt(
    `In Teams, look at the doctor’s cards and press “Press me”. Waiting up to ${showSpan(waitMs)} (--wait).` +
      (saysPressed ? '\nIf you have pressed and this still waits, press Enter here.' : ''),
  );
  let deadline = clock.monotonic() + waitMs;
  for (;;) {
    const signs = await line.call({ do: 'signs', trialId }, signal);
    if (signs.includes('pressed')) return ok('The press reached Hookline.');
    if (signal.aborted) return skipped('Interrupted.');
    if (clock.monotonic() >= deadline) return whyNoPress(trial, signs);
    if (saysPressed?.()) deadline = Math.min(deadline, clock.monotonic() + GRACE);
    await clock.sleep(LOOK_EVERY, signal);
  }
}

function whyNoPress({ publicUrl, waitMs, saysPressed }: Trial, signs: Sign[]): Finding {
  const because = (fact: string, text: string): Finding => ({ ...failed(text), facts: [fact] });
  const endpoint = `Set the bot’s messaging endpoint to ${publicUrl}/api/messages, and let the internet POST to it.`;
  if (signs.includes('forbidden'))
    return because(
      'an activity got 403',
      'Teams called meanwhile, and Hookline refused its tenant or service host. The server’s log says what to add to HOOKLINE_ALLOWED_TENANTS or HOOKLINE_SERVICE_URLS.',
    );
  if (signs.includes('unauthorized'))
    return because(
      'an activity got 401',
      'Something called /api/messages meanwhile, and Hookline refused its token. If you pressed, check MicrosoftAppId and the server’s clock, and that the proxy passes the Authorization header.',
    );
  if (saysPressed?.())
    return because('pressed, never arrived', `You pressed, and it never arrived. ${endpoint}`);
  return because(
    'no press seen',
    `No press came in ${showSpan(waitMs)}, and Hookline refused none. If nobody pressed, run this again, or skip it with --wait 0.\nIf you did, it never arrived. ${endpoint}`,
  );
}
