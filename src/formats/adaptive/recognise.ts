import { Fields, textOf } from '../fields.js';
import { shapeOfType } from './schema.js';

/** By its type or, where that is missing or is the envelope's, by its schema or its elements. */
export function isAdaptiveCard(node: Fields): boolean {
  const type = node.peek('type') ?? '';
  if (shapeOfType(type)?.name === 'AdaptiveCard') return true;
  if (typeof type !== 'string' || !/^(|message|card|adaptive)$/i.test(type)) return false;
  if (textOf(node.peek('$schema'))?.includes('adaptivecards.io')) return true;
  const body = node.peek('body');
  return Array.isArray(body) ? body.slice(0, 5).some(isElementLike) : isElementLike(body);
}

/** Other payloads have a `body` too, with an image or a table in it, so those do not count. */
export function isElementLike(value: unknown): boolean {
  const node = new Fields(value);
  const name = shapeOfType(node.peek('type'))?.name ?? '';
  if (name === 'Container') return node.has('items');
  return /^(TextBlock|RichTextBlock|\w+Set|Input\.\w+)$/.test(name);
}
