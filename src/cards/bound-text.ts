import type { JsonObject } from '../text/json.js';
import { blockElements, factElements } from './elements.js';
import type { Block } from './markup/blocks.js';
import { escapeMarkdown } from './markup/markdown.js';
import { literal, parseMarkup } from './markup/parse.js';
import { isInert } from './text.js';

/** A stretch of expanded text: the template's own, which is Markdown, or data, which is not. */
export interface Piece {
  text: string;
  isData: boolean;
}

/** An expanded TextBlock: dropped if its data left it empty, and rebuilt if that would read as Markdown. */
export function boundText(node: JsonObject, pieces: Piece[]): JsonObject | JsonObject[] {
  if (!hasData(pieces)) return node;
  const shown = joined(pieces);
  if (shown.trim() === '') return [];
  if (isHarmless(pieces)) return { ...node, text: shown };

  const { size, weight, color, isSubtle, fontType, horizontalAlignment } = node;
  const style = defined({ size, weight, color, isSubtle, fontType });
  const items = blockElements(blocksOf(pieces), style).map((item) => ({
    ...item,
    ...defined({ horizontalAlignment }),
  }));
  return { ...(items.length === 1 ? items[0] : { type: 'Container', items }), ...placeOf(node) };
}

/** The same for a FactSet. */
export function boundFacts(
  node: JsonObject,
  all: { title: Piece[]; value: Piece[] }[],
): JsonObject | JsonObject[] {
  if (all.length > 0 && !all.some(({ title, value }) => hasData([...title, ...value]))) return node;

  const facts = all.filter(({ value }) => joined(value).trim() !== '');
  if (facts.length === 0) return [];
  if (facts.every(({ title, value }) => isHarmless([...title, ...value]))) {
    const plain = facts.map(({ title, value }) => ({ title: joined(title), value: joined(value) }));
    return { ...node, facts: plain };
  }
  const read = facts.map(({ title, value }) => ({ name: blocksOf(title), value: blocksOf(value) }));
  return { ...factElements(read)[0], ...placeOf(node) };
}

function hasData(pieces: Piece[]): boolean {
  return pieces.some(({ isData }) => isData);
}

function joined(pieces: Piece[]): string {
  return pieces.map(({ text }) => text).join('');
}

function isHarmless(pieces: Piece[]): boolean {
  return pieces.every(
    ({ text, isData }) => !isData || (isInert(text) && !/[[\]]|:\/\//.test(text)),
  );
}

function blocksOf(pieces: Piece[]): Block[] {
  if (pieces.every(({ text, isData }) => isData || text === '')) return literal(joined(pieces));
  return parseMarkup(
    pieces.map(({ text, isData }) => (isData ? escapeMarkdown(text) : text)).join(''),
  );
}

function placeOf({ id, isVisible, spacing, separator, height }: JsonObject): JsonObject {
  return defined({ id, isVisible, spacing, separator, height });
}

function defined(properties: JsonObject): JsonObject {
  return Object.fromEntries(Object.entries(properties).filter(([, value]) => value !== undefined));
}
