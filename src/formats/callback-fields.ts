import type { JsonObject } from '../text/json.js';
import { Fields } from './fields.js';

/** `HttpPOST`, Outlook's `Action.Http`, and the mix of the two that people write. */
export const CALL_TYPE = /^\s*(action\.http(post)?|httppost)\s*$/i;
const CALLBACK_FIELDS = /^@?(target|url|headers|body)$/i;

/** A button's target, headers and body can each hold its key, so none of them is ever shown. */
export function isCallbackField(object: JsonObject, key: string): boolean {
  return CALLBACK_FIELDS.test(key) && CALL_TYPE.test(new Fields(object).type);
}
