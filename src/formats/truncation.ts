import type { Card } from '../cards/card.js';
import { cutShort, remark } from '../cards/remarks.js';
import { isObject, tryParseJson, type JsonObject } from '../text/json.js';
import { isTooDeep } from '../text/nesting.js';
import { isCallbackField } from './callback-fields.js';

export const TRUNCATED =
  'PowerShell left out part of this message. Send it with ConvertTo-Json -Depth 20.';

const TYPE_NAME =
  /^System\.(\w+\[\]|Collections\.(Hashtable|ArrayList|DictionaryEntry|Specialized\.OrderedDictionary|(Generic|ObjectModel)\.\w+`\d\S*)|Management\.Automation\.(PS(Custom)?Object(\[\])?|OrderedHashtable))$/;
const CARD_KEY = /^(content|card|body|attachments?)$/i;
const RECORD = /^@\{[\w@$.-]{1,100}=/;
const RECORD_FIELD = /; (?=[\w@$.-]{1,100}=)/;
/** A record in one of these was put there as text, and is there to be read. */
const TEXT_KEY = /(text|title|value|message|summary|description)$/i;
/** A list of records that is too deep becomes the spaces between them. */
const LIST_KEY =
  /^(facts|sections|potentialAction|targets|items|columns|actions|attachments|fields)$/i;

/**
 * `ConvertTo-Json` writes what is below its `-Depth` as a type's name, or as `@{a=1; b=2}`. This
 * gives the payload without the names and with the records read, or itself if it has neither.
 */
export function withoutTruncation(value: unknown, key = '', isInString = false): unknown {
  if (typeof value === 'string')
    return !isInString && CARD_KEY.test(key) && isSuspectJson(value)
      ? readSerialised(value)
      : readCut(value, key);
  if (Array.isArray(value)) {
    const items = value.map((item) => withoutTruncation(item, key, isInString));
    return items.every((item, index) => item === value[index])
      ? value
      : items.filter((item) => item !== null);
  }
  if (!isObject(value)) return value;
  let copy: JsonObject | undefined;
  for (const name of Object.keys(value)) {
    const item = withoutTruncation(value[name], name, isInString);
    if (item !== value[name] && !isSentOn(value, name)) (copy ??= { ...value })[name] = item;
  }
  return copy ?? value;
}

function isSuspectJson(text: string): boolean {
  return (
    /^\s*[[{]/.test(text) && /"(System\.|@\{)/.test(text) && /adaptive|messagecard/i.test(text)
  );
}

/** A card that was serialised by itself may have been cut then. */
function readSerialised(json: string): unknown {
  const value = tryParseJson(json);
  if (isTooDeep(value)) return json;
  const whole = withoutTruncation(value, '', true);
  return whole === value ? json : JSON.stringify(whole);
}

/** What a button sends is the sender's own. */
function isSentOn(object: JsonObject, key: string): boolean {
  if (/^body$/i.test(key)) return isCallbackField(object, key);
  return /^data$/i.test(key) && typeof object.type === 'string' && /^Action\./i.test(object.type);
}

function readCut(text: string, key: string): unknown {
  if (text.startsWith('System.'))
    return text.split(' ').every((word) => TYPE_NAME.test(word)) ? null : text;
  if (text.startsWith(' ')) return LIST_KEY.test(key) && text.trim() === '' ? null : text;
  if (!RECORD.test(text) || !text.endsWith('}') || TEXT_KEY.test(key)) return text;
  const records = text.slice(2, -1).split('} @{').map(recordOf);
  return records.length > 1 ? records : records[0];
}

function recordOf(fields: string): JsonObject {
  return Object.fromEntries(
    fields.split(RECORD_FIELD).map((field) => {
      const at = field.indexOf('=');
      const value = field.slice(at + 1);
      return [
        field.slice(0, Math.max(at, 0)),
        value.startsWith('System.') ? readCut(value, '') : value,
      ];
    }),
  );
}

/** The cards, with the last one saying what happened. */
export function withTruncationNote(cards: Card[]): Card[] {
  return cutShort(cards, { ...remark(TRUNCATED), color: 'Warning' });
}
