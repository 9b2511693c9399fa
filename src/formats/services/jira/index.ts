import { showInstant } from '../../alerts/time.js';
import type { ServiceEvent } from '../event.js';
import { Paths } from '../paths.js';
import { asMarkdown, changeOf } from '../plain-text.js';
import { serviceFormat } from '../service.js';
import { markdownAt } from './markup.js';

/** `jira:issue_updated` is the thing "issue" and the action "updated". */
const EVENT_NAME = /^(?:jira:)?(\w{1,80})_([a-z]{1,20})$/;
/** Where the thing is, when that is not under its own name. */
const PLACES = new Map([
  ['issuelink', 'issueLink'],
  ['project_soft', 'project'],
  ['board_configuration', 'configuration'],
]);
/** Changes that Jira makes for itself. */
const BOOKKEEPING = /^(rank|workflow|worklogid)$/i;
/** A script may pass an issue on beside a message of its own. */
const OWN_WORDS = [
  'text',
  'title',
  'message',
  'sections',
  'blocks',
  'attachments',
  'content',
  'embeds',
];

interface Context {
  payload: Paths;
  /** What the event is about. */
  thing: Paths;
  action: string;
  /** Jira's own address, which may have a path. */
  site: string | undefined;
}

type Reader = (context: Context) => Partial<ServiceEvent>;

/** By the thing in the event's name. Any other gets a line from that name. */
const READERS = new Map<string, Reader>([
  ['issue', issue],
  ['comment', comment],
  ['version', version],
  ['sprint', sprint],
]);

export const jira = serviceFormat({
  id: 'jira',
  name: 'Jira',

  recognises(payload) {
    const name = payload.text('webhookEvent') ?? '';
    // An automation rule sends the issue with no event's name.
    if (!name)
      return (
        isIssue(payload) ||
        (isIssue(payload.at('issue')) && !OWN_WORDS.some((key) => payload.has(key)))
      );
    return (
      name.startsWith('jira:') ||
      (EVENT_NAME.test(name) &&
        (typeof payload.value('timestamp') === 'number' || siteOf(thingOf(payload)) !== undefined))
    );
  },

  read(given) {
    const payload = isIssue(given) ? new Paths({ issue: given.raw }) : given;
    const [event, action] = namesOf(payload);
    const thing = thingOf(payload);
    const site = [thing, payload.at('issue'), payload.at('user')].map(siteOf).find(Boolean);
    const key = payload.text('issue.key');
    // In `user_created`, the user is the thing.
    const actor =
      event === 'user'
        ? undefined
        : payload.text('user.displayName', 'user.name', `${event}.author.displayName`);
    const what = `${event.replaceAll('_', ' ')}${key ? ` on ${key}` : ''}`;
    const time = payload.time('timestamp');
    const read: ServiceEvent = {
      event,
      action,
      actor,
      did: `${action} ${what}`,
      title: thing.text('name', 'displayName', 'filename') ?? payload.text('issue.fields.summary'),
      project: payload.text('issue.fields.project.key', 'project.key'),
      url: site && browse(site, key ?? payload.text('project.key')),
      version: time ?? payload.time('issue.fields.updated'),
      id:
        time === undefined
          ? undefined
          : [site, event, action, thing.text('id'), payload.text('changelog.id'), time].join(' '),
      // What happens on an issue goes under its card.
      ...(key && { subject: `issue ${payload.text('issue.id') ?? key}`, isComment: true }),
      ...READERS.get(event)?.({ payload, thing, action, site }),
    };
    return {
      ...read,
      did: read.actor ? read.did : capitalised(read.did),
      parent: read.parent && `${site ?? ''} ${read.parent}`,
      subject: read.subject && `${site ?? ''} ${read.subject}`,
    };
  },
});

function namesOf(payload: Paths): [thing: string, action: string] {
  const name = payload.text('webhookEvent') ?? 'issue_updated';
  const [, thing = name, action = 'changed'] = EVENT_NAME.exec(name) ?? [];
  // Data Center sends a comment as an update of its issue.
  const isComment =
    name === 'jira:issue_updated' && payload.has('comment') && !payload.has('changelog.items.0');
  if (!isComment) return [thing, action];
  return [
    'comment',
    payload.text('issue_event_type_name')?.endsWith('edited') ? 'updated' : 'created',
  ];
}

function thingOf(payload: Paths): Paths {
  const [name] = namesOf(payload);
  return payload.at(PLACES.get(name) ?? name);
}

function isIssue(thing: Paths): boolean {
  return thing.has('key') && thing.has('fields.summary') && siteOf(thing) !== undefined;
}

function siteOf(thing: Paths): string | undefined {
  return /^(https?:\/\/\S{1,300}?)\/rest\/(api|agile|greenhopper)\//.exec(
    thing.text('self') ?? '',
  )?.[1];
}

function browse(site: string, key: string | undefined): string {
  return key ? `${site}/browse/${key}` : site;
}

function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

function issueLabels(fields: Paths): ServiceEvent['labels'] {
  return {
    type: fields.text('issuetype.name'),
    priority: fields.text('priority.name'),
    state: fields.text('status.name'),
    assignee: fields.text('assignee.displayName'),
  };
}

function issue({ payload, thing, action }: Context): Partial<ServiceEvent> {
  const fields = thing.at('fields');
  const changes = (action === 'updated' ? payload.list('changelog.items') : []).filter(
    (change) => !BOOKKEEPING.test(change.text('field') ?? ''),
  );
  const changeTo = (name: string): Paths | undefined =>
    changes.find((change) => change.text('field') === name);
  const [state, assignee] = [
    changeTo('status')?.text('toString'),
    changeTo('assignee')?.text('toString'),
  ];
  const name = `${fields.text('issuetype.name') ?? 'issue'} ${thing.text('key') ?? ''}`;
  const category = fields.text('status.statusCategory.key');
  const isDone = category ? category === 'done' : fields.has('resolution');
  const remark = isRestricted(payload.at('comment')) ? '' : markdownAt(payload, 'comment.body');
  return {
    did: state
      ? `moved ${name} to ${state}`
      : assignee
        ? `assigned ${name} to ${assignee}`
        : `${action} ${name}`,
    isComment: false,
    isOutcome: state !== undefined || action === 'deleted',
    status: isDone || action === 'deleted' ? 'closed' : 'open',
    statusText: action === 'deleted' ? 'Deleted' : (state ?? fields.text('status.name')),
    excerpt: remark || markdownAt(fields, 'description'),
    items: changes.map((change) => ({
      text: changeOf(
        capitalised(change.text('field') ?? 'A field'),
        change.text('fromString'),
        change.text('toString'),
      ),
    })),
    facts: {
      Assignee: fields.text('assignee.displayName'),
      Reporter: fields.text('reporter.displayName'),
      Priority: fields.text('priority.name'),
      Due: fields.text('duedate'),
    },
    labels: issueLabels(fields),
  };
}

function comment({ payload, thing, action, site = '' }: Context): Partial<ServiceEvent> {
  const key = payload.text('issue.key');
  // Data Center's own comment events leave the issue out.
  const issueId =
    payload.text('issue.id') ?? /\/issue\/(\d+)\//.exec(thing.text('self') ?? '')?.[1] ?? key;
  const [id = '', changed] = [thing.text('id'), thing.text('updated')];
  const page = key ? `/browse/${key}?` : `/secure/ViewIssue.jspa?id=${issueId ?? ''}&`;
  return {
    actor:
      thing.text('updateAuthor.displayName', 'author.displayName') ??
      payload.text('user.displayName'),
    did: `${action === 'created' ? 'commented' : `${action} a comment`} on ${key ?? 'an issue'}`,
    subject: id ? `comment ${id}` : undefined,
    parent: issueId && `issue ${issueId}`,
    isComment: false,
    url: site && `${site}${page}focusedCommentId=${id}`,
    // Not everyone in the channel is in the role or group that may read it.
    excerpt: isRestricted(thing)
      ? '*The comment is restricted.*'
      : action === 'deleted'
        ? ''
        : markdownAt(thing, 'body'),
    labels: issueLabels(payload.at('issue.fields')),
    // Two kinds of event may announce it.
    ...(id && changed && { id: `${site} comment ${id} ${action} ${changed}` }),
  };
}

function version({ thing, action, site }: Context): Partial<ServiceEvent> {
  const id = thing.text('id');
  const isReleased = action !== 'deleted' && thing.value('released') === true;
  return {
    subject: id && `version ${id}`,
    isOutcome: action === 'released',
    status: isReleased ? 'success' : action === 'deleted' ? 'closed' : 'open',
    statusText: isReleased ? 'Released' : action === 'deleted' ? 'Deleted' : 'Unreleased',
    url: site && id && `${site}/issues/?jql=fixVersion%3D${id}`,
    excerpt: asMarkdown(thing.text('description')?.slice(0, 1000) ?? ''),
    facts: { 'Release date': thing.text('userReleaseDate', 'releaseDate') },
  };
}

function sprint({ thing, action, site }: Context): Partial<ServiceEvent> {
  const [id, board] = [thing.text('id'), thing.text('originBoardId')];
  const state = action === 'deleted' ? 'deleted' : thing.text('state')?.toLowerCase();
  const day = (path: string): string | undefined =>
    showInstant(thing.time(path) ?? NaN)?.slice(0, 10);
  return {
    subject: id && `sprint ${id}`,
    isOutcome: action === 'started' || action === 'closed',
    status: state === 'active' ? 'running' : state === 'future' ? 'queued' : 'closed',
    statusText: state && capitalised(state),
    url: site && board ? `${site}/secure/RapidBoard.jspa?rapidView=${board}` : site,
    excerpt: asMarkdown(thing.text('goal')?.slice(0, 1000) ?? ''),
    facts: { Starts: day('startDate'), Ends: day('endDate') },
  };
}

/** To a role or a group, or in Service Management to agents. A channel may have others in it. */
function isRestricted(comment: Paths): boolean {
  return comment.has('visibility') || comment.value('jsdPublic') === false;
}
