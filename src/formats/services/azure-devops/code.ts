import type { ServiceEvent, Status } from '../event.js';
import { branchesOf, NO_COMMIT } from '../git-events.js';
import type { Paths } from '../paths.js';
import { idIn, refName, type Message, type Reader } from './message.js';

const VOTES = new Map([
  ['10', 'approved'],
  ['5', 'approved with suggestions'],
  ['-5', 'waiting for the author'],
  ['-10', 'rejected'],
]);
const STATUSES = new Map<unknown, Status>([
  ['active', 'open'],
  ['completed', 'merged'],
  ['abandoned', 'closed'],
]);
/** Only its message says what an update was. */
const UPDATES: [words: RegExp, action: string][] = [
  [/\bapproved\b/, 'approved'],
  [/\b(rejected|waiting for)\b/, 'changes requested'],
  [/\bvoted?\b/, 'voted'],
  [/\breactivated\b/, 'reopened'],
  [/\bpublished\b/, 'published'],
  [/\babandoned\b/, 'closed'],
  [/\bcompleted\b/, 'merged'],
];

function placeOf(repository: Paths): Partial<ServiceEvent> {
  return {
    repo: repository.text('name'),
    project: repository.text('project.name'),
    defaultBranch: refName(repository.text('defaultBranch')),
  };
}

/** A clone address may start with the organisation as a user name. */
function pageOf(repository: Paths, path: string): string | undefined {
  const home = repository.text('webUrl', 'remoteUrl')?.replace(/^(https?:\/\/)[^/@]*@/, '$1');
  return home && home + path;
}

export const push: Reader = (resource) => {
  const update = resource.at('refUpdates.0');
  const name = refName(update.text('name'));
  if (!name) return { event: 'push' };
  const repository = resource.at('repository');
  const isTag = update.text('name')?.startsWith('refs/tags/');
  const isGone = NO_COMMIT.test(update.text('newObjectId') ?? '');
  const isNew = NO_COMMIT.test(update.text('oldObjectId') ?? '');
  const commits = isTag ? [] : resource.list('commits');
  const action = isGone ? 'deleted' : isNew ? 'created' : 'pushed';
  const itemCount = resource.count('commits');
  const count = itemCount === 1 ? '1 commit ' : `${itemCount} commits `;
  const version = `?version=${isTag ? 'GT' : 'GB'}${encodeURIComponent(name.toWellFormed())}`;
  return {
    ...placeOf(repository),
    event: isTag ? 'tag' : 'push',
    action,
    actor: resource.text('pushedBy.displayName'),
    did:
      isTag || action !== 'pushed'
        ? `${action} ${isTag ? 'tag' : 'branch'} ${name}`
        : `pushed ${commits.length > 0 ? count : ''}to ${name}`,
    branch: isTag ? undefined : name,
    labels: { tag: isTag ? name : undefined },
    url: pageOf(repository, isGone ? '' : version),
    excerpt: '',
    itemCount,
    items: commits.map((commit) => {
      const id = commit.text('commitId') ?? '';
      return {
        text: `${id.slice(0, 7)} ${commit.text('comment')?.split('\n', 1)[0] ?? ''}`,
        url: pageOf(repository, `/commit/${id}`),
      };
    }),
  };
};

function pullOf(pull: Paths, said: Message): Partial<ServiceEvent> & { name: string } {
  const id = pull.text('pullRequestId') ?? idIn(pull, said, /\/pullrequests?\/(\d+)/i);
  return {
    ...placeOf(pull.at('repository')),
    event: 'pull_request',
    name: `pull request${id ? ` #${id}` : ''}`,
    subject: id && `pull ${id}`,
    title: pull.text('title'),
    branch: refName(pull.text('targetRefName')),
    url:
      pull.text('_links.web.href') ??
      (id && pageOf(pull.at('repository'), `/pullrequest/${id}`)) ??
      said.links.find((link) => /\/pullrequest\//i.test(link)),
  };
}

export const pullRequest: Reader = (pull, said) => {
  const { name, ...event } = pullOf(pull, said);
  // The title follows these words, and may hold any of its own. A name may have brackets too.
  const [words = ''] = /^.*?pull request[^(]*/i.exec(said.line) ?? said.line.split('(', 1);
  const given = STATUSES.get(pull.text('status'));
  const isNew = said.type.endsWith('.created');
  const update = UPDATES.find(([pattern]) => pattern.test(words))?.[1];
  const ending = given === 'merged' || given === 'closed' ? given : undefined;
  const action = isNew ? 'opened' : (ending ?? update ?? 'updated');
  const status = given ?? (action === 'merged' || action === 'closed' ? action : 'open');
  const common = { ...event, action, status, isOutcome: !isNew && action !== 'updated' };
  if (!given) return common;

  const reviewers = pull.list('reviewers');
  const people = [pull.at('createdBy'), pull.at('closedBy'), ...reviewers];
  const speaker = people
    .flatMap((person) => person.text('displayName') ?? [])
    .find((person) => words.startsWith(`${person} `));

  const closer = pull.text('closedBy.displayName') ?? speaker;
  const verb = ending === 'merged' ? 'merged' : 'abandoned';
  const saidOfIt = said.line.replace(` (${event.title ?? ''})`, '');
  return {
    ...common,
    ...(isNew
      ? { actor: pull.text('createdBy.displayName'), did: `opened ${name}` }
      : ending
        ? { actor: closer, did: closer ? `${verb} ${name}` : `The ${name} was ${verb}` }
        : { actor: speaker, did: saidOfIt.slice(speaker ? speaker.length + 1 : 0) }),
    // Two kinds of event announce the one merge.
    id: ending === 'merged' && event.subject ? `${event.subject} merged` : undefined,
    status: status === 'open' && pull.value('isDraft') === true ? 'draft' : status,
    excerpt: pull.text('description') ?? '',
    facts: {
      Author: isNew ? undefined : pull.text('createdBy.displayName'),
      Branch: branchesOf(refName(pull.text('sourceRefName')), event.branch),
      Merge: pull.text('mergeStatus') === 'conflicts' ? 'Has conflicts' : undefined,
    },
    items: reviewers.map((reviewer) => ({
      text: `${reviewer.text('displayName') ?? 'A reviewer'}: ${VOTES.get(reviewer.text('vote') ?? '') ?? 'no vote yet'}`,
    })),
  };
};

export const pullRequestComment: Reader = (resource, said) => {
  const { name, ...event } = pullOf(resource.at('pullRequest'), said);
  const comment = resource.has('comment') ? resource.at('comment') : resource;
  const actor = comment.text('author.displayName');
  // Its id is unique only within its thread.
  const address = comment.text('_links.self.href');
  const isEdited =
    (comment.time('lastContentUpdatedDate') ?? 0) > (comment.time('publishedDate') ?? Infinity);
  const action = comment.value('isDeleted') === true ? 'deleted' : isEdited ? 'edited' : 'created';
  return {
    ...event,
    event: 'comment',
    action,
    ...(address ? { subject: `comment ${address}`, parent: event.subject } : { isComment: true }),
    ...(actor && {
      actor,
      did: `${action === 'created' ? 'commented' : `${action} a comment`} on ${name}`,
      excerpt: action === 'deleted' ? '' : (comment.text('content') ?? ''),
    }),
  };
};
