import { mismatchFinder } from '../model/conditions.js';
import { laneOf, type Hook } from '../model/hook.js';
import type { Labels } from '../model/labels.js';
import { directLane } from '../model/lane.js';
import { distinctPeople, isPerson } from '../model/person.js';
import { placeholderOf, type Escalation, type Route } from '../model/route.js';

/** Of one post. A label can name people, so its sender has a say in how many there are. */
export const MAX_COPIES = 40;
const MAX_MENTIONS = 20;

/** One place that a post goes to. */
export interface Copy {
  lane: string;
  mention: string[];
}

/** What a hook's routes make of one post. */
export interface Routing {
  /** The places in the list of the routes that matched. With none, it goes to the hook's own channel. */
  matched: number[];
  copies: Copy[];
  escalations: Escalation[];
  /** What the routes ask for and cannot have. */
  problems: string[];
}

export function applyRoutes(hook: Hook, labels: Labels): Routing {
  const matched: number[] = [];
  const problems = new Set<string>();
  const mentions = new Map<string, string[]>();
  const escalations: Escalation[] = [];
  const named = (people: string[] = []): string[] =>
    people.flatMap((who) => peopleFor(who, labels, problems));

  const { routes } = hook.rules;
  const mismatchOf = mismatchFinder(routes, labels);
  for (let index = 0; index < routes.length; index++) {
    const route = routes[index];
    if (!route || mismatchOf(index) !== undefined) continue;
    matched.push(index);
    const mention = bounded(named(route.mention));
    const direct = named(route.direct);
    for (const lane of channelsOf(route, direct, hook))
      mentions.set(lane, bounded([...(mentions.get(lane) ?? []), ...mention]));
    for (const person of direct) mentions.set(directLane({ memberOf: laneOf(hook), person }), []);
    if (route.escalate)
      escalations.push({ ...route.escalate, mention: bounded(named(route.escalate.mention)) });
    if (!route.continue) break;
  }

  if (matched.length === 0) mentions.set(laneOf(hook), []);
  if (mentions.size > MAX_COPIES) problems.add(`Only its first ${MAX_COPIES} copies are sent.`);
  const copies = [...mentions].slice(0, MAX_COPIES).map(([lane, mention]) => ({ lane, mention }));
  return { matched, copies, escalations, problems: [...problems] };
}

function channelsOf({ drop, channels, direct }: Route, recipients: string[], hook: Hook): string[] {
  if (drop) return [];
  // It was meant for someone, and the label did not say whom.
  const isStranded = channels?.length === 0 && direct?.length && recipients.length === 0;
  return !channels || isStranded ? [laneOf(hook)] : channels;
}

/** A label may name several, with commas between them. */
function peopleFor(who: string, labels: Labels, problems: Set<string>): string[] {
  const label = placeholderOf(who);
  if (label === undefined) return [who];
  const found = (labels.get(label) ?? '').split(/[\s,;]+/).filter(isPerson);
  if (found.length === 0) problems.add(`The label “${label}” names nobody whom Teams could find.`);
  return found;
}

function bounded(people: string[]): string[] {
  return people.length < 2 ? people : distinctPeople(people).slice(0, MAX_MENTIONS);
}
