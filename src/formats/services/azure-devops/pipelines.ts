import type { ServiceEvent } from '../event.js';
import { idIn, refName, statusOf, type Message, type Reader } from './message.js';

const RUN_IN_URL = /(?:buildId=|\/builds\/|\/runs\/|Build%2f)(\d+)/i;

/** Without details, the end of the message says how it went. Names come before that. */
function progressOf(given: string | undefined, { line }: Message): Partial<ServiceEvent> {
  const words = given ?? line.split(' ').slice(-2).join(' ');
  const status = statusOf(words);
  return {
    status,
    statusText: /partially|WithIssues/i.test(words) ? 'partially succeeded' : undefined,
    isOutcome: status !== undefined && status !== 'queued' && status !== 'running',
  };
}

export const build: Reader = (resource, said) => {
  const id = resource.text('id') ?? idIn(resource, said, RUN_IN_URL);
  // XAML builds say "LG:refs/heads/main:COMMIT".
  const [, ref, commit] = resource.text('sourceGetVersion')?.split(':', 3) ?? [];
  const branch = refName(resource.text('sourceBranch') ?? ref);
  return {
    ...progressOf(resource.text('result', 'status'), said),
    event: 'pipeline',
    action: 'completed',
    subject: id && `run ${id}`,
    title: resource.text('definition.name'),
    url: resource.text('_links.web.href'),
    project: resource.text('project.name'),
    repo: resource.text('repository.name'),
    branch,
    facts: {
      Branch: branch,
      Commit: (resource.text('sourceVersion') ?? commit)?.slice(0, 7),
      'Requested for': resource.text(
        'requestedFor.displayName',
        'requests.0.requestedFor.displayName',
      ),
    },
    labels: { pipeline: resource.text('definition.name') },
  };
};

/** A run has the card. Its stages, jobs and approvals go into the thread. */
export const runOr =
  (part: 'run' | 'stage' | 'job' | 'approval'): Reader =>
  (resource, said) => {
    const id = resource.text('run.id', 'runId') ?? idIn(resource, said, RUN_IN_URL);
    const branch = refName(resource.text('run.resources.repositories.self.refName'));
    const pipeline = resource.text('pipeline.name', 'run.pipeline.name');
    return {
      ...progressOf(resource.text(`${part}.result`, `${part}.state`, `${part}.status`), said),
      event: part === 'run' ? 'pipeline' : part,
      action: resource.text(`${part}.state`, `${part}.status`),
      subject: id && `run ${id}`,
      isComment: part !== 'run',
      title: pipeline,
      url: resource.text(`${part}._links.web.href`, 'run._links.web.href'),
      branch,
      excerpt: resource.text('approval.instructions'),
      facts: { Branch: branch },
      labels: { pipeline },
    };
  };

export const release: Reader = (resource, said) => {
  const id = resource.text('release.id');
  const isAbandoned = said.type.includes('abandoned');
  return {
    event: 'release',
    action: isAbandoned ? 'abandoned' : 'created',
    status: isAbandoned ? 'cancelled' : undefined,
    subject: id && `release ${id}`,
    isOutcome: isAbandoned,
    title: resource.text('release.releaseDefinition.name'),
    url: resource.text('release._links.web.href'),
    project: resource.text('project.name'),
    excerpt: id && (resource.text('release.description') ?? ''),
    facts: { 'Created by': resource.text('release.createdBy.displayName') },
  };
};

/** One card for a release's way into one stage, from its approval to its end. */
export const deployment: Reader = (resource, said) => {
  const action = /deployment-([\w-]+)-event/.exec(said.type)?.[1];
  const id = resource.text(
    'environment.release.id',
    'environment.releaseId',
    'approval.release.id',
    'release.id',
  );
  const environment = resource.text('environment.name', 'approval.releaseEnvironment.name');
  const given = action === 'started' || action === 'approval-pending' ? action : undefined;
  return {
    ...progressOf(given ?? resource.text('approval.status', 'environment.status'), said),
    ...(action === 'approval-pending' && { statusText: 'waiting for approval', isOutcome: true }),
    event: 'deployment',
    action,
    subject: id && environment && `deployment ${id} ${environment}`,
    title: resource.text('environment.releaseDefinition.name', 'release.releaseDefinition.name'),
    url: resource.text('environment.release._links.web.href', 'release._links.web.href'),
    project: resource.text('project.name'),
    excerpt: id && (resource.text('approval.comments') ?? ''),
    facts: {
      Release: resource.text('environment.release.name', 'release.name'),
      Stage: environment,
      Approver: resource.text('approval.approvedBy.displayName', 'approval.approver.displayName'),
    },
    labels: { environment },
  };
};
