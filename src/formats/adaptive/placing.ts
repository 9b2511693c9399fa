import { isObject, type JsonObject } from '../../text/json.js';
import { Fields } from '../fields.js';
import { shapeOfType } from './schema.js';
import { asText } from './words.js';

/** A property that gives away an element's type, the most telling first. */
const TELLING = Object.entries({
  facts: 'FactSet',
  rows: 'Table',
  columns: 'ColumnSet',
  items: 'Container',
  inlines: 'RichTextBlock',
  images: 'ImageSet',
  choices: 'Input.ChoiceSet',
  codeSnippet: 'CodeBlock',
  actions: 'ActionSet',
});
const IMAGE_FIELDS = ['type', 'url', 'altText', 'size', 'style', 'width', 'height'];
const FACT_NAMES = ['title', 'name', 'key', 'label'];

/** The type of an element that names none. */
export function guessElement(node: Fields): string | undefined {
  if (typeof node.peek('body') === 'object' && !node.has('url')) return 'AdaptiveCard';
  const telling = TELLING.find(([name]) => typeof node.peek(name) === 'object')?.[1];
  if (telling) return telling;
  if (node.has('text') && !node.has('title')) return 'TextBlock';
  if (!node.has('url')) return undefined;
  return node.hasOnly(IMAGE_FIELDS) ? 'Image' : node.has('title') ? guessAction(node) : undefined;
}

/** The type of an action that names none, or leaves out its `Action.`. */
export function guessAction(node: Fields): string | undefined {
  const { type } = node;
  if (type) return shapeOfType(`Action.${type}`)?.name;
  if (node.has('card')) return 'Action.ShowCard';
  if (node.has('targetElements')) return 'Action.ToggleVisibility';
  if (!node.has('url')) return node.has('verb') ? 'Action.Execute' : undefined;
  // An address with a body or headers beside it may be a secret, so it is no link.
  const isCall = ['method', 'headers', 'body'].some((name) => node.has(name));
  return isCall ? 'Action.Http' : 'Action.OpenUrl';
}

/** The element that something of this type needs around it to stand in a card's body. */
export function holderOf(type: string, node: JsonObject): JsonObject | undefined {
  if (type.startsWith('Action.')) return { type: 'ActionSet', actions: [node] };
  if (type === 'Column') return { type: 'ColumnSet', columns: [node] };
  if (type === 'TextRun') return { type: 'RichTextBlock', inlines: [node] };
  if (type !== 'AdaptiveCard') return undefined;
  const card = new Fields(node);
  const buttons = card.has('actions') ? [{ type: 'ActionSet', actions: card.peek('actions') }] : [];
  return { type: 'Container', items: [card.peek('body'), buttons].flat() };
}

/** What was meant by an item that is not the part its list holds. Undefined when it is one. */
export function asParts(part: string, item: unknown): JsonObject[] | undefined {
  const node = new Fields(item);
  const isOther = !isObject(item) || (node.type !== '' && shapeOfType(node.type)?.name !== part);
  switch (part) {
    case 'Column':
    case 'TableCell':
      return !node.has('items') && (isOther || node.has('text') || node.has('facts'))
        ? [{ type: part, items: [item] }]
        : undefined;
    case 'TableRow':
      return Array.isArray(item) ? [{ type: part, cells: item }] : undefined;
    case 'Image':
      return typeof item === 'string' ? [{ type: part, url: item }] : undefined;
    case 'TextRun':
      return isObject(item) || typeof item === 'string' ? undefined : [{ text: item }];
    case 'Choice':
      return isObject(item) ? undefined : [{ title: item, value: asText(item) }];
    case 'Fact':
      return isObject(item) ? asFacts(node) : [{ title: '', value: item }];
    default:
      return undefined;
  }
}

function asFacts(node: Fields): JsonObject[] | undefined {
  const name = FACT_NAMES.find((candidate) => node.has(candidate));
  if (name === 'title') return undefined;
  if (node.has('value'))
    return name ? [{ title: node.peek(name), value: node.peek('value') }] : undefined;
  return Object.entries(node.raw).map(([title, value]) => ({ title, value }));
}
