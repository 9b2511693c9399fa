import type { JsonObject } from '../text/json.js';
import { Fields } from './fields.js';

const CALLBACK_FIELDS = /^@?(target|url|headers|body)$/i;

/** A button's target, headers and body can each hold its key, so none of them is ever shown. */
export function isCallbackField(object: JsonObject, key: string): boolean {
  return (
    CALLBACK_FIELDS.test(key) && ['httppost', 'action.http'].includes(new Fields(object).type ?? '')
  );
}
