import { serviceFormat } from '../service.js';
import { pullRequest, pullRequestComment, push } from './code.js';
import { messageOf, type Reader } from './message.js';
import { build, deployment, release, runOr } from './pipelines.js';
import { workItem } from './work-items.js';

/** By `eventType`. Any other event is told by its own message. */
const READERS: [type: RegExp, read: Reader][] = [
  [/^git\.push$/, push],
  [/^git\.pullrequest\./, pullRequest],
  [/\.git-pullrequest-comment-event$/, pullRequestComment],
  [/^workitem\./, workItem],
  [/^build\.complete$/, build],
  [/\.run-state-changed-event$/, runOr('run')],
  [/\.stage-state-changed-event$/, runOr('stage')],
  [/\.job-state-changed-event$/, runOr('job')],
  [/pipelinechecks-events\.approval-/, runOr('approval')],
  [/release\.release-(created|abandoned)/, release],
  [/release\.deployment-/, deployment],
];

export const azureDevOps = serviceFormat({
  id: 'azure-devops',
  name: 'Azure DevOps',

  recognises: (payload) =>
    payload.text('eventType') !== undefined &&
    (payload.has('resourceContainers') ||
      (payload.has('publisherId') && (payload.has('resource') || payload.has('message.text')))),

  read(payload) {
    const said = messageOf(payload);
    const read = READERS.find(([type]) => type.test(said.type))?.[1];
    const known = read?.(payload.at('resource'), said) ?? {};
    // Numbers are unique only within an organisation.
    const home =
      payload.text('resourceContainers.collection.id', 'resourceContainers.account.id') ?? '';
    // Its Test button sends the same id each time.
    const delivery = payload.has('id')
      ? ['id', 'createdDate'].map((path) => payload.text(path)).join(' ')
      : undefined;
    return {
      ...known,
      event: known.event ?? said.type,
      did: known.did ?? said.line,
      excerpt: known.excerpt ?? said.details,
      url: known.url ?? said.links[0],
      subject: known.subject && `${home} ${known.subject}`,
      parent: known.parent && `${home} ${known.parent}`,
      version: payload.time('createdDate'),
      id: known.id ? `${home} ${known.id}` : delivery,
      labels: { eventType: said.type, ...known.labels },
    };
  },
});
