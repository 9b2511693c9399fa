import { isObject, listOf, rewriteObjects, type JsonObject } from '../text/json.js';
import type { Card, Element } from './card.js';

const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/;
/** Not host names, codes or addresses, which are Latin in every language. */
const PLAIN_WORD = /^\P{L}{0,3}\p{L}[\p{Ll}\p{Lo}\p{M}'’]+\P{L}{0,3}$/u;
/** These show that a sentence is English, however long a name in it is. */
const ENGLISH = /^(?:the|is|has|was|by|to|from|for|[a-z]{3,}ed)\W?$/i;
const ENGLISH_WEIGHT = 4;
/** The start of a text tells its language. */
const ENOUGH_TEXT = 1000;
/** More than a person's name has. */
const WORDS_OF_A_SENTENCE = 5;

/** Whether the words are mostly Hebrew, Arabic or of another script that runs right to left. */
export function isRightToLeft(texts: string[]): boolean {
  if (!texts.some((text) => RIGHT_TO_LEFT.test(text))) return false;
  let lead = 0;
  for (const word of texts.flatMap(wordsOf)) {
    if (RIGHT_TO_LEFT.test(word)) lead++;
    else if (ENGLISH.test(word)) lead -= ENGLISH_WEIGHT;
    else if (PLAIN_WORD.test(word)) lead--;
  }
  return lead > 0;
}

/** Marks the card as right to left if `content` is, or else the sentences on it that are. */
export function withDirection(card: Card, content: Element[]): Card {
  const texts = textsIn(content);
  if (!texts.some((text) => RIGHT_TO_LEFT.test(text))) return card;
  const rtl = isRightToLeft(texts);
  const body = rewriteObjects(card.body, rtl ? withCodeLeftToRight : withOwnDirection) as Element[];
  return { ...card, ...(rtl && { rtl }), body };
}

function wordsOf(text: string): string[] {
  return text
    .slice(0, ENOUGH_TEXT)
    .replace(/\]\(\S*/g, '')
    .split(/\s+/);
}

/** Leaves out code, and what has a direction already. */
function textsIn(value: unknown, found: string[] = []): string[] {
  if (!isObject(value)) {
    for (const item of listOf(value)) textsIn(item, found);
  } else if (value.rtl === undefined && !isCode(value)) {
    for (const text of [value.text, value.title, value.value])
      if (typeof text === 'string') found.push(text);
    for (const child of Object.values(value)) if (typeof child === 'object') textsIn(child, found);
  }
  return found;
}

function isCode(node: unknown): boolean {
  return isObject(node) && node.fontType === 'Monospace';
}

function withCodeLeftToRight(node: JsonObject): JsonObject {
  const [only, other] = node.type === 'Container' ? listOf(node.items) : [];
  const runs = isObject(only) && !other ? listOf(only.inlines) : [];
  return runs.length > 0 && runs.every(isCode) ? { ...node, rtl: false } : node;
}

/** Only a container has a direction, so a line gets one around it. */
function withOwnDirection(node: JsonObject): JsonObject {
  if (node.type !== 'TextBlock' && node.type !== 'RichTextBlock') return node;
  const texts = textsIn(node);
  const words = texts.flatMap(wordsOf).filter((word) => RIGHT_TO_LEFT.test(word));
  const isSentence =
    words.length >= WORDS_OF_A_SENTENCE || /[.!؟]$/.test(words[1] ? texts.join('') : '');
  if (!isSentence || !isRightToLeft(texts)) return node;
  const { spacing, separator, ...line } = node;
  return {
    type: 'Container',
    rtl: true,
    ...(spacing !== undefined && { spacing }),
    ...(separator !== undefined && { separator }),
    items: [line],
  };
}
