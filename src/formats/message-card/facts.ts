import { isBlank, textOf, type Fields } from '../fields.js';

const NAME_KEYS = ['name', 'title', 'key', 'label', 'field', 'factName', 'header', 'caption'];
const VALUE_KEYS = ['value', 'text', 'val', 'factValue', 'content', 'data'];

export interface TypedFact {
  name?: string;
  value?: string;
}

/** A section's facts, however they are spelt. One by one, since there may be very many. */
export function* factsOf(section: Fields): Generator<TypedFact> {
  const given = section.peek('facts');
  if (Array.isArray(given) && given.length > 0 && given.every(isPair)) {
    section.ignore('facts');
    for (const [name, value] of given) yield { name: textOf(name), value: textOf(value) };
    return;
  }
  for (const fact of section.list('facts', 'value')) yield* factsIn(fact);
}

function isPair(item: unknown): item is [string, unknown] {
  return Array.isArray(item) && item.length === 2 && typeof item[0] === 'string';
}

function* factsIn(fact: Fields): Generator<TypedFact> {
  const keyAmong = (usual: string[]): string | undefined =>
    usual.find((key) => !isBlank(fact.peek(key))) ?? usual.find((key) => fact.has(key));
  const keys = Object.keys(fact.raw);
  const size = keys.length;
  const name = keyAmong(NAME_KEYS);
  const value = fact.has('value') ? 'value' : size <= 2 ? keyAmong(VALUE_KEYS) : undefined;

  if (name && (value || size === 1)) {
    yield { name: fact.text(name), value: value && fact.text(value) };
  } else if (value === 'value' && size <= 2) {
    // Whatever the one other key is called, it holds the label.
    const label = keys.find((key) => key.toLowerCase() !== value);
    yield { name: label && fact.text(label), value: fact.text(value) };
  } else {
    // Every key is a label, so none is left to report as unread.
    fact.rest();
    for (const key of keys) yield { name: key, value: textOf(fact.raw[key]) };
  }
}
