import { untilFull } from '../../cards/budget.js';
import type { Element } from '../../cards/card.js';
import { blockElements } from '../../cards/elements.js';
import { literal } from '../../cards/markup/parse.js';
import { isObject, type JsonObject } from '../../text/json.js';
import { isCallbackField } from '../callback-fields.js';
import { MASK } from '../claims.js';
import { textOf } from '../fields.js';
import { isSecretName, maskCallbacks } from '../mask.js';

/** Settings, and what a button sends, are not for a reader. */
const UNSAID =
  /^([@$]?(type|schema|context)|id|version|lang|msteams|data|verb|headers|fallback|requires|refresh|authentication|metadata|originator|contentType|wrap|size|weight|color|style|spacing|separator|width|(min)?height|bleed|rtl|is[A-Z]\w+|\w+Alignment)$/i;
const NEEDS_NO_LABEL = /^(|text|title|value|message|content|body|items|fallbackText|speak)$/i;

/** What a part of a card says, for when no client could draw it. */
export function wordElements(value: unknown): Element[] {
  return untilFull(linesOf(value, '', []), (line) => blockElements(literal(line))).flat();
}

function linesOf(value: unknown, label: string, lines: string[]): string[] {
  if (Array.isArray(value)) for (const item of value) linesOf(item, label, lines);
  else if (isObject(value)) {
    for (const key of Object.keys(value))
      if (!UNSAID.test(key) && !isWithheld(value, key)) linesOf(value[key], key, lines);
  } else {
    const text = textOf(value) && (isSecretName(label) ? MASK : textOf(value));
    if (text) lines.push(NEEDS_NO_LABEL.test(label) ? text : `${label.slice(0, 200)}: ${text}`);
  }
  return lines;
}

function isWithheld(object: JsonObject, key: string): boolean {
  return isCallbackField(object, key) || (/^(url|body)$/i.test(key) && 'headers' in object);
}

/** The text that was meant by a number, a list or an object. */
export function asText(value: unknown): string {
  // PowerShell writes a line that it read from a file as an object, with the file's properties.
  if (isObject(value) && typeof value.value === 'string') return value.value;
  return textOf(maskCallbacks(value)) ?? '';
}
