export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

/** The parsed text, or undefined when it is not JSON. */
export function tryParseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** A deep copy in which `change` has replaced each object, innermost first. Arrays are spliced. */
export function rewriteObjects(value: unknown, change: (object: JsonObject) => unknown): unknown {
  if (Array.isArray(value)) {
    // Every card passes through here several times, and `flatMap` is much slower than a loop.
    const items: unknown[] = [];
    for (const item of value) {
      const rewritten = rewriteObjects(item, change);
      if (isObject(item) && Array.isArray(rewritten))
        for (const part of rewritten) items.push(part);
      else items.push(rewritten);
    }
    return items;
  }
  if (!isObject(value)) return value;
  // The spread keeps a `__proto__` key as data, which assigning to an empty object would not.
  const copy = { ...value };
  for (const key of Object.keys(copy)) {
    if (typeof copy[key] === 'object') copy[key] = rewriteObjects(copy[key], change);
  }
  return change(copy);
}

/** Every object in `value`, in document order. */
export function objectsIn(value: unknown, found: JsonObject[] = []): JsonObject[] {
  if (isObject(value)) found.push(value);
  for (const item of isObject(value) ? Object.values(value) : listOf(value)) objectsIn(item, found);
  return found;
}
