import { isObject } from '../text/json.js';
import { isCallbackField } from './callback-fields.js';

/** Plain letters, so that a link which held the token is still a link. */
const HIDDEN = 'REDACTED';

const SLASH = String.raw`(?:\\{0,7}/|%(?:25)?2F|\\u002f|&#x2F;|&#47;)`;
const EQUALS = String.raw`(?:=|%(?:25)?3D|\\u003d)`;
/** The token in each shape of a hook's URL, however that is escaped. */
const TOKEN_IN_URL = new RegExp(
  `((?:${SLASH}hook|IncomingWebhook|powerautomate|webhooks${SLASH}[0-9a-z]{1,40})${SLASH}|invoke[^"]{1,200}?sig${EQUALS})[0-9a-f]{32,}`,
  'gi',
);
/** Every shape above has one of these words. Few payloads do, and this search is five times quicker. */
const URL_WORD = /hook|powerautomate|invoke/i;

function hideHookTokens(text: string): string {
  return text.replace(TOKEN_IN_URL, `$1${HIDDEN}`);
}

/**
 * A payload with no hook's URL in it: whoever reads one can post. Its buttons keep theirs, which
 * stay in the store.
 */
export function withoutHookUrls(value: unknown, json: string): unknown {
  return URL_WORD.test(json) && json.search(TOKEN_IN_URL) !== -1 ? hideIn(value) : value;
}

/** For the token that a post came with, where it stands by itself and no shape gives it away. */
export function hideBareToken(json: string, token: string): string {
  if (!json.includes(token)) return json;
  const inUrls = new Set(
    Array.from(json.matchAll(TOKEN_IN_URL), ({ index, 1: start = '' }) => index + start.length),
  );
  return json.replaceAll(token, (found, at: number) => (inUrls.has(at) ? found : HIDDEN));
}

function hideIn(value: unknown): unknown {
  if (typeof value === 'string') return hideHookTokens(value);
  if (Array.isArray(value)) return value.map(hideIn);
  if (!isObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [
      hideHookTokens(key),
      isCallbackField(value, key) ? item : hideIn(item),
    ]),
  );
}
