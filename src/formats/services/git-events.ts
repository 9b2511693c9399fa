import type { ServiceEvent, Status } from './event.js';
import type { Paths } from './paths.js';

/** What one kind of event adds to, or changes in, what all of its service's events have. */
export type Details = Partial<ServiceEvent>;

/** Orders the states that a thing can pass through within one second. Any other is 0. */
const STEPS: Partial<Record<Status, number>> = {
  running: 1,
  closed: 2,
  success: 2,
  failure: 2,
  cancelled: 2,
  skipped: 2,
  merged: 4,
};
/** Bots close and reopen at once, to start a build again. */
const REOPENED_STEP = 3;
const MAX_ATTEMPT = 9000;
export const NO_COMMIT = /^0+$/;

interface Moment {
  time: number | undefined;
  status?: Status;
  isReopened?: boolean;
  attempt?: number;
}

/** By attempt, then by second, which is all that these services' times tell, then by state. */
export function versionOf({ time, status, isReopened, attempt = 0 }: Moment): number | undefined {
  if (time === undefined) return undefined;
  const step = isReopened ? REOPENED_STEP : ((status && STEPS[status]) ?? 0);
  const round = attempt > 0 ? Math.min(Math.floor(attempt), MAX_ATTEMPT) : 0;
  return round * 1e12 + (Math.floor(time / 1000) % 1e11) * 10 + step;
}

export function latestOf(things: Paths[], ...paths: string[]): number | undefined {
  const times = things.flatMap((thing) => paths.flatMap((path) => thing.time(path) ?? []));
  return times.length > 0 ? Math.max(...times) : undefined;
}

/** A table's entry for a word of the payload, which may be `constructor`. */
export function entryOf<Entry>(table: Record<string, Entry>, word = ''): Entry | undefined {
  return Object.hasOwn(table, word) ? table[word] : undefined;
}

/** The parts that are there, as one phrase. */
export function phrase(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(' ');
}

/** Undefined unless every part is there, so that things without an id never share a card. */
export function subjectOf(...parts: (string | undefined)[]): string | undefined {
  return parts.every(Boolean) ? parts.join(' ') : undefined;
}

export function numbered(noun: string, number: string | undefined, sign = '#'): string {
  return phrase(noun, number && sign + number);
}

export function spaced(name: string | undefined): string | undefined {
  return name?.slice(0, 100).replaceAll('_', ' ');
}

export function namesOf(list: Paths[], ...paths: string[]): string {
  return list.flatMap((item) => item.text(...paths) ?? []).join(', ');
}

export function firstLine(text: string | undefined): string | undefined {
  return text?.trimStart().split('\n', 1)[0];
}

export function shortSha(sha: string | undefined): string | undefined {
  return sha?.slice(0, 7);
}

export function branchesOf(from: string | undefined, into: string | undefined): string | undefined {
  return from && into && `${from} → ${into}`;
}

/** For an event that has no mapping: "Milestone closed by ada", or "Page build event from ada". */
export function plainLine(event: string, action?: string, actor?: string): Details {
  const line = phrase(
    event !== 'unknown' && spaced(event),
    spaced(action) ?? 'event',
    actor && `${action ? 'by' : 'from'} ${actor}`,
  );
  return { did: line.charAt(0).toUpperCase() + line.slice(1), isImpersonal: true };
}

const BUILD_VERBS: Partial<Record<Status, string>> = {
  queued: 'is waiting',
  running: 'is running',
  success: 'succeeded',
  failure: 'failed',
  cancelled: 'was cancelled',
  skipped: 'was skipped',
};

/** Anything that runs and ends: a pipeline, a job, a check or a deployment. */
export function build(name: string, { time, status, attempt }: Moment): Details {
  return {
    did: `${name} ${(status && BUILD_VERBS[status]) ?? 'changed'}`,
    isImpersonal: true,
    status,
    isOutcome: status === 'success' || status === 'failure',
    version: versionOf({ time, status, attempt }),
  };
}

interface Push {
  /** How many commits it has, where the payload lists only some. */
  count?: number;
  isForced?: boolean;
  home: string | undefined;
  compareUrl: string | undefined;
  urlOf: (ref: string) => string | undefined;
}

/** Both services give a push as `ref`, `before`, `after` and `commits`. */
export function push(payload: Paths, { count, isForced, home, compareUrl, urlOf }: Push): Details {
  const ref = payload.text('ref') ?? '';
  const name = ref.replace(/^refs\/(heads|tags)\//, '');
  const isTag = ref.startsWith('refs/tags/');
  const thing = phrase(isTag ? 'tag' : 'branch', name);
  const labels = { tag: isTag ? name : undefined };
  const branch = isTag ? undefined : name;
  if (NO_COMMIT.test(payload.text('after') ?? ''))
    return { action: 'deleted', did: `deleted ${thing}`, url: home, branch, labels };

  const isNew = NO_COMMIT.test(payload.text('before') ?? '');
  const action = isNew ? 'created' : isForced ? 'forced' : 'pushed';
  const own = urlOf(encodeURIComponent(name.toWellFormed()).replaceAll('%2F', '/'));
  if (isTag) return { action, did: `${isNew ? 'created' : 'moved'} ${thing}`, url: own, labels };

  const itemCount = Math.max(count ?? 0, payload.count('commits'));
  const commits = itemCount > 0 && `${itemCount} ${itemCount === 1 ? 'commit' : 'commits'}`;
  return {
    action,
    branch,
    did: isNew
      ? phrase('created', thing, commits && `with ${commits}`)
      : phrase(isForced ? 'force-pushed' : 'pushed', commits, 'to', name),
    url: isNew ? own : (compareUrl ?? own),
    itemCount,
    items: payload.last('commits').map((commit) => ({
      text: phrase(shortSha(commit.text('id')), firstLine(commit.text('message'))),
      url: commit.text('url'),
    })),
  };
}
