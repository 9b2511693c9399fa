import type { Route } from '../../../model/route.js';

/** One line of a route's “when”. The empty value stands for a label that is not set. */
export interface Condition {
  key: number;
  label: string;
  isNot: boolean;
  values: string[];
}

/** A route in the editor. A field that nobody touches is saved exactly as it came. */
export interface Draft {
  key: number;
  route: Route;
  /** Kept beside `route.when`, which has no place for a line that is half written. */
  conditions: Condition[];
}

let lastKey = 0;

export function newCondition(): Condition {
  return { key: ++lastKey, label: '', isNot: false, values: [] };
}

export function newDraft(): Draft {
  return { key: ++lastKey, route: {}, conditions: [newCondition()] };
}

/** A label with both plain and negated patterns takes two lines. */
export function draftOf(route: Route): Draft {
  const conditions = Object.entries(route.when ?? {}).flatMap(([label, patterns]) =>
    [false, true].map((isNot) => ({
      key: ++lastKey,
      label,
      isNot,
      values: [patterns]
        .flat()
        .filter((pattern) => pattern.startsWith('!') === isNot)
        .map((pattern) => (isNot ? pattern.slice(1) : pattern)),
    })),
  );
  return {
    key: ++lastKey,
    route,
    conditions: conditions.filter(({ values }) => values.length > 0),
  };
}

export function withConditions(draft: Draft, conditions: Condition[]): Draft {
  const patterns = new Map<string, string[]>();
  for (const { label, isNot, values } of conditions) {
    const added = values.map((value) => (isNot ? `!${value}` : value));
    patterns.set(label.trim(), [...(patterns.get(label.trim()) ?? []), ...added]);
  }
  const entries = [...patterns].map(
    ([label, list]) => [label, list.length === 1 ? list.join() : list] as const,
  );
  const when = entries.length > 0 ? Object.fromEntries(entries) : undefined;
  return { ...draft, conditions, route: { ...draft.route, when } };
}

/** A draft that drops keeps its other fields out of sight, in case its author goes back. */
export function routeOf({ route }: Draft): Route {
  const { channels, mention, direct, escalate, ...rest } = route;
  const hasEffect = [channels, mention, direct].some((list) => list?.length) || escalate;
  return route.drop && hasEffect ? rest : route;
}

/** What keeps a line from being saved as it reads. */
export function faultOf(condition: Condition, all: Condition[]): string | undefined {
  const label = condition.label.trim();
  if (!label) return 'Choose a label, or remove this condition.';
  if (condition.values.length === 0) return 'Give at least one value.';
  const first = all.find((other) => !other.isNot && other.label.trim() === label);
  if (!condition.isNot && first !== condition) return `Put all values of “${label}” on one line.`;
  return undefined;
}
