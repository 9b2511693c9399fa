import { mismatchFinder } from '../../model/conditions.js';
import type { Hook } from '../../model/hook.js';
import type { Labels } from '../../model/labels.js';
import { directAddressOf } from '../../model/lane.js';
import type { Escalation } from '../../model/route.js';
import { applyRoutes } from '../../rules/routing.js';

export interface LabelView {
  name: string;
  values: string[];
}

/** A channel or chat, or someone's personal chat. A flow is neither. */
export interface Destination {
  channelId: string | null;
  person: string | null;
}

export type RouteVerdict =
  | { outcome: 'matched' | 'not-reached' }
  | { outcome: 'mismatched'; label: string; wanted: string[]; value: string | null };

/** Where a post would go, and why. With no copies, it would be dropped. */
export interface RouteTest {
  labels: Record<string, string>;
  routes: RouteVerdict[];
  copies: (Destination & { mention: string[] })[];
  escalations: Escalation[];
  problems: string[];
}

export function destinationOf(hook: Hook, lane: string): Destination {
  const person = directAddressOf(lane)?.person ?? null;
  return { channelId: person !== null || lane === hook.id ? null : lane, person };
}

/** Routes by `labels`, and tells only of those that are `shown`. */
export function routeTestView(hook: Hook, labels: Labels, shown: Labels): RouteTest {
  const { matched, copies, escalations, problems } = applyRoutes(hook, labels);
  const { routes } = hook.rules;
  const last = matched.find((index) => !routes[index]?.continue) ?? Infinity;
  const mismatchOf = mismatchFinder(routes, labels);
  return {
    labels: Object.fromEntries(shown),
    routes: routes.map(({ when }, index): RouteVerdict => {
      if (index > last) return { outcome: 'not-reached' };
      const label = mismatchOf(index);
      if (label === undefined) return { outcome: 'matched' };
      const value = shown.get(label.toLowerCase()) ?? null;
      return { outcome: 'mismatched', label, wanted: [when?.[label] ?? []].flat(), value };
    }),
    copies: copies.map(({ lane, mention }) => ({ ...destinationOf(hook, lane), mention })),
    escalations,
    problems,
  };
}
