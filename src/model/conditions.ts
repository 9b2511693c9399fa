import { Cache } from '../runtime/cache.js';
import type { Labels } from './labels.js';
import type { Route } from './route.js';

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
const compiled = new WeakMap<Route[], Condition[][]>();

/** Returns a function that takes a route's index, and names the first label that fails the route, if any. */
export function mismatchFinder(
  routes: Route[],
  labels: Labels,
): (index: number) => string | undefined {
  let byRoute = compiled.get(routes);
  if (!byRoute && routes.length > 0) compiled.set(routes, (byRoute = routes.map(conditionsOf)));
  // The last result at each position in a route. The next route often has the same condition or label there.
  const tried: { condition: Condition; value: string | undefined; isMet: boolean }[] = [];
  return (index) => {
    let position = 0;
    for (const condition of byRoute?.[index] ?? []) {
      let last = tried[position];
      if (last?.condition !== condition) {
        const { label, patterns } = condition;
        const value =
          last?.condition.label === label ? last.value : labels.get(label)?.toLowerCase();
        tried[position] = last = { condition, value, isMet: holds(patterns, value) };
      }
      if (!last.isMet) return condition.name;
      position++;
    }
    return undefined;
  };
}

function conditionsOf({ when = {} }: Route): Condition[] {
  return Object.entries(when).map(([name, given]) =>
    shared.getOrCreate(JSON.stringify([name, given]), () => ({
      name,
      label: name.toLowerCase(),
      patterns: [given].flat().map(patternOf),
    })),
  );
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
