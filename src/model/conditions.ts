import type { Labels } from './labels.js';
import type { Route } from './route.js';

type When = NonNullable<Route['when']>;
/** Takes a label's value in lower case, or undefined for one that is absent. */
type Test = (value: string | undefined) => boolean;

interface Condition {
  name: string;
  label: string;
  holds: Test;
}

const compiled = new WeakMap<When, Condition[]>();
const TESTS_KEPT = 5000;
/** By their patterns. Routes repeat conditions, and one post need try each only once. */
const tests = new Map<string, Test>();

/** For one post: gives the name of the first label that is not as `when` asks, if there is one. */
export function mismatchFinder(labels: Labels): (when: When | undefined) => string | undefined {
  const values = new Map<string, string>();
  for (const [name, value] of labels) values.set(name, value.toLowerCase());
  const fails = ({ label, holds }: Condition): boolean => !holds(values.get(label));
  return (when) => when && conditionsOf(when).find(fails)?.name;
}

function conditionsOf(when: When): Condition[] {
  let conditions = compiled.get(when);
  if (!conditions) {
    conditions = Object.entries(when).map(([name, patterns]) => ({
      name,
      label: name.toLowerCase(),
      holds: sharedTest([patterns].flat()),
    }));
    compiled.set(when, conditions);
  }
  return conditions;
}

function sharedTest(patterns: string[]): Test {
  const key = JSON.stringify(patterns);
  if (tests.size >= TESTS_KEPT) tests.clear();
  const test = tests.get(key) ?? rememberingLast(listTest(patterns));
  tests.set(key, test);
  return test;
}

function rememberingLast(test: Test): Test {
  let last: string | undefined;
  let result = test(last);
  return (value) => (value === last ? result : (result = test((last = value))));
}

/** One of the plain patterns, if there are any, and none of the negated ones. */
function listTest(patterns: string[]): Test {
  const wanted = patterns.filter((text) => !text.startsWith('!')).map(patternTest);
  const refused = patterns.flatMap((text) =>
    text.startsWith('!') ? patternTest(text.slice(1)) : [],
  );
  return (value) =>
    !refused.some((test) => test(value)) &&
    (wanted.length === 0 || wanted.some((test) => test(value)));
}

/** Only the empty pattern matches a label that is absent. */
function patternTest(pattern: string): Test {
  const [first = '', ...middle] = pattern.trim().toLowerCase().split('*');
  const last = middle.pop();
  if (last === undefined) return (value = '') => value === first;
  return (value) => {
    if (!value?.startsWith(first) || !value.endsWith(last)) return false;
    let from = first.length;
    for (const part of middle) {
      const at = value.indexOf(part, from);
      if (at === -1) return false;
      from = at + part.length;
    }
    return value.length - from >= last.length;
  };
}
