import type { Route } from './route.js';

const MAX_LABELS = 100;
const MAX_NAME_LENGTH = 100;
const MAX_VALUE_LENGTH = 500;

/** What routes know of a post, by names in lower case. */
export type Labels = ReadonlyMap<string, string>;
export type LabelEntries = Iterable<readonly [name: string, value: string | undefined]>;

/** Of two with one name, the first stands. */
export function labelsOf(...lists: LabelEntries[]): Labels {
  const labels = new Map<string, string>();
  for (const list of lists) {
    for (const [given, value] of list) {
      if (labels.size === MAX_LABELS) return labels;
      const name = given.slice(0, MAX_NAME_LENGTH).trim().toLowerCase();
      const text = value?.slice(0, MAX_VALUE_LENGTH).trim();
      if (name && text && !labels.has(name)) labels.set(name, text);
    }
  }
  return labels;
}

/** The name of the first label that is not as `when` asks, if there is one. */
export function mismatchOf(when: Route['when'], labels: Labels): string | undefined {
  for (const name in when) {
    const value = labels.get(name.toLowerCase())?.toLowerCase();
    const patterns = when[name] ?? [];
    if (!matchesAny(typeof patterns === 'string' ? [patterns] : patterns, value)) return name;
  }
  return undefined;
}

/** One of the plain patterns, if there are any, and none of the negated ones. */
function matchesAny(patterns: string[], value: string | undefined): boolean {
  let isWanted: boolean | undefined;
  for (const pattern of patterns) {
    if (!pattern.startsWith('!')) isWanted ||= matches(pattern, value);
    else if (matches(pattern.slice(1), value)) return false;
  }
  return isWanted ?? true;
}

/** Only the empty pattern matches a label that is absent. */
function matches(given: string, value: string | undefined): boolean {
  const pattern = given.trim().toLowerCase();
  if (value === undefined || !pattern.includes('*')) return pattern === (value ?? '');
  const [first = '', ...middle] = pattern.split('*');
  const last = middle.pop() ?? '';
  if (!value.startsWith(first)) return false;
  let from = first.length;
  for (const part of middle) {
    const at = value.indexOf(part, from);
    if (at === -1) return false;
    from = at + part.length;
  }
  return value.length - from >= last.length && value.endsWith(last);
}
