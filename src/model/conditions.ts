import { Cache } from '../runtime/cache.js';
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
}

/** Equal conditions share one object, which keeps a long list of routes small enough for the CPU's cache. */
const shared = new Cache<Condition>(5000);
const compiled = new WeakMap<When, Condition[]>();

/** Returns a function that names the first of a post's labels which does not match `when`, if any. */
export function mismatchFinder(labels: Labels): (when: When | undefined) => string | undefined {
  const values = new Map<string, string>();
  for (const [name, value] of labels) values.set(name, value.toLowerCase());
  // A hook's routes often begin with the same conditions, which need to be tried only once.
  const held = new Set<Condition>();
  return (when) => {
    for (const condition of when ? conditionsOf(when) : []) {
      if (held.has(condition)) continue;
      if (!holds(condition.patterns, values.get(condition.label))) return condition.name;
      held.add(condition);
    }
    return undefined;
  };
}

function conditionsOf(when: When): Condition[] {
  let conditions = compiled.get(when);
  if (!conditions) {
    conditions = Object.entries(when).map(([name, given]) => {
      const patterns = [given].flat().map(patternOf);
      const condition = { name, label: name.toLowerCase(), patterns };
      return shared.getOrCreate(JSON.stringify([name, given]), () => condition);
    });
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
  if (value === undefined || (first && !value.startsWith(first))) return false;
  if (last && !value.endsWith(last)) return false;
  let from = first.length;
  for (const part of middle) {
    const at = value.indexOf(part, from);
    if (at === -1) return false;
    from = at + part.length;
  }
  return value.length - from >= last.length;
}
