import { isObject, objectsIn } from '../text/json.js';
import { stopsAt } from './budget.js';
import type { Card } from './card.js';
import { wordsOfMarkup } from './markup/parse.js';

const MAX_LENGTH = 150;
/** A preview needs only the start of a text, however much markup that start may hold. */
const ENOUGH_MARKUP = 4000;

/** One short line for a notification preview, from literal text. */
export function summaryOf(text: string, maxLength = MAX_LENGTH): string {
  const line = text
    .slice(0, ENOUGH_MARKUP)
    // JSON would spell a control character or half a surrogate pair in six.
    .toWellFormed()
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
  if (line.length <= maxLength) return line;
  return `${line.slice(0, maxLength - 1).replace(/[\uD800-\uDBFF]$/, '')}…`;
}

/** The first words on a card. */
export function summaryOfCard(card: Card): string | undefined {
  for (const { type, text, value, inlines } of objectsIn(card.body)) {
    const runs = type === 'RichTextBlock' ? [inlines].flat() : [];
    const literal = runs
      .map((run) => (isObject(run) ? run.text : run))
      .filter(isString)
      .join('');
    const summary = summaryOf(literal) || summaryOfMarkup([text, value].filter(isString));
    if (summary) return summary;
  }
  return undefined;
}

function isString(value: unknown): value is string {
  return typeof value === 'string';
}

/** The summary of the first of `candidates` that has any words in it. */
export function summaryOfMarkup(
  candidates: Iterable<string | undefined>,
  wordsOf: (markup: string) => string = wordsOfMarkup,
): string | undefined {
  let searched = 0;
  for (const markup of candidates) {
    if (!markup) continue;
    if (stopsAt(searched)) break;
    const summary = summaryOf(wordsOf(markup.slice(0, ENOUGH_MARKUP)));
    if (summary) return summary;
    searched += ENOUGH_MARKUP;
  }
  return undefined;
}
