import { stripVTControlCharacters } from 'node:util';
import { isObject, listOf, type JsonObject } from '../text/json.js';

/** Each payload folds the same few keys dozens of times, and a `Map` is twice as fast as a `Cache`. */
const FOLDED = new Map<string, string>();
const SHORT_KEY = 40;
/** An object with no more keys than this is searched, which costs less than an index. */
const FEW_KEYS = 3;

/** `@type`, `Type` and `type` are one field, as are `image_url` and `imageUrl`. */
function fold(key: string): string {
  let folded = FOLDED.get(key);
  if (folded === undefined) {
    folded = key.toLowerCase().replace(/[@_]/g, '');
    // One payload's many keys must not keep the usual ones out for good.
    if (FOLDED.size >= 1000) FOLDED.clear();
    if (key.length < SHORT_KEY) FOLDED.set(key, folded);
  }
  return folded;
}

/**
 * Reads one object of a payload the way connectors did: keys in any case, numbers and booleans
 * for strings, `"false"` for false. It remembers what was read, so the rest can be reported.
 */
export class Fields {
  readonly raw: JsonObject;
  // A payload may hold half a million objects, so each of these is made only when it is needed.
  private index: Map<string, string> | undefined;
  private read: string[] | undefined;
  private isAllRead = false;
  private children: Map<string, Fields[]> | undefined;

  constructor(
    value: unknown,
    private readonly place = '',
    private readonly position?: number,
  ) {
    this.raw = isObject(value) ? value : {};
  }

  /** Where it is in the payload, such as `sections[2]`. */
  get path(): string {
    return this.position === undefined ? this.place : `${this.place}[${this.position}]`;
  }

  has(name: string): boolean {
    return this.keyOf(name) !== undefined;
  }

  hasOnly(names: string[]): boolean {
    const allowed = names.map(fold);
    return Object.keys(this.raw).every((key) => allowed.includes(fold(key)));
  }

  /** Looks at a field without counting it as read. */
  peek(name: string): unknown {
    const key = this.keyOf(name);
    return key === undefined ? undefined : this.raw[key];
  }

  /** The field as it came. */
  value(name: string): unknown {
    const key = this.keyOf(name);
    if (key === undefined) return undefined;
    if (!this.read?.includes(key)) this.read = this.read?.concat(key) ?? [key];
    return this.raw[key];
  }

  /** Undefined when the field is missing, null or blank. */
  text(name: string): string | undefined {
    return textOf(this.value(name));
  }

  flag(name: string): boolean | undefined {
    const text = this.text(name)?.trim().toLowerCase();
    return text === undefined ? undefined : !['false', '0', 'no'].includes(text);
  }

  number(name: string): number | undefined {
    const number = Number(this.text(name));
    return Number.isFinite(number) ? number : undefined;
  }

  /** The object's type in lower case, or an empty string. */
  get type(): string {
    return this.text('type')?.trim().toLowerCase() ?? '';
  }

  object(name: string): Fields {
    return this.list(name)[0] ?? new Fields({}, this.pathOf(name));
  }

  /**
   * The objects in a list. A lone one counts as a list, since PowerShell unwraps those, and a
   * bare string is read as an object with that value in its field `stringField`.
   */
  list(name: string, stringField = 'text'): Fields[] {
    const known = this.children?.get(name);
    if (known) return known;
    const value = this.value(name);
    if (value === undefined) return [];
    const path = this.pathOf(name);
    const list: Fields[] = [];
    for (const [index, item] of (Array.isArray(value) ? value.flat() : [value]).entries()) {
      if (isBlank(item)) continue;
      const object: unknown = isObject(item) ? item : { [stringField]: item as unknown };
      list.push(new Fields(object, path, Array.isArray(value) ? index : undefined));
    }
    (this.children ??= new Map()).set(name, list);
    return list;
  }

  texts(name: string): string[] {
    return [this.value(name)].flat().flatMap((item) => textOf(item) ?? []);
  }

  /** Marks fields that say nothing to a reader. */
  ignore(...names: string[]): void {
    for (const name of names) this.value(name);
  }

  forgetReads(): void {
    this.read = this.children = undefined;
    this.isAllRead = false;
  }

  /** The fields that nothing has read so far, with their values. They then count as read. */
  rest(): [key: string, value: unknown][] {
    const rest = this.unreadKeys().map((key): [string, unknown] => [key, this.raw[key]]);
    this.isAllRead = true;
    return rest;
  }

  /** The paths of all fields, here and below, that hold something and were never read. */
  unread(found = new Set<string>()): Set<string> {
    for (const key of this.unreadKeys()) found.add(this.pathOf(key));
    for (const list of this.children?.values() ?? []) for (const child of list) child.unread(found);
    return found;
  }

  private unreadKeys(): string[] {
    if (this.isAllRead) return [];
    return Object.keys(this.raw).filter(
      (key) => !this.read?.includes(key) && !isBlank(this.raw[key]),
    );
  }

  /** Of keys that fold alike, the first that holds something. */
  private keyOf(name: string): string | undefined {
    const wanted = fold(name);
    if (this.index) return this.index.get(wanted);
    const keys = Object.keys(this.raw);
    const yields = (rival: string | undefined): boolean =>
      rival === undefined || isBlank(this.raw[rival]);
    if (keys.length <= FEW_KEYS && keys.every((key) => key.length < SHORT_KEY)) {
      let found: string | undefined;
      for (const key of keys) if (fold(key) === wanted && yields(found)) found = key;
      return found;
    }
    this.index = new Map();
    for (const key of keys) if (yields(this.index.get(fold(key)))) this.index.set(fold(key), key);
    return this.index.get(wanted);
  }

  private pathOf(key: string): string {
    return this.path ? `${this.path}.${key}` : key;
  }
}

export function textOf(value: unknown): string | undefined {
  if (isBlank(value)) return undefined;
  // Build logs bring their terminal colours along, and fixed-width exports their padding.
  if (typeof value === 'string')
    return value.includes('\x1b') || value.includes('\0')
      ? stripVTControlCharacters(value).replaceAll('\0', '')
      : value;
  const isTextList = Array.isArray(value) && value.every((item) => typeof item !== 'object');
  return isTextList ? value.join('\n') : JSON.stringify(value);
}

export function isBlank(value: unknown): boolean {
  if (typeof value === 'string') return value.trim() === '';
  if (typeof value !== 'object') return value === undefined;
  return (isObject(value) ? Object.values(value) : listOf(value)).every(isBlank);
}
