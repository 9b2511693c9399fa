import { stopsAt } from '../../cards/budget.js';
import type { Card } from '../../cards/card.js';
import type { Warn } from '../../cards/markup/blocks.js';
import { leastSize } from '../../cards/size.js';
import { isObject, tryParseJson, type JsonObject } from '../../text/json.js';
import { shallow } from '../../text/nesting.js';
import { Fields, isBlank } from '../fields.js';
import { maskCallbacks, maskSerialised } from '../mask.js';
import { asParts, guessAction, guessElement, holderOf } from './placing.js';
import { shapeNamed, shapeOfType, type Kind, type Shape } from './schema.js';
import { asText, wordElements } from './words.js';

/** Less than any element takes. */
const ITEM_BYTES = 12;
/** A longer text may be left out whole when the card is fitted, and then takes no room. */
const MOST_TEXT_BYTES = 20_000;
const MAX_REPORTS = 20;
/** Parts whose `type` may be left out, but not be wrong. */
const NAMED_PARTS = ['Column', 'TableRow', 'TableCell', 'Image', 'AdaptiveCard'];

/** The key for an element's content, and then what senders write instead. */
const CONTENT_KEYS = new Map([
  ['TextBlock', ['text', 'value', 'content', 'title']],
  ['Container', ['items', 'body', 'elements']],
  ['FactSet', ['facts', 'items']],
  ['ColumnSet', ['columns', 'items']],
  ['ActionSet', ['actions', 'items']],
  ['Image', ['url', 'src', 'imageurl']],
]);

/** A copy of a card as its schema wants it. What the schema does not know is kept as it is. */
export function repairCard(card: JsonObject, warn: Warn): Card {
  return new Repair(warn).card(card);
}

class Repair {
  private bytes = 0;
  private reports = 0;

  constructor(private readonly warn: Warn) {}

  card(given: JsonObject): Card {
    return this.object(given, shapeNamed('AdaptiveCard'), '', true) as Card;
  }

  private report(path: string, repair: string): void {
    if (this.reports++ < MAX_REPORTS) this.warn(`The card’s ${path || 'root'} ${repair}.`);
  }

  private object(given: JsonObject, shape: Shape, path: string, isTyped: boolean): JsonObject {
    const entries = new Map<string, unknown>();
    for (const key of Object.keys(given)) {
      const known = shape.properties.get(key === '@type' ? 'type' : key.toLowerCase());
      if (!known) {
        entries.set(key, given[key]);
        continue;
      }
      const { name, kind } = known;
      const at = path ? `${path}.${name}` : name;
      if (key !== name) {
        this.report(at, `was spelt "${key}"`);
        if (!isBlank(given[name]) || entries.get(name) !== undefined) continue;
      } else if (entries.has(name) && isBlank(given[name])) continue;
      // Each of the card's own lists is weighed by itself, so that its body never crowds out its buttons.
      if (!path) this.bytes = 0;
      const value = this.value(given[key], kind, at, shape);
      if (value !== undefined) entries.set(name, value);
    }
    if (shape.name.startsWith('Input.') && isBlank(entries.get('id'))) {
      this.report(path, 'was given an id');
      entries.set('id', path.replace(/\W+/g, '_'));
    }
    if (isTyped && entries.get('type') !== shape.name) {
      this.report(path, `was given the type ${shape.name}`);
      entries.set('type', shape.name);
    }
    return Object.fromEntries(entries);
  }

  private value(value: unknown, kind: Kind, path: string, owner: Shape): unknown {
    if (kind === 'any') return value;
    if (kind === 'text') return this.text(value, path);
    if (value === null || value === undefined) return undefined;
    if (kind === 'flag' || kind === 'number') return this.scalar(value, kind, path);
    if (kind === 'fallback') {
      if (!isObject(value)) return value;
      return this.item(value, owner.name.startsWith('Action.') ? 'action' : 'element', path)[0];
    }
    if ('list' in kind) return this.list(value, kind.list, path);
    if (Array.isArray(value)) this.report(path, 'was a list');
    if (kind.one === 'AdaptiveCard' && Array.isArray(value) && value.length > 1)
      return this.card({ body: value });
    const one: unknown = Array.isArray(value) ? value[0] : value;
    if (kind.one === 'BackgroundImage' && typeof one === 'string') return one;
    return isObject(one) ? this.item(one, kind.one, path)[0] : undefined;
  }

  private text(value: unknown, path: string): string {
    if (typeof value !== 'string' && value !== null) this.report(path, 'was not text');
    const text = typeof value === 'string' ? value : asText(value);
    this.bytes += Math.min(text.length, MOST_TEXT_BYTES);
    return text;
  }

  private scalar(value: unknown, kind: 'flag' | 'number', path: string): unknown {
    if (typeof value === (kind === 'flag' ? 'boolean' : 'number')) return value;
    this.report(path, kind === 'flag' ? 'was not true or false' : 'was not a number');
    const field = new Fields({ value });
    return kind === 'flag' ? field.flag('value') : field.number('value');
  }

  private list(value: unknown, part: string, path: string): unknown[] {
    if (!Array.isArray(value)) this.report(path, 'was not a list');
    const given = (Array.isArray(value) ? value : [value]).map(unserialised);
    // A row may be written as the list of its cells.
    const items = part === 'TableRow' ? given : given.flat(Infinity);
    const repaired: unknown[] = [];
    for (const [index, item] of items.entries()) {
      if (stopsAt(this.bytes)) break;
      this.bytes += ITEM_BYTES;
      if (item === null || item === undefined) continue;
      for (const made of this.item(item, part, `${path}[${index}]`)) repaired.push(made);
    }
    return repaired;
  }

  private item(item: unknown, part: string, path: string): unknown[] {
    if (part === 'element') return this.element(item, path);
    if (part === 'action') return this.action(item, path);
    const meant = asParts(part, item);
    if (meant) this.report(path, `was made a ${part}`);
    const parts: unknown[] = [];
    for (const node of meant ?? [item]) {
      if (meant && stopsAt((this.bytes += ITEM_BYTES))) break;
      const isTyped =
        part === 'TextRun' ||
        part === 'AdaptiveCard' ||
        (NAMED_PARTS.includes(part) && new Fields(node).has('type'));
      parts.push(isObject(node) ? this.object(node, shapeNamed(part), path, isTyped) : node);
    }
    return parts;
  }

  private element(item: unknown, path: string): unknown[] {
    if (!isObject(item)) {
      if (isBlank(item)) return [];
      this.report(path, 'was bare text');
      return [{ type: 'TextBlock', text: this.text(asText(item), path), wrap: true }];
    }
    const node = new Fields(item);
    const shape = shapeOfType(node.type || guessElement(node));
    if (!shape && node.type) return [withTypeKey(item)];
    if (!shape) {
      this.report(path, 'has no type, so its words are shown');
      const words = wordElements(maskCallbacks(item));
      this.bytes += leastSize(words, MOST_TEXT_BYTES);
      return words;
    }
    const holder = holderOf(shape.name, item);
    if (!holder) return [this.object(this.withContent(node, shape, path), shape, path, true)];
    this.report(path, `cannot stand there, so it is in a ${String(holder.type)}`);
    return this.element(holder, path);
  }

  /** Moves an element's content to its own key from one that was taken for it. */
  private withContent(node: Fields, { name }: Shape, path: string): JsonObject {
    const [own, ...others] = CONTENT_KEYS.get(name) ?? [];
    if (!own || node.has(own)) return node.raw;
    const key = Object.keys(node.raw).find((given) => others.includes(given.toLowerCase()));
    if (!key) return node.raw;
    this.report(`${path}.${own}`, `was called "${key}"`);
    const { [key]: content, ...rest } = node.raw;
    return { ...rest, [own]: content };
  }

  private action(item: unknown, path: string): unknown[] {
    const node = new Fields(item);
    const shape = shapeOfType(node.type) ?? shapeOfType(guessAction(node));
    if (shape?.name === 'ActionSet') {
      this.report(path, 'was an ActionSet among actions');
      return this.list(node.peek('actions'), 'action', path);
    }
    if (shape) return [this.object(node.raw, shape, path, true)];
    if (node.type) return [withTypeKey(node.raw)];
    this.report(path, 'is no action, and is left out');
    return [];
  }
}

/** Shown as text, a serialised element would give away what its buttons send. */
function unserialised(item: unknown): unknown {
  if (typeof item !== 'string' || !/^\s*(\[\s*)?\{\s*"/.test(item) || !/"@?type"/i.test(item))
    return item;
  return shallow(tryParseJson(item)) ?? maskSerialised(item);
}

/** Of an unknown element, only the key that every element has can be mended. */
function withTypeKey(node: JsonObject): JsonObject {
  if ('type' in node) return node;
  return Object.fromEntries(
    Object.entries(node).map(([key, value]) => [/^@?type$/i.test(key) ? 'type' : key, value]),
  );
}
