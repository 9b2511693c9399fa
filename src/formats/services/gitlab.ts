import type { Status } from './event.js';
import {
  branchesOf,
  build,
  entryOf,
  firstLine,
  latestOf,
  namesOf,
  numbered,
  phrase,
  plainLine,
  push,
  shortSha,
  spaced,
  subjectOf,
  versionOf,
  type Details,
} from './git-events.js';
import type { Paths } from './paths.js';
import type { Service } from './service.js';

/** System and group hooks have an `event_name` and no `object_kind`. */
const SYSTEM_EVENT =
  /^((user|project|group|subgroup|key)_(create|destroy|rename|transfer|update)|user_(add_to|remove_from|update_for)_(team|group)|user_failed_login|repository_update)$/;

/** Any of a pipeline's jobs may be the one that failed, or was retried. */
const MAX_JOBS = 2000;

const VERBS: Record<string, string> = {
  open: 'opened',
  close: 'closed',
  reopen: 'reopened',
  merge: 'merged',
  create: 'created',
  update: 'updated',
  delete: 'deleted',
  approval: 'approved',
  approved: 'approved',
  unapproval: 'withdrew approval of',
  unapproved: 'withdrew approval of',
};

const BUILD_STATUSES: Record<string, Status> = {
  created: 'queued',
  waiting_for_resource: 'queued',
  preparing: 'queued',
  pending: 'queued',
  scheduled: 'queued',
  manual: 'queued',
  blocked: 'queued',
  running: 'running',
  canceling: 'running',
  success: 'success',
  failed: 'failure',
  canceled: 'cancelled',
  skipped: 'skipped',
};

/** By `object_kind`. Any other event is told by `other`. */
const EVENTS: Record<string, (payload: Paths, event: string) => Details> = {
  push: pushed,
  tag_push: pushed,
  merge_request: (p) =>
    p.text('object_attributes.action')?.includes('approv') ? approval(p) : topic(p, true),
  issue: (p) => topic(p, false),
  work_item: (p) => topic(p, false),
  note,
  pipeline: (p) => {
    const pipeline = p.at('object_attributes');
    const [id, word, jobs] = [
      pipeline.text('id'),
      pipeline.text('status'),
      p.list('builds', MAX_JOBS),
    ];
    const failed = jobs.filter(
      (job) => job.text('status') === 'failed' && job.value('allow_failure') !== true,
    );
    return {
      ...build(numbered('Pipeline', id), {
        status: entryOf(BUILD_STATUSES, word),
        // It has no time of change and no attempt, but a retry gives it a newer job.
        time: latestOf([pipeline, ...jobs], 'created_at', 'started_at', 'finished_at'),
      }),
      statusText: spaced(word),
      title:
        p.text('merge_request.title', 'object_attributes.name') ??
        firstLine(p.text('commit.message')),
      url: pipeline.text('url') ?? pageOf(p, 'pipelines', id),
      ...refOf(pipeline),
      facts: { ...commitFacts(p, pipeline), 'Failed jobs': namesOf(failed, 'name') },
      subject: subjectIn(p, 'pipeline', id),
    };
  },
  build: (p) => {
    const word = p.text('build_status');
    const status = entryOf(BUILD_STATUSES, word);
    const time = latestOf([p], 'build_created_at', 'build_started_at', 'build_finished_at');
    return {
      ...build(phrase('Job', p.text('build_name')), { status, time }),
      // A pipeline has many jobs, and only one that fails it is news.
      isOutcome: status === 'failure' && p.value('build_allow_failure') !== true,
      statusText: spaced(word),
      title: firstLine(p.text('commit.message')),
      url: pageOf(p, 'jobs', p.text('build_id')),
      ...refOf(p),
      facts: {
        ...commitFacts(p, p),
        Stage: p.text('build_stage'),
        Reason: status === 'failure' ? spaced(p.text('build_failure_reason')) : undefined,
      },
      subject: subjectIn(p, 'job', p.text('build_id')),
      parent: subjectIn(p, 'pipeline', p.text('pipeline_id', 'commit.id')),
    };
  },
  deployment: (p) => {
    const environment = p.text('environment');
    return {
      ...build(phrase('Deployment', environment && `to ${environment}`), {
        status: entryOf(BUILD_STATUSES, p.text('status')),
        time: p.time('status_changed_at'),
      }),
      statusText: spaced(p.text('status')),
      title: p.text('commit_title'),
      url: p.text('deployable_url', 'commit_url'),
      branch: p.text('ref'),
      facts: { Ref: p.text('ref'), Commit: p.text('short_sha'), 'Started by': actorOf(p) },
      labels: { environment },
      subject: subjectIn(p, 'deployment', p.text('deployment_id', 'deployable_id')),
    };
  },
  release: (p) => ({
    did: phrase('Release', p.text('tag'), 'was', verbOf(p)),
    isImpersonal: true,
    title: p.text('name'),
    excerpt: p.text('description'),
    url: p.text('url'),
    ...(p.text('action') === 'delete'
      ? { status: 'closed', statusText: 'deleted' }
      : { status: 'success', statusText: 'published' }),
    labels: { tag: p.text('tag') },
    subject: subjectIn(p, 'release', p.text('id')),
    // It has no time of change.
    version: ['create', 'update', 'delete'].indexOf(p.text('action') ?? '') + 1,
  }),
  wiki_page: (p) => ({
    did: `${verbOf(p)} a wiki page`,
    title: p.text('object_attributes.title'),
    url: p.text('object_attributes.url'),
  }),
};

export const gitlab: Service = {
  id: 'gitlab',
  name: 'GitLab',
  recognises: isFromGitLab,
  read(payload) {
    const event = payload.text('object_kind', 'event_name') ?? 'unknown';
    const { did = '', url, ...details } = (entryOf(EVENTS, event) ?? other)(payload, event);
    return {
      event,
      action: actionOf(payload),
      actor: actorOf(payload),
      repo: payload.text('project.path_with_namespace', 'project_name', 'repository.name'),
      defaultBranch: payload.text('project.default_branch'),
      ...details,
      did,
      url: url ?? homeOf(payload),
    };
  },
};

/** The header is not enough: with a custom template, GitLab sends it with any body. */
function isFromGitLab(p: Paths, named?: string): boolean {
  if (named) return p.has('object_kind') || p.has('event_name');
  if (p.has('object_kind'))
    return ['project', 'project_id', 'object_attributes', 'group'].some((path) => p.has(path));
  const isDated = p.has('created_at') && p.has('updated_at');
  return SYSTEM_EVENT.test(p.text('event_name') ?? '') && (isDated || p.has('project.web_url'));
}

function other(p: Paths, event: string): Details {
  return {
    // A system hook's `user_name` is whom it happened to.
    ...plainLine(event, actionOf(p), p.text('user.name')),
    title: p.text('object_attributes.title', 'object_attributes.name', 'name', 'user_name'),
    url: p.text('object_attributes.url', 'object_attributes.awarded_on_url'),
    facts: {
      Username: p.text('username', 'user_username'),
      Path: p.text('path_with_namespace', 'project_path_with_namespace', 'full_path', 'group_path'),
    },
  };
}

function pushed(p: Paths): Details {
  const [before, after] = [p.text('before'), p.text('after')];
  return push(p, {
    count: Number(p.text('total_commits_count')) || 0,
    home: homeOf(p),
    compareUrl: pageOf(p, 'compare', before && after && `${before}...${after}`),
    urlOf: (ref) => pageOf(p, 'tree', ref),
  });
}

/** A merge request or an issue, each kind of which has numbers of its own. */
function topicOf(p: Paths, thing: Paths, isMerge: boolean): { name: string; subject?: string } {
  const iid = thing.text('iid');
  return {
    name: isMerge ? numbered('merge request', iid, '!') : numbered('issue', iid),
    subject: subjectIn(p, isMerge ? 'merge' : 'issue', iid),
  };
}

function topic(p: Paths, isMerge: boolean): Details {
  const thing = p.at('object_attributes');
  const { name, subject } = topicOf(p, thing, isMerge);
  const action = actionOf(p) ?? '';
  const status = topicStatus(thing);
  const author = authorOf(p);
  return {
    did: `${thing.has('oldrev') ? 'pushed to' : verbOf(p)} ${name}`,
    title: thing.text('title'),
    excerpt: thing.value('confidential') === true ? undefined : thing.text('description'),
    url: thing.text('url'),
    status,
    branch: thing.text('target_branch'),
    facts: {
      ...(author
        ? { Author: author }
        : { 'Last commit by': thing.text('last_commit.author.name') }),
      Branch: branchesOf(thing.text('source_branch'), thing.text('target_branch')),
      Reviewers: namesOf(p.list('reviewers'), 'name'),
      Assignees: namesOf(p.list('assignees'), 'name'),
      Labels: namesOf(p.list('labels'), 'title'),
    },
    subject,
    isOutcome: ['close', 'reopen', 'merge'].includes(action),
    version: versionOf({ time: thing.time('updated_at'), status, isReopened: action === 'reopen' }),
  };
}

function topicStatus(thing: Paths): Status {
  const state = thing.text('state');
  if (state === 'merged' || state === 'closed') return state;
  return thing.text('draft', 'work_in_progress') === 'true' ? 'draft' : 'open';
}

/** GitLab gives only the author's id, so the name must come from someone else in the payload. */
function authorOf(p: Paths): string | undefined {
  if (actionOf(p) === 'open') return actorOf(p);
  const id = p.text('object_attributes.author_id');
  return [p.at('user'), ...p.list('assignees'), ...p.list('reviewers')]
    .find((person) => id && person.text('id') === id)
    ?.text('name', 'username');
}

function approval(p: Paths): Details {
  const thing = p.at('object_attributes');
  const { name, subject } = topicOf(p, thing, true);
  return {
    did: `${verbOf(p)} ${name}`,
    title: thing.text('title'),
    url: thing.text('url'),
    status: verbOf(p) === 'approved' ? 'approved' : undefined,
    branch: thing.text('target_branch'),
    subject,
    isComment: true,
  };
}

function note(p: Paths): Details {
  const key = ['merge_request', 'issue'].find((name) => p.has(name));
  const { name, subject } = key
    ? topicOf(p, p.at(key), key === 'merge_request')
    : { name: p.has('commit') ? phrase('commit', shortSha(p.text('commit.id'))) : 'a snippet' };
  const isPrivate =
    p.text('event_type') === 'confidential_note' || p.value('object_attributes.internal') === true;
  return {
    did: `commented on ${name}`,
    title:
      p.text('merge_request.title', 'issue.title', 'snippet.title') ??
      firstLine(p.text('commit.message')),
    excerpt: isPrivate ? undefined : p.text('object_attributes.note'),
    url: p.text('object_attributes.url'),
    branch: p.text('merge_request.target_branch'),
    facts: { File: p.text('object_attributes.position.new_path') },
    subject: subjectIn(p, 'note', p.text('object_attributes.id')),
    parent: subject,
    version: versionOf({ time: p.time('object_attributes.updated_at') }),
  };
}

function refOf(thing: Paths): Details {
  const ref = thing.text('ref');
  return thing.value('tag') === true ? { labels: { tag: ref } } : { branch: ref };
}

function commitFacts(p: Paths, thing: Paths): Details['facts'] {
  return {
    [thing.value('tag') === true ? 'Tag' : 'Branch']: thing.text('ref'),
    Commit: shortSha(thing.text('sha')),
    'Started by': actorOf(p),
  };
}

function actorOf(p: Paths): string | undefined {
  return p.text('user.name', 'user.username', 'user_name');
}

function actionOf(p: Paths): string | undefined {
  return p.text('object_attributes.action', 'action');
}

function verbOf(p: Paths): string {
  return entryOf(VERBS, actionOf(p)) ?? 'updated';
}

function subjectIn(p: Paths, kind: string, id: string | undefined): string | undefined {
  return subjectOf(p.text('project.id', 'project_id', 'project.web_url'), kind, id);
}

function homeOf(p: Paths): string | undefined {
  return p.text('project.web_url', 'repository.homepage');
}

function pageOf(p: Paths, section: string, id: string | undefined): string | undefined {
  const home = homeOf(p);
  return home && id && `${home}/-/${section}/${id}`;
}
