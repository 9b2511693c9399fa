import { z } from 'zod';
import { summaryOf } from '../cards/summary.js';
import { showInstant } from '../formats/alerts/time.js';
import type { Alert } from '../model/alert.js';
import { matchersText, type Silence } from '../model/silence.js';
import type { Answer } from '../net/outbound.js';
import { tryParseJson } from '../text/json.js';
import { unknownOutcome, type CallResult, type Unanswered } from './target-caller.js';
import { faultyButton, type TargetRequest } from './target-request.js';

const MAX_CAUSE_LENGTH = 300;
const MAX_SHOWN_LENGTH = 100;

const createdSilence = z.object({ silenceID: z.string().min(1) });
const errorBody = z.union([
  z.string(),
  z.object({ message: z.string() }).transform(({ message }) => message),
]);

/** Builds the request to Alertmanager's v2 API that creates a silence. */
export function silenceRequest(
  { summary }: Alert,
  { by, from, until, matchers }: Silence,
  target: URL,
  authorization: string | undefined,
): TargetRequest {
  if (matchers.length === 0) throw faultyButton('the alert has no labels to be silenced by');
  return {
    method: 'POST',
    target,
    headers: { 'content-type': 'application/json', ...(authorization && { authorization }) },
    body: JSON.stringify({
      matchers: matchers.map(([name, value]) => ({ name, value, isRegex: false, isEqual: true })),
      startsAt: new Date(from),
      endsAt: new Date(until),
      createdBy: by,
      comment: `Silenced from Teams through Hookline: ${summary}`,
    }),
  };
}

/** Returns the text that announces a new silence. It lists every matcher, and shortens long ones. */
export function silenceReport({ until, matchers }: Silence): string {
  const short = (text: string): string => summaryOf(text, MAX_SHOWN_LENGTH);
  const shown = matchersText(matchers.map(([name, value]) => [short(name), short(value)]));
  return `Silenced until ${showInstant(until) ?? ''}. This hides every alert with ${shown}.`;
}

/** Returns why the call failed, if it did. Success needs a silence id: a login page answers 200 too. */
export function silenceFailure(
  result: CallResult,
  { headers }: TargetRequest,
): Unanswered | undefined {
  if (!('answer' in result)) return result;
  const { answer } = result;
  if (answer.ok && createdSilence.safeParse(tryParseJson(answer.text)).success) return undefined;
  if (answer.status === 504) return unknownOutcome('a gateway gave up on Alertmanager');
  const cause = causeOf(answer, headers.authorization);
  return { outcome: 'failed', detail: `Alertmanager answered ${answer.status}${cause}` };
}

function causeOf({ ok, status, text }: Answer, authorization: string | undefined): string {
  if (ok) return ' without a silence’s id. Check the hook’s alertmanagerUrl.';
  if (status < 400) return ', a redirect, which is not followed.';
  if (status === 401 || status === 403)
    return authorization ? ': it refuses the hook’s credential.' : ': the hook needs a credential.';
  if (status === 404) return '. Check the hook’s alertmanagerUrl.';
  const words = errorBody.safeParse(tryParseJson(text)).data ?? '';
  const isQuotable = words.trim() && !secretsIn(authorization).some((part) => words.includes(part));
  return isQuotable ? `: ${summaryOf(words, MAX_CAUSE_LENGTH)}` : '.';
}

/** Returns the secrets in a header, so that an error page which echoes them is not shown to people. */
function secretsIn(authorization = ''): string[] {
  const [scheme, value = ''] = authorization.split(' ');
  const pair = scheme === 'Basic' ? Buffer.from(value, 'base64').toString() : '';
  return [value, pair.replace(/^[^:]*:(?=.)|:$/, '')].filter(Boolean);
}
