import { isObject, rewriteObjects, tryParseJson, type JsonObject } from '../text/json.js';
import { isTooDeep } from '../text/nesting.js';
import { isCallbackField } from './callback-fields.js';
import { MASK, maskClaims, MAX_LAYERS } from './claims.js';

const SECRET_WORDS =
  'password|passwd|secret|token|api[-_ ]?key|authorization|connection[-_ ]?string';
const SECRET_NAME = new RegExp(`(${SECRET_WORDS})$`, 'i');
const NAMES_A_SECRET = new RegExp(`(${SECRET_WORDS})\\\\*"\\s*:`, 'i');
const NAMES_A_CALL = /"(httppost|action\.http)/i;
const JSON_START = /^\s*(\[\s*)?\{/;
const SECRET_PARAMETER =
  /([?&](?:sig|signature|code|key|api[-_]?key|secret|password|(?:access_)?token)=)[^&\s"')<>]+/gi;
/** In Azure's connection strings, under whatever name they come. */
const CONNECTION_KEY = /\b((?:Account|SharedAccess)Key=)[^;\s"']+/gi;
/** With any of these but the signature, a reader could end an SNS subscription. */
const SNS_SECRET = /^((un)?subscribeurl|eventsubscriptionarn|signature)$/i;
const URL_PASSWORD = /(:\/\/[^\s/:@]{1,200}:)[^\s/@]{1,200}@/g;

export function isSecretName(name: string): boolean {
  return SECRET_NAME.test(name);
}

/** Also inside JSON that a string holds, where passwords and the like are masked with them. */
export function maskCallbacks(payload: unknown, layer = 0): unknown {
  return rewriteObjects(payload, (object) =>
    mapValues(object, (key, value) => {
      if (isCallbackField(object, key)) return MASK;
      return Array.isArray(value)
        ? value.map((item) => maskSerialised(item, layer))
        : maskSerialised(value, layer);
    }),
  );
}

/** JSON that names a call and cannot be searched is all masked. */
export function maskSerialised(value: unknown, layer = 0): unknown {
  if (typeof value !== 'string' || !JSON_START.test(value)) return value;
  const namesCall = NAMES_A_CALL.test(value);
  if (!namesCall && !NAMES_A_SECRET.test(value)) return value;
  const parsed = tryParseJson(value);
  if (parsed === undefined) return namesCall ? MASK : value;
  const masked = maskLayer(parsed, layer + 1);
  return masked === MASK ? MASK : JSON.stringify(masked);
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
    const serialised = key.toLowerCase() === 'content' ? tryParseJson(value) : undefined;
    if (isObject(serialised) || Array.isArray(serialised)) {
      const masked = maskLayer(serialised, layer + 1);
      return masked === MASK ? MASK : JSON.stringify(masked);
    }
    return value
      .replace(SECRET_PARAMETER, `$1${MASK}`)
      .replace(CONNECTION_KEY, `$1${MASK}`)
      .replace(URL_PASSWORD, `$1${MASK}@`);
  };
  return rewriteObjects(maskClaims(maskCallbacks(payload, layer)), (object) =>
    mapValues(object, (key, value) =>
      ('TopicArn' in object || 'Sns' in object) && SNS_SECRET.test(key)
        ? MASK
        : maskValue(key, value),
    ),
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
