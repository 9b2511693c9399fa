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
import { eventByShape, isFromGitHub } from './github-shapes.js';
import type { Paths } from './paths.js';
import type { Service } from './service.js';

/** For the actions that do not read well as "<action> <thing>". */
const VERBS: Record<string, string> = {
  synchronize: 'pushed to',
  ready_for_review: 'finished the draft of',
  converted_to_draft: 'made a draft of',
  review_requested: 'asked for a review of',
  review_request_removed: 'withdrew a request to review',
  auto_merge_enabled: 'turned on auto-merge for',
  auto_merge_disabled: 'turned off auto-merge for',
  milestoned: 'set the milestone of',
  demilestoned: 'cleared the milestone of',
};

const BUILD_STATUSES: Record<string, Status> = {
  requested: 'queued',
  queued: 'queued',
  pending: 'queued',
  waiting: 'queued',
  action_required: 'queued',
  in_progress: 'running',
  success: 'success',
  failure: 'failure',
  error: 'failure',
  timed_out: 'failure',
  startup_failure: 'failure',
  cancelled: 'cancelled',
  stale: 'cancelled',
  skipped: 'skipped',
  neutral: 'skipped',
};

const REVIEWS: Record<string, { verb: string; status?: Status }> = {
  approved: { verb: 'approved', status: 'approved' },
  changes_requested: { verb: 'asked for changes to', status: 'changes requested' },
  dismissed: { verb: 'dismissed a review of' },
};

/** By the name in `X-GitHub-Event`. Any other event is told by `other`. */
const EVENTS: Record<string, (payload: Paths, event: string) => Details> = {
  // Its `hook` holds this hook's URL, so nothing is taken from there.
  ping: (p) => ({ did: 'connected this webhook', excerpt: p.text('zen') }),
  push: (p) =>
    push(p, {
      isForced: p.value('forced') === true,
      home: pageOf(p, ''),
      compareUrl: p.text('compare'),
      urlOf: (ref) => pageOf(p, `/tree/${ref}`),
    }),
  create: (p) => refChange(p, 'created'),
  delete: (p) => refChange(p, 'deleted'),
  pull_request: topic,
  issues: topic,
  discussion: topic,
  issue_comment: comment,
  discussion_comment: comment,
  pull_request_review_comment: comment,
  commit_comment: comment,
  pull_request_review: review,
  pull_request_review_thread: (p) => ({
    did: phrase(verbOf(p), 'a conversation on', topicOf(p).name),
    title: p.text('pull_request.title'),
    url: p.text('thread.comments.0.html_url', 'pull_request.html_url'),
    subject: topicOf(p).subject,
    isComment: true,
  }),
  workflow_run: (p) => {
    const run = p.at('workflow_run');
    const name = run.text('name') ?? p.text('workflow.name');
    const attempt = Number(run.text('run_attempt') ?? 1);
    return {
      ...check(p, run, numbered(name ?? 'Workflow', run.text('run_number')), attempt),
      subject: subjectIn(p, 'run', run.text('id')),
      title: run.text('display_title') ?? firstLine(run.text('head_commit.message')),
      facts: {
        ...commitFacts(run),
        'Started by': run.text('triggering_actor.login', 'actor.login') ?? p.text('sender.login'),
        Attempt: attempt > 1 ? String(attempt) : undefined,
      },
      labels: { workflow: name },
    };
  },
  workflow_job: (p) => {
    const job = p.at('workflow_job');
    const failed = job.list('steps').filter((step) => step.text('conclusion') === 'failure');
    return {
      ...partOf(check(p, job, phrase('Job', job.text('name')))),
      subject: subjectIn(p, 'job', job.text('id')),
      parent: subjectIn(p, 'run', job.text('run_id')),
      title: job.text('workflow_name'),
      facts: { ...commitFacts(job), 'Failed at': namesOf(failed, 'name') },
      labels: { workflow: job.text('workflow_name') },
    };
  },
  check_suite: (p) => {
    const suite = p.at('check_suite');
    return {
      ...check(p, suite, phrase(suite.text('app.name') ?? 'A', 'check suite')),
      subject: subjectIn(p, 'suite', suite.text('id')),
      title: firstLine(suite.text('head_commit.message')),
      url: pageOf(p, suite.has('head_sha') ? `/commit/${suite.text('head_sha')}/checks` : ''),
    };
  },
  check_run: (p) => {
    const run = p.at('check_run');
    return {
      ...partOf(check(p, run, phrase('Check', run.text('name')))),
      subject: subjectIn(p, 'check', run.text('id')),
      parent: subjectIn(p, 'suite', run.text('check_suite.id')),
      title: run.text('output.title'),
      excerpt: run.text('output.summary'),
    };
  },
  status: (p) => ({
    ...build(p.text('context') ?? 'A check', {
      status: entryOf(BUILD_STATUSES, p.text('state')),
      time: p.time('updated_at'),
    }),
    subject: subjectIn(p, 'status', subjectOf(p.text('sha'), p.text('context'))),
    title: firstLine(p.text('commit.commit.message')),
    excerpt: p.text('description'),
    url: p.text('target_url', 'commit.html_url'),
    // It lists each branch that has the commit, and not only those that end in it.
    branch: p
      .list('branches')
      .find((branch) => branch.text('commit.sha') === p.text('sha'))
      ?.text('name'),
    facts: { Commit: shortSha(p.text('sha')), Author: p.text('commit.author.login') },
  }),
  deployment,
  deployment_status: deployment,
  release: (p) => {
    const release = p.at('release');
    const isWithdrawn = ['deleted', 'unpublished'].includes(p.text('action') ?? '');
    const isDraft = release.value('draft') === true;
    const kind = release.value('prerelease') === true ? 'pre-release' : 'release';
    const time = latestOf([release], 'created_at', 'published_at', 'updated_at');
    return {
      did: phrase(verbOf(p), kind, release.text('tag_name')),
      title: release.text('name'),
      excerpt: release.text('body'),
      url: release.text('html_url'),
      status: isWithdrawn ? 'closed' : isDraft ? 'draft' : 'success',
      statusText: isWithdrawn ? p.text('action') : isDraft ? 'draft' : 'published',
      labels: { tag: release.text('tag_name') },
      subject: subjectIn(p, 'release', release.text('id')),
      isOutcome: p.text('action') === 'published',
      version: isWithdrawn ? undefined : versionOf({ time }),
    };
  },
  watch: () => ({ did: 'starred the repository' }),
  star: (p) => ({ did: `${p.text('action') === 'deleted' ? 'un' : ''}starred the repository` }),
  fork: (p) => ({
    did: 'forked the repository',
    title: p.text('forkee.full_name'),
    url: p.text('forkee.html_url'),
  }),
  public: () => ({ did: 'made the repository public' }),
  gollum: (p) => ({
    did: 'changed the wiki',
    title: namesOf(p.list('pages'), 'title'),
    url: p.text('pages.0.html_url'),
  }),
};

export const github: Service = {
  id: 'github',
  name: 'GitHub',
  recognises: isFromGitHub,
  read(payload, named) {
    const event = named ?? eventByShape(payload);
    const { did = '', url, ...details } = (entryOf(EVENTS, event) ?? other)(payload, event);
    return {
      event,
      action: payload.text('action'),
      actor: payload.text('sender.login', 'pusher.name'),
      repo: payload.text('repository.full_name', 'organization.login'),
      defaultBranch: payload.text('repository.default_branch'),
      ...details,
      did,
      url: url ?? homeOf(payload),
    };
  },
};

/** Most events hold their thing under the event's name, or its last word: `dependabot_alert` has `alert`. */
function other(p: Paths, event: string): Details {
  const thing = p.at([event, event.split('_').at(-1)].find((key) => key && p.has(key)) ?? '');
  return {
    ...plainLine(event, p.text('action'), p.text('sender.login')),
    title: thing.text(
      'title',
      'name',
      'login',
      'summary',
      'security_advisory.summary',
      'rule.description',
    ),
    url: thing.text('html_url', 'references.0.url'),
  };
}

function refChange(p: Paths, action: string): Details {
  const [type, ref] = [p.text('ref_type'), p.text('ref')];
  const where = type === 'tag' ? { labels: { tag: ref } } : { branch: ref };
  return { action, did: phrase(action, type, ref), ...where };
}

/** The pull request, issue or discussion that an event is about. They share one row of numbers. */
function topicOf(p: Paths): { thing: Paths; name: string; subject: string | undefined } {
  const key = ['pull_request', 'issue', 'discussion'].find((name) => p.has(name)) ?? 'issue';
  const thing = p.at(key);
  const noun = key === 'pull_request' || thing.has('pull_request') ? 'pull request' : key;
  const number = thing.text('number');
  return { thing, name: numbered(noun, number), subject: subjectIn(p, 'topic', number) };
}

function topic(p: Paths): Details {
  const { thing, name, subject } = topicOf(p);
  const action = p.text('action') ?? '';
  const status = action === 'deleted' ? 'closed' : topicStatus(thing);
  const isReopened = action === 'reopened';
  return {
    did: `${action === 'closed' && status === 'merged' ? 'merged' : verbOf(p)} ${name}`,
    title: thing.text('title'),
    excerpt: action === 'deleted' ? undefined : thing.text('body'),
    url: thing.text('html_url'),
    status,
    branch: thing.text('base.ref'),
    facts: {
      Author: thing.text('user.login'),
      Branch: branchesOf(thing.text('head.ref'), thing.text('base.ref')),
      Reviewers: namesOf(
        [...thing.list('requested_reviewers'), ...thing.list('requested_teams')],
        'login',
        'name',
      ),
      Assignees: namesOf(thing.list('assignees'), 'login'),
      Labels: namesOf(thing.list('labels'), 'name'),
    },
    labels: { author: thing.text('user.login') },
    subject,
    isOutcome: isReopened || action === 'closed',
    version: versionOf({ time: thing.time('updated_at'), status, isReopened }),
  };
}

function topicStatus(thing: Paths): Status {
  if (thing.value('merged') === true || thing.has('merged_at')) return 'merged';
  if (thing.text('state') === 'closed') return 'closed';
  return thing.value('draft') === true ? 'draft' : 'open';
}

function comment(p: Paths): Details {
  const { thing, name, subject } = topicOf(p);
  const isDeleted = p.text('action') === 'deleted';
  const on = thing.raw ? name : phrase('commit', shortSha(p.text('comment.commit_id')));
  const verb = isDeleted ? 'deleted a comment' : 'commented';
  return {
    // Someone else may have edited it.
    ...(!isDeleted && p.has('comment.user.login') && { actor: p.text('comment.user.login') }),
    did: `${verb} on ${on}`,
    title: thing.text('title'),
    excerpt: isDeleted ? undefined : p.text('comment.body'),
    url: p.text('comment.html_url'),
    branch: thing.text('base.ref'),
    facts: { File: p.text('comment.path') },
    subject: subjectIn(p, 'comment', p.text('comment.node_id', 'comment.id')),
    parent: subject,
    version: versionOf({
      time: p.time('comment.updated_at'),
      status: isDeleted ? 'closed' : 'open',
    }),
  };
}

function review(p: Paths): Details {
  const { thing, name, subject } = topicOf(p);
  const state = p.text('review.state')?.toLowerCase();
  const { verb = 'reviewed', status } = entryOf(REVIEWS, state) ?? {};
  return {
    did: `${verb} ${name}`,
    title: thing.text('title'),
    excerpt: p.text('review.body'),
    url: p.text('review.html_url'),
    status,
    branch: thing.text('base.ref'),
    subject: subjectIn(p, 'review', p.text('review.id')),
    parent: subject,
    version: state === 'dismissed' ? 1 : 0,
  };
}

/** Runs, jobs, suites and checks have these fields in common. */
function check(p: Paths, thing: Paths, name: string, attempt?: number): Details {
  const word = thing.text('conclusion', 'status');
  const time = latestOf([thing], 'updated_at', 'started_at', 'completed_at');
  const details = build(name, { status: entryOf(BUILD_STATUSES, word), time, attempt });
  return {
    ...details,
    // A request to run it again still holds the last conclusion.
    isOutcome: details.isOutcome && p.text('action') === 'completed',
    statusText: spaced(word),
    url: thing.text('html_url'),
    branch: branchOf(thing),
    facts: commitFacts(thing),
  };
}

/** A run has many parts, and only one that fails is news. */
function partOf(details: Details): Details {
  return { ...details, isOutcome: details.isOutcome && details.status === 'failure' };
}

function branchOf(thing: Paths): string | undefined {
  return thing.text('head_branch', 'check_suite.head_branch');
}

function commitFacts(thing: Paths): Details['facts'] {
  return { Branch: branchOf(thing), Commit: shortSha(thing.text('head_sha')) };
}

function deployment(p: Paths): Details {
  const state = p.text('deployment_status.state') ?? 'pending';
  const environment = p.text('deployment_status.environment', 'deployment.environment');
  const name = phrase('Deployment', environment && `to ${environment}`);
  const status = state === 'inactive' ? 'closed' : entryOf(BUILD_STATUSES, state);
  const time = p.time('deployment_status.created_at', 'deployment.created_at');
  return {
    ...build(name, { status, time }),
    ...(state === 'inactive' && { did: `${name} is no longer active` }),
    statusText: spaced(state),
    title: p.text('deployment.description'),
    excerpt: p.text('deployment_status.description'),
    url:
      p.text('deployment_status.log_url', 'deployment_status.target_url') ??
      pageOf(p, '/deployments'),
    branch: p.text('deployment.ref'),
    facts: {
      Ref: p.text('deployment.ref'),
      Commit: shortSha(p.text('deployment.sha')),
      'Started by': p.text('deployment.creator.login'),
    },
    labels: { environment },
    subject: subjectIn(p, 'deployment', p.text('deployment.id')),
  };
}

function verbOf(p: Paths): string {
  const action = p.text('action');
  return entryOf(VERBS, action) ?? spaced(action) ?? 'updated';
}

/** By the repository's id, which outlasts a change of its name. */
function subjectIn(p: Paths, kind: string, id: string | undefined): string | undefined {
  return subjectOf(p.text('repository.id', 'repository.full_name'), kind, id);
}

function pageOf(p: Paths, path: string): string | undefined {
  const home = p.text('repository.html_url');
  return home && home + path;
}

function homeOf(p: Paths): string | undefined {
  const [sender, organization] = [p.text('sender.html_url'), p.text('organization.login')];
  // An organisation comes without its page, which is beside the sender's.
  const page = sender && organization && URL.parse(`/${organization}`, sender)?.href;
  return p.text('repository.html_url') ?? page ?? sender;
}
