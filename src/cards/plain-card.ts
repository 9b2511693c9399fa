import { isObject, listOf, objectsIn, type JsonObject } from '../text/json.js';
import type { Card, Element } from './card.js';
import { blockElements } from './elements.js';
import { frame } from './frame.js';
import { safeLink } from './links.js';
import { escapeMarkdown } from './markup/markdown.js';
import { literal, parseMarkup } from './markup/parse.js';
import { remark } from './remarks.js';

const NOTE = remark('Teams refused this card, so only its words and links are shown.');
const MENTION_TAG = /<\/?at\b[^<>]{0,100}>/gi;

/** A card's words and links, in nothing that Teams could object to. */
export function plainCard(card: Card, sender: string): Card {
  const all = objectsIn([card.body, card.actions, card.selectAction]);
  const canUnfold = all.some(({ type }) => type === 'Action.ToggleVisibility');
  const unseen = new Set(all.flatMap((node) => objectsIn(unseenIn(node, canUnfold))));
  const lines = all.flatMap((node) => (unseen.has(node) ? [] : linesOf(node)));
  const isNamed = lines
    .slice(0, 1)
    .some((first) => JSON.stringify(first).includes(JSON.stringify(sender)));
  return frame({ sender: isNamed ? '' : sender, body: [...lines, NOTE] });
}

/** What a button sends is not for the channel to read, nor is what nobody could have unfolded. */
function unseenIn(node: JsonObject, canUnfold: boolean): unknown {
  if (node.isVisible === false && !canUnfold) return node;
  return [node.data, node.headers, wordsOf(node.type).startsWith('Action.') && node.fallback];
}

function linesOf(node: JsonObject): Element[] {
  const { type, text, title, value, url, altText, inlines, codeSnippet } = node;
  if (type === 'TextRun') return [];
  if (type === 'RichTextBlock') return markdown(listOf(inlines).map(runOf).join(''));
  if (type === undefined && value !== undefined)
    return markdown(`${wordsOf(title)} ${wordsOf(value)}`);
  const link = linkTo(url, wordsOf(title ?? altText));
  if (link) return markdown(link);
  if (typeof codeSnippet === 'string') return blockElements(literal(codeSnippet));
  const isInput = wordsOf(type).startsWith('Input.');
  return markdown(isInput ? `${wordsOf(node.label)} ${wordsOf(title)}` : wordsOf(text));
}

function runOf(run: unknown): string {
  if (!isObject(run)) return escapeMarkdown(wordsOf(run));
  const url = isObject(run.selectAction) ? run.selectAction.url : undefined;
  return linkTo(url, wordsOf(run.text)) ?? escapeMarkdown(wordsOf(run.text));
}

function linkTo(url: unknown, label: string): string | undefined {
  const link = typeof url === 'string' ? safeLink(url) : undefined;
  return link && `[${escapeMarkdown(label || link)}](<${link.replace(/[<>]/g, encodeURI)}>)`;
}

function wordsOf(value: unknown): string {
  const isWords = typeof value === 'string' || typeof value === 'number';
  return isWords ? String(value).replace(MENTION_TAG, '') : '';
}

function markdown(text: string): Element[] {
  return blockElements(parseMarkup(text));
}
