import { isObject, listOf, type JsonObject } from '../text/json.js';
import { blockElements, factElements } from './elements.js';
import type { Block } from './markup/blocks.js';
import { escapeMarkdown } from './markup/markdown.js';
import { literal, parseMarkup } from './markup/parse.js';
import { isInert } from './text.js';

// A template's own text is Markdown and its data is not. To tell them apart after expansion, each
// binding in a TextBlock or a fact is fenced with these Unicode noncharacters.
const OPEN = '\uFDD0';
const CLOSE = '\uFDD1';
const FENCED = new RegExp(`${OPEN}([^${OPEN}${CLOSE}]*)${CLOSE}`);
export const FENCES = new RegExp(`[${OPEN}${CLOSE}]`, 'g');
export const EMPTY_BINDING = OPEN + CLOSE;
/** In text, the library writes an expression that fails back out. */
export const FAILED_BINDING = new RegExp(`${OPEN}\\$\\{[^${OPEN}${CLOSE}]*\\}${CLOSE}`, 'g');
export const BINDING = /(?<!\\)\$\{(?:[^{}'"]|'[^']*'|"[^"]*"|\{[^{}]*\})*\}/g;

/** Fences the bindings of one object of a template. Numbers thereby come out as text, too. */
export function fenceBindings(node: JsonObject): JsonObject {
  const fence = (text: unknown): unknown =>
    typeof text === 'string' ? text.replace(BINDING, (binding) => OPEN + binding + CLOSE) : text;
  if (node.type === 'TextBlock') return { ...node, text: fence(node.text) };
  if (node.type !== 'FactSet' || !Array.isArray(node.facts)) return node;
  const facts = listOf(node.facts).map((fact) =>
    isObject(fact) ? { ...fact, title: fence(fact.title), value: fence(fact.value) } : fact,
  );
  return { ...node, facts };
}

/** Removes the fences from one expanded object, rebuilding it if its data would read as Markdown. */
export function keepDataLiteral(node: JsonObject): JsonObject | JsonObject[] {
  if (node.type === 'TextBlock' && isFenced(node.text)) return settleText(node, node.text);
  if (node.type === 'FactSet') return settleFacts(node);
  return node;
}

function settleText(node: JsonObject, fenced: string): JsonObject | JsonObject[] {
  const shown = unfence(fenced);
  if (shown.trim() === '') return [];
  if (isHarmless(fenced)) return { ...node, text: shown };

  const { size, weight, color, isSubtle, fontType, horizontalAlignment } = node;
  const style = defined({ size, weight, color, isSubtle, fontType });
  const items = blockElements(readFenced(fenced), style).map((item) => ({
    ...item,
    ...defined({ horizontalAlignment }),
  }));
  return { ...(items.length === 1 ? items[0] : { type: 'Container', items }), ...placeOf(node) };
}

function settleFacts(node: JsonObject): JsonObject | JsonObject[] {
  const spell = (value: unknown): string => (typeof value === 'string' ? value : '');
  const all = listOf(node.facts)
    .filter(isObject)
    .map(({ title, value }) => ({ title: spell(title), value: spell(value) }));
  if (all.length > 0 && !all.some(({ title, value }) => isFenced(title + value))) return node;

  const facts = all.filter(({ value }) => unfence(value).trim() !== '');
  if (facts.length === 0) return [];
  if (facts.every(({ title, value }) => isHarmless(title) && isHarmless(value))) {
    const plain = facts.map(({ title, value }) => ({
      title: unfence(title),
      value: unfence(value),
    }));
    return { ...node, facts: plain };
  }
  const read = facts.map(({ title, value }) => ({
    name: readFenced(title),
    value: readFenced(value),
  }));
  return { ...factElements(read)[0], ...placeOf(node) };
}

function isFenced(text: unknown): text is string {
  return typeof text === 'string' && text.includes(OPEN);
}

function unfence(text: string): string {
  return text.replace(FENCES, '');
}

/** Splitting on the fences leaves the data at the odd places. */
function isHarmless(fenced: string): boolean {
  const isPlain = (data: string): boolean => isInert(data) && !/[[\]]|:\/\//.test(data);
  return fenced.split(FENCED).every((piece, index) => index % 2 === 0 || isPlain(piece));
}

function readFenced(fenced: string): Block[] {
  const pieces = fenced.split(FENCED);
  if (pieces.every((piece, index) => index % 2 === 1 || piece === ''))
    return literal(unfence(fenced));
  return parseMarkup(
    pieces.map((piece, index) => (index % 2 ? escapeMarkdown(piece) : piece)).join(''),
  );
}

function placeOf({ id, isVisible, spacing, separator, height }: JsonObject): JsonObject {
  return defined({ id, isVisible, spacing, separator, height });
}

function defined(properties: JsonObject): JsonObject {
  return Object.fromEntries(Object.entries(properties).filter(([, value]) => value !== undefined));
}
