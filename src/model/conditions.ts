import type { Labels } from './labels.js';
import type { Route } from './route.js';

type When = NonNullable<Route['when']>;

/** A pattern in lower case, cut at its wildcards. Without a wildcard it has no `last`. */
interface Pattern {
  isNegated: boolean;
  first: string;
  middle: string[];
  last: string | undefined;
}

interface Condition {
  name: string;
  label: string;
  patterns: Pattern[];
  /** The same for conditions that ask the same. */
  key: string;
}

const compiled = new WeakMap<When, Condition[]>();

/** For one post: gives the name of the first label that is not as `when` asks, if there is one. */
export function mismatchFinder(labels: Labels): (when: When | undefined) => string | undefined {
  const values = new Map<string, string>();
  for (const [name, value] of labels) values.set(name, value.toLowerCase());
  // A hook's routes often begin with the same conditions, which need to be tried only once.
  const held = new Set<string>();
  return (when) => {
    for (const { name, label, patterns, key } of when ? conditionsOf(when) : []) {
      if (held.has(key)) continue;
      if (!holds(patterns, values.get(label))) return name;
      held.add(key);
    }
    return undefined;
  };
}

function conditionsOf(when: When): Condition[] {
  let conditions = compiled.get(when);
  if (!conditions) {
    conditions = Object.entries(when).map(([name, patterns]) => ({
      name,
      label: name.toLowerCase(),
      patterns: [patterns].flat().map(patternOf),
      key: JSON.stringify([name, patterns]),
    }));
    compiled.set(when, conditions);
  }
  return conditions;
}

function patternOf(text: string): Pattern {
  const isNegated = text.startsWith('!');
  const [first = '', ...middle] = text.replace(/^!/, '').trim().toLowerCase().split('*');
  return { isNegated, first, last: middle.pop(), middle };
}

/** Whether the value matches one of the plain patterns, if there are any, and none of the negated ones. */
function holds(patterns: Pattern[], value: string | undefined): boolean {
  let isWanted: boolean | undefined;
  for (const pattern of patterns) {
    if (!pattern.isNegated) isWanted ||= matches(pattern, value);
    else if (matches(pattern, value)) return false;
  }
  return isWanted ?? true;
}

/** Only the empty pattern matches a label that is absent. */
function matches({ first, middle, last }: Pattern, value: string | undefined): boolean {
  if (last === undefined) return (value ?? '') === first;
  if (!value?.startsWith(first) || !value.endsWith(last)) return false;
  let from = first.length;
  for (const part of middle) {
    const at = value.indexOf(part, from);
    if (at === -1) return false;
    from = at + part.length;
  }
  return value.length - from >= last.length;
}
