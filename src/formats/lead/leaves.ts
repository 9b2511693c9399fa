import { isObject, tryParseJson, type JsonObject } from '../../text/json.js';
import { isCallbackField } from '../callback-fields.js';
import { isClaimsName, maskClaimsInText } from '../claims.js';
import { textOf } from '../fields.js';
import { isSecretName } from '../mask.js';
import { ASIDES, IDENTITIES, STATES, WRAPPERS } from './names.js';

/** The sender waits for this search. */
const MOST = { fields: 2000, depth: 7, keyLength: 100, unpackedCharacters: 30_000 };
/** What a step down adds to a value's distance from the top. */
const STEP = { wrapper: 1, object: 8, firstOfMany: 16 };

interface Place {
  /** Keys and list positions, from the top. */
  path: string[];
  /** The key of the object that holds the value, and its folded form. */
  parentKey: string;
  parent: string;
  distance: number;
  /** In a user, a project or the like. */
  isAside: boolean;
  /** In the first record of a list, which does not speak for the others. */
  isOneOfMany: boolean;
}

/** A value that could lead a card. A list of records stands as its length. */
export interface Leaf extends Place {
  key: string;
  /** The key as `names.ts` spells it. */
  name: string;
  value: string;
  kind: 'text' | 'number' | 'flag' | 'count';
}

/** The values nearest the top of a payload, breadth first. None is a secret. */
export function leavesOf(payload: JsonObject): Leaf[] {
  const top = { path: [], parentKey: '', parent: '', distance: 0 };
  const queue: [JsonObject, Place][] = [[payload, { ...top, isAside: false, isOneOfMany: false }]];
  const leaves: Leaf[] = [];
  let [fields, unpacked] = [0, 0];

  /** Amazon SNS and its like put JSON in a string. */
  const unpack = (value: unknown): unknown => {
    if (typeof value !== 'string' || !value.startsWith('{')) return value;
    unpacked += value.length;
    return (unpacked <= MOST.unpackedCharacters && tryParseJson(value)) || value;
  };

  for (const [object, place] of queue) {
    for (const key of Object.keys(object)) {
      if (++fields > MOST.fields) return leaves;
      if (key.length > MOST.keyLength || isPrivate(object, key)) continue;
      const value = unpack(object[key]);
      const items: unknown[] = Array.isArray(value) ? value : [value];
      const [first] = items;
      const path = [...place.path, key];
      const add = (text: string | undefined, kind: Leaf['kind']): void => {
        if (text) leaves.push(named({ ...place, path, key, name: fold(key), value: text, kind }));
      };
      if (typeof value === 'string') add(textOf(maskClaimsInText(value)), 'text');
      else if (typeof value === 'number') add(String(value), 'number');
      else if (typeof value === 'boolean') add(String(value), 'flag');
      if (!isObject(first)) continue;

      const isMany = items.length > 1;
      if (isMany) add(String(items.length), 'count');
      // Flat records are the rows of a table, and no one row leads.
      if (path.length >= MOST.depth || (isMany && !Object.values(first).some(isObject))) continue;
      queue.push([first, inside(place, key, Array.isArray(value) ? [...path, '0'] : path, isMany)]);
    }
  }
  return leaves;
}

function inside(outer: Place, key: string, path: string[], isMany: boolean): Place {
  const name = fold(key);
  const step = WRAPPERS.has(name) || STATES.includes(name) ? STEP.wrapper : STEP.object;
  return {
    path,
    parentKey: key,
    parent: name,
    distance: outer.distance + (isMany ? STEP.firstOfMany : step),
    // What else a status object holds, such as its description, is about the status.
    isAside: outer.isAside || ASIDES.has(name) || STATES.includes(outer.parent),
    isOneOfMany: outer.isOneOfMany || isMany,
  };
}

/** `status: { name: "Done" }` is a status. */
function named(leaf: Leaf): Leaf {
  return STATES.includes(leaf.parent) && IDENTITIES.includes(leaf.name)
    ? { ...leaf, key: leaf.parentKey, name: leaf.parent }
    : leaf;
}

function isPrivate(object: JsonObject, key: string): boolean {
  return isSecretName(key) || isClaimsName(key) || isCallbackField(object, key);
}

function fold(key: string): string {
  return key.toLowerCase().replace(/[@_\- ]/g, '');
}

/** A copy of the payload without the values at these paths. */
export function without(value: unknown, paths: string[][]): unknown {
  if (paths.length === 0) return value;
  if (paths.some((path) => path.length === 0)) return undefined;
  const inner = (item: unknown, key: string): unknown =>
    without(
      item,
      paths.filter(([first]) => first === key).map((path) => path.slice(1)),
    );
  if (Array.isArray(value)) return value.map((item, index) => inner(item, String(index)));
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, inner(item, key)]));
}
