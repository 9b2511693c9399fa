import { isObject, rewriteObjects, tryParseJson, type JsonObject } from '../text/json.js';
import { isTooDeep } from '../text/nesting.js';
import { isCallbackField } from './callback-fields.js';
import { MASK, maskClaims, MAX_LAYERS } from './claims.js';

const SECRET_NAME =
  /(password|passwd|secret|token|api[-_ ]?key|authorization|connection[-_ ]?string)$/i;
const SECRET_PARAMETER =
  /([?&](?:sig|signature|code|key|api[-_]?key|secret|password|(?:access_)?token)=)[^&\s"')<>]+/gi;
const URL_PASSWORD = /(:\/\/[^\s/:@]{1,200}:)[^\s/@]{1,200}@/g;

export function isSecretName(name: string): boolean {
  return SECRET_NAME.test(name);
}

export function maskCallbacks(payload: unknown): unknown {
  return rewriteObjects(payload, (object) =>
    Object.keys(object).some((key) => isCallbackField(object, key))
      ? mapValues(object, (key, value) => (isCallbackField(object, key) ? MASK : value))
      : object,
  );
}

/** A payload as the message log may show it. */
export function maskSecrets(payload: unknown): unknown {
  return maskLayer(payload, 0);
}

/** What is too deep to search may hold a secret, so all of it is masked. */
function maskLayer(payload: unknown, layer: number): unknown {
  if (layer > MAX_LAYERS || isTooDeep(payload)) return MASK;
  const maskValue = (key: string, value: unknown): unknown => {
    if (Array.isArray(value)) return value.map((item) => maskValue(key, item));
    if (typeof value !== 'string') return value;
    if (isSecretName(key)) return MASK;
    const mayHoldCard = key.toLowerCase() === 'content' || /httppost|action\.http/i.test(value);
    const serialised = mayHoldCard ? tryParseJson(value) : undefined;
    if (isObject(serialised) || Array.isArray(serialised)) {
      const masked = maskLayer(serialised, layer + 1);
      return masked === MASK ? MASK : JSON.stringify(masked);
    }
    return value.replace(SECRET_PARAMETER, `$1${MASK}`).replace(URL_PASSWORD, `$1${MASK}@`);
  };
  return rewriteObjects(maskClaims(maskCallbacks(payload)), (object) =>
    mapValues(object, maskValue),
  );
}

function mapValues(
  object: JsonObject,
  change: (key: string, value: unknown) => unknown,
): JsonObject {
  return Object.fromEntries(
    Object.entries(object).map(([key, value]) => [key, change(key, value)]),
  );
}
